using System.Runtime.CompilerServices;
using Apache.Arrow.Ipc;
using SqlVolley.Connections;
using SqlVolley.Sources;
using SqlVolley.Writing;

namespace SqlVolley;

public sealed partial class SqlConnector
{
    /// <summary>
    /// Begins a load that several processes fill, a numbered split at a time. Its rows are staged until it is committed.
    /// Beginning a <see cref="Reliability.Resumable"/> load again returns its ticket, and keeps the splits that are written.
    /// </summary>
    /// <typeparam name="T">The record.</typeparam>
    /// <param name="options">
    /// How to write. The level must be <see cref="Reliability.NoDuplicates"/> or <see cref="Reliability.Resumable"/>.
    /// </param>
    /// <param name="cancellationToken">Stops the call.</param>
    /// <returns>The ticket to give to the writers.</returns>
    public Task<LoadTicket> BeginLoadAsync<T>(WriteOptions options, CancellationToken cancellationToken = default)
        where T : ISqlRecord<T> => BeginLoadAsync(() => RecordSource<T>.Empty(options.Table), options, cancellationToken);

    /// <inheritdoc cref="BeginLoadAsync{T}"/>
    /// <param name="schema">The schema of the Arrow splits.</param>
    /// <param name="options">
    /// How to write. They must name the table, and a level other than <see cref="Reliability.BestEffort"/>.
    /// </param>
    /// <param name="cancellationToken">Stops the call.</param>
    public Task<LoadTicket> BeginArrowLoadAsync(
        Apache.Arrow.Schema schema, WriteOptions options, CancellationToken cancellationToken = default) =>
        BeginLoadAsync(() => ArrowSource.Create(schema, stream: null, options), options, cancellationToken);

    /// <summary>
    /// Writes one split of a load. Any process may do so any number of times, even at once, and the split counts once.
    /// </summary>
    /// <typeparam name="T">The record.</typeparam>
    /// <param name="ticket">The load.</param>
    /// <param name="split">The split's number, from 0 to 4,194,303.</param>
    /// <param name="records">The split's rows, which must be the same and in the same order every time.</param>
    /// <param name="options">This writer's own settings.</param>
    /// <param name="cancellationToken">Stops the writing. What is written stays, and the next try continues from there.</param>
    /// <returns>The rows sent and skipped. None is in the target until the load is committed.</returns>
    /// <exception cref="LoadConflictException">
    /// The load has ended, the ticket is for other records, or the split's rows have changed.
    /// </exception>
    public Task<WriteResult> WriteSplitAsync<T>(
        LoadTicket ticket,
        int split,
        IEnumerable<T> records,
        SplitOptions? options = null,
        CancellationToken cancellationToken = default)
        where T : ISqlRecord<T>
    {
        ArgumentNullException.ThrowIfNull(records);
        return WriteSplitAsync(ticket, split, write => new RecordSource<T>(records, write.Table), options, cancellationToken);
    }

    /// <inheritdoc cref="WriteSplitAsync{T}(LoadTicket, int, IEnumerable{T}, SplitOptions?, CancellationToken)"/>
    [OverloadResolutionPriority(1)]
    public Task<WriteResult> WriteSplitAsync<T>(
        LoadTicket ticket,
        int split,
        IAsyncEnumerable<T> records,
        SplitOptions? options = null,
        CancellationToken cancellationToken = default)
        where T : ISqlRecord<T>
    {
        ArgumentNullException.ThrowIfNull(records);
        return WriteSplitAsync(ticket, split, write => new RecordSource<T>(records, write.Table), options, cancellationToken);
    }

    /// <inheritdoc cref="WriteSplitAsync{T}(LoadTicket, int, IEnumerable{T}, SplitOptions?, CancellationToken)"/>
    /// <param name="ticket">The load.</param>
    /// <param name="split">The split's number, from 0 to 4,194,303.</param>
    /// <param name="stream">The split's rows, which must be the same and in the same order every time.</param>
    /// <param name="options">This writer's own settings.</param>
    /// <param name="cancellationToken">Stops the writing. What is written stays, and the next try continues from there.</param>
    public Task<WriteResult> WriteArrowSplitAsync(
        LoadTicket ticket,
        int split,
        IArrowArrayStream stream,
        SplitOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return WriteSplitAsync(
            ticket, split, write => ArrowSource.Create(stream.Schema, stream, write), options, cancellationToken);
    }

