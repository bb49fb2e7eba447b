using System.Data;
using System.Runtime.ExceptionServices;
using SqlVolley.Connections;
using SqlVolley.Schema;

namespace SqlVolley.Writing;

internal sealed partial class LedgerLoad
{
    private Published? _published;
    private bool _isDone;

    /// <summary>Moves the staged rows into the target.</summary>
    /// <inheritdoc cref="Publisher.RunAsync"/>
    public async Task<Published> PublishAsync(long rows, bool recount, CancellationToken cancellationToken) =>
        await OpenFilesAsync(cancellationToken).ConfigureAwait(false) is { } files
            ? await PublishFilesAsync(files, rows, cancellationToken).ConfigureAwait(false)
            : await PublishAsync(Staging, converted: null, rows, recount, cancellationToken).ConfigureAwait(false);

    /// <summary>
    /// Finds out whether a commit that got no answer happened. Writing the load's row waits for that transaction to end.
    /// </summary>
    /// <exception cref="CommitInDoubtException">The ledger could not be reached.</exception>
    public async Task<bool> SettleAsync(CommitInDoubtException doubt)
    {
        LedgerHead? head = null;
        bool isSettled = await CleanUp.RunAsync(session, logger, $"a commit of load '{Ledger.LoadId}'", async stop =>
            head = await MoveAsync(LedgerState.Open, LedgerState.Open, stop).ConfigureAwait(false)).ConfigureAwait(false);
        return isSettled && head is not null ? head.IsCommitted : throw doubt;
    }

    /// <summary>
    /// Marks an unstaged load as committed, in one statement with no transaction around it. That also finishes a load that has no
    /// closing SQL.
    /// </summary>
    public Task CommitAppendAsync(long rows, CancellationToken cancellationToken) => session.RetryAsync(
        async () =>
        {
            string state = Spec.AfterSql is null ? LedgerState.Done : LedgerState.Committed;
            if (!await Ledger.MoveWithRowsAsync(session, state, rows, cancellationToken).ConfigureAwait(false))
            {
                state = (await ReadCommittedHeadAsync(cancellationToken).ConfigureAwait(false)).State;
            }

            _isDone = state is LedgerState.Done;
        },
        cancellationToken);

    /// <summary>
    /// Marks the load as committed, in one transaction with its last work. If another run has done so, the work does not run.
    /// </summary>
    /// <exception cref="CommitInDoubtException">
    /// A commit got no answer, and the ledger could not be reached to settle it.
    /// </exception>
    private async Task<Published> CommitAsync(
        IsolationLevel? isolation, Func<Task<Published>> work, CancellationToken cancellationToken)
    {
        CommitInDoubtException? doubt = null;
        async Task<Published> TryAsync()
        {
            try
            {
                return await session.InTransactionAsync(
                    isolation, isSafeToRepeat: true, () => ClaimAndWorkAsync(work, cancellationToken), cancellationToken)
                    .ConfigureAwait(false);
            }
            catch (CommitInDoubtException unanswered)
            {
                doubt = unanswered;
                throw;
            }
        }

        try
        {
            return await session.RetryAsync(TryAsync, cancellationToken).ConfigureAwait(false);
        }
        catch (Exception error) when (doubt is not null)
        {
            if (!await SettleAsync(doubt).ConfigureAwait(false))
            {
                ExceptionDispatchInfo.Throw(
                    error is CommitInDoubtException ? new ConnectionLostException(error.InnerException!) : error);
            }

            return _published ?? Published.ByAnother(default);
        }
    }

    private async Task<Published> PublishAsync(
        TableName staging, string? converted, long rows, bool recount, CancellationToken cancellationToken)
    {
        TableSwap? swap = Swap;
        if (IsOpen && Spec is { Dialect: SqlDialect.Synapse, CreateTable: { } createTable })
        {
            // A dedicated pool cannot do this inside the publishing transaction.
            if (swap is null)
            {
                await Tables.EnsureAsync(session, Spec.Target, createTable, cancellationToken).ConfigureAwait(false);
            }
            else
            {
                await swap.PrepareAsync(cancellationToken).ConfigureAwait(false);
            }
        }

        var publisher = new Publisher(session, swap?.Redirected ?? Spec, staging, converted);
        Published published = await publisher
            .RunAsync(rows, recount, publish => CommitAsync(publisher.Isolation, publish, cancellationToken), cancellationToken)
            .ConfigureAwait(false);
        if (swap is not null)
        {
            await swap.CompleteAsync(rows, cancellationToken).ConfigureAwait(false);
        }

        return published;
    }

    private async Task<Published> ClaimAndWorkAsync(Func<Task<Published>> work, CancellationToken cancellationToken)
    {
        if (await Ledger.MoveAsync(session, LedgerState.Open, LedgerState.Committed, cancellationToken).ConfigureAwait(false))
        {
            _published = await work().ConfigureAwait(false);
            await Ledger.RecordCountsAsync(session, _published.Counts, cancellationToken).ConfigureAwait(false);
            return _published;
        }

        LedgerHead head = await ReadCommittedHeadAsync(cancellationToken).ConfigureAwait(false);
        if (head.Writer != Ledger.Writer || _published is null)
        {
            _published = Published.ByAnother(head.Counts);
        }

        return _published;
    }

    /// <summary>The row of a load that has turned out not to be open.</summary>
    private async Task<LedgerHead> ReadCommittedHeadAsync(CancellationToken cancellationToken) =>
        await Ledger.ReadHeadAsync(session, cancellationToken).ConfigureAwait(false) is { IsCommitted: true } head
            && head.Attempt == Ledger.Attempt
            ? head
            : throw new LoadConflictException($"Load '{Ledger.LoadId}' has been aborted, so it cannot be committed.");
}
