using SqlVolley.Connections;
using SqlVolley.Writing;

namespace SqlVolley;

public sealed partial class SqlConnector
{
    /// <summary>
    /// Returns the statement that creates a ledger, for a DBA to run beforehand. A load otherwise creates it on first use.
    /// </summary>
    /// <param name="table">The ledger's name. The default is <c>dbo.sqlvolley_ledger</c>.</param>
    /// <param name="dialect">The server's dialect.</param>
    /// <returns>The T-SQL.</returns>
    public static string GetLedgerDdl(string? table = null, SqlDialect dialect = SqlDialect.SqlServer) =>
        LedgerTable.CreateTable(LedgerTable.NameFor(table, database: null), dialect);

    /// <summary>
    /// Removes finished and aborted loads from a ledger.
    /// Running a pruned <see cref="WriteOptions.LoadId"/> again writes its rows again.
    /// </summary>
    /// <param name="options">Which ledger, and how old its loads must be.</param>
    /// <param name="cancellationToken">Stops the call.</param>
    /// <returns>How many loads were removed.</returns>
    public Task<int> PruneLedgerAsync(UpkeepOptions? options = null, CancellationToken cancellationToken = default) =>
        UpkeepAsync("prune the ledger", options, LedgerPruning.RunAsync, cancellationToken);

    /// <summary>Lists the tables of loads that have been silent for long, and changes nothing.</summary>
    /// <param name="options">How long a load must have been silent.</param>
    /// <param name="cancellationToken">Stops the call.</param>
    /// <returns>The tables.</returns>
    public Task<IReadOnlyList<Leftover>> FindLeftoversAsync(
        UpkeepOptions? options = null, CancellationToken cancellationToken = default) =>
        UpkeepAsync(
            "find leftovers",
            options,
            (session, upkeep, stop) => new Leftovers(session, upkeep, stop).FindAsync(),
            cancellationToken);

    /// <summary>
    /// Drops what <see cref="FindLeftoversAsync"/> lists. A load that is alive after all fails, and leaves its target as it was.
    /// It keeps the tables of a Synapse swap that was cut short, since they may hold the only copy of some rows.
    /// </summary>
    /// <param name="options">How long a load must have been silent.</param>
    /// <param name="cancellationToken">Stops the call.</param>
    /// <returns>The tables that were dropped.</returns>
    public Task<IReadOnlyList<Leftover>> DropLeftoversAsync(
        UpkeepOptions? options = null, CancellationToken cancellationToken = default) =>
        UpkeepAsync(
            "drop leftovers",
            options,
            (session, upkeep, stop) => new Leftovers(session, upkeep, stop).DropAsync(),
            cancellationToken);

    private async Task<T> UpkeepAsync<T>(
        string what,
        UpkeepOptions? options,
        Func<Session, UpkeepOptions, CancellationToken, Task<T>> work,
        CancellationToken cancellationToken)
    {
        options = options is null ? new() : options with { };
        ArgumentOutOfRangeException.ThrowIfLessThan(options.OlderThan, TimeSpan.Zero);
        var session = new Session(this);
        await using (session.ConfigureAwait(false))
        {
            return await LoadOutcome.GuardAsync(
                what,
                () => session.RetryAsync(() => work(session, options, cancellationToken), cancellationToken),
                cancellationToken).ConfigureAwait(false);
        }
    }
}
