using SqlVolley.Connections;

namespace SqlVolley.Writing;

// A warehouse enforces no key, and a dedicated pool reads uncommitted rows. There, every transaction on the ledger first updates
// one standing row. On a pool that makes rivals wait, and on Fabric it makes all but one fail with a conflict that is retried.
// Only then does it read, and write what is missing.
internal sealed partial class Ledger
{
    private const string IsLock = "split = -2";

    /// <summary>Adds the standing row. Rivals may each add one, which does no harm, since all are updated.</summary>
    public Task EnsureLockAsync(Session session, CancellationToken cancellationToken) => !session.IsWarehouse
        ? Task.CompletedTask
        : session.RetryAsync(
            () => session.ExecuteAsync(
                $"""
                IF NOT EXISTS (SELECT 1 FROM {Table} WHERE {IsLock})
                INSERT INTO {Table} (load_id, split, part, format_version, attempt, state, writer, written_at)
                SELECT '', -2, -2, {LedgerTable.Version}, '', 'lock', '', SYSUTCDATETIME()
                """,
                cancellationToken),
            cancellationToken);

    /// <summary>Makes a change if the ledger is in the state that it needs, and returns whether it was.</summary>
    /// <param name="session">The session.</param>
    /// <param name="change">A statement that, where keys are enforced, changes one row or none.</param>
    /// <param name="isDue">The same condition, for a warehouse to test under the lock.</param>
    /// <param name="cancellationToken">Stops the wait.</param>
    private async Task<bool> ChangeAsync(
        Session session, Sql change, Func<LedgerHead?, Task<bool>> isDue, CancellationToken cancellationToken)
    {
        async Task<bool> CheckAndChangeAsync()
        {
            if (!await isDue(await QueryHeadAsync(session, cancellationToken).ConfigureAwait(false)).ConfigureAwait(false))
            {
                return false;
            }

            await session.ExecuteAsync(change, cancellationToken).ConfigureAwait(false);
            return true;
        }

        return session.IsWarehouse
            ? await LockedAsync(session, CheckAndChangeAsync, cancellationToken).ConfigureAwait(false)
            : await session.CountAsync(change, cancellationToken).ConfigureAwait(false) == 1;
    }

    private Task<T> ReadCommittedAsync<T>(Session session, Func<Task<T>> read, CancellationToken cancellationToken) =>
        session.Dialect is SqlDialect.Synapse ? LockedAsync(session, read, cancellationToken) : read();

    private Task<T> LockedAsync<T>(Session session, Func<Task<T>> work, CancellationToken cancellationToken) =>
        session.InTransactionAsync(
            isolation: null,
            isSafeToRepeat: true,
            async () =>
            {
                await session.ExecuteAsync(With($"UPDATE {Table} SET writer = @writer WHERE {IsLock}"), cancellationToken)
                    .ConfigureAwait(false);
                return await work().ConfigureAwait(false);
            },
            cancellationToken);

    private bool IsIn(LedgerHead? head, string state) => head?.Attempt == Attempt && head.State == state;
}