    /// <summary>Publishes a load in one transaction. Committing it again changes nothing, and returns the same counts.</summary>
    /// <param name="ticket">The load.</param>
    /// <param name="splits">Every split of the load.</param>
    /// <param name="cancellationToken">Stops the commit; the load stays open.</param>
    /// <returns>What the load did to the target.</returns>
    /// <exception cref="LoadConflictException">A split is missing or unexpected, or the load was aborted.</exception>
    public Task<WriteResult> CommitLoadAsync(
        LoadTicket ticket, IEnumerable<int> splits, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(ticket);
        ArgumentNullException.ThrowIfNull(splits);
        HashSet<int> expected = [.. splits];
        var tally = new Tally(progress: null);
        return ObserveAsync(ticket, tally, load => load.CommitAsync(expected, tally, cancellationToken), cancellationToken);
    }

    /// <summary>Ends a load without changing the target, and drops its staged rows. It may be called again.</summary>
    /// <param name="ticket">The load.</param>
    /// <param name="cancellationToken">Stops the call.</param>
    /// <returns>True if the load is aborted; false if it had already been committed.</returns>
    public Task<bool> AbortLoadAsync(LoadTicket ticket, CancellationToken cancellationToken = default) => LoadOutcome.GuardAsync(
        "abort the load",
        () => WithLoadAsync(ticket, load => load.AbortAsync(cancellationToken), cancellationToken),
        cancellationToken);

    /// <summary>
    /// Reads from the ledger how far a load has come. It waits for a commit, but for a partition only on a Synapse pool.
    /// </summary>
    /// <param name="ticket">The load.</param>
    /// <param name="cancellationToken">Stops the call.</param>
    /// <returns>Its state and its finished splits.</returns>
    public Task<LoadStatus> GetLoadStatusAsync(LoadTicket ticket, CancellationToken cancellationToken = default) =>
        LoadOutcome.GuardAsync(
            "read the load's status",
            () => WithLoadAsync(ticket, load => load.GetStatusAsync(cancellationToken), cancellationToken),
            cancellationToken);

    private async Task<LoadTicket> BeginLoadAsync(
        Func<RowSource> source, WriteOptions options, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(options);
        OptionRules.CheckCoordinator(options);
        var run = new LoadRun(this, source(), options, isDistributed: true);
        await using (run.ConfigureAwait(false))
        {
            return await LoadOutcome.GuardAsync(
                $"begin a load into {run.Table}", () => TicketedLoad.BeginAsync(run, cancellationToken), cancellationToken)
                .ConfigureAwait(false);
        }
    }

    private Task<WriteResult> WriteSplitAsync(
        LoadTicket ticket,
        int split,
        Func<WriteOptions, RowSource> source,
        SplitOptions? options,
        CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(ticket);
        ArgumentOutOfRangeException.ThrowIfNegative(split);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(split, TicketedLoad.MostSplits);
        SplitOptions local = options is null ? new() : options with { };
        var tally = new Tally(local.Progress);
        return ObserveAsync(
            ticket, tally, load => load.WriteSplitAsync(split, source, local, tally, cancellationToken), cancellationToken);
    }

    private Task<WriteResult> ObserveAsync(
        LoadTicket ticket, Tally tally, Func<TicketedLoad, Task<WriteResult>> work, CancellationToken cancellationToken) =>
        LoadOutcome.ObserveAsync(
            this,
            OptionRules.ParseTable(ticket.Table, "The ticket's table"),
            tally,
            () => WithLoadAsync(ticket, work, cancellationToken),
            cancellationToken);

    private async Task<T> WithLoadAsync<T>(
        LoadTicket ticket, Func<TicketedLoad, Task<T>> work, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(ticket);
        var session = new Session(this);
        await using (session.ConfigureAwait(false))
        {
            return await work(await TicketedLoad.OpenAsync(this, session, ticket, cancellationToken).ConfigureAwait(false))
                .ConfigureAwait(false);
        }
    }
}
