using System.Runtime.ExceptionServices;
using Microsoft.Data.SqlClient;
using SqlVolley.Columns;
using SqlVolley.Connections;

namespace SqlVolley.Writing;

// Commits each partition together with its entry, and settles a collision with an entry that is already there.
internal sealed partial class Split
{
    private Task _lastEntry = Task.CompletedTask;

    private async Task WritePartitionAsync(Session session, Partition partition, CancellationToken cancellationToken)
    {
        bool isInDoubt = false;
        LedgerEntry entry = EntryFor(partition);
        async Task<bool> ClaimAndSendAsync()
        {
            if (!await ledger.InsertEntryAsync(session, entry, cancellationToken).ConfigureAwait(false))
            {
                return false;
            }

            // Our claim has succeeded, so no earlier try has committed.
            isInDoubt = false;
            await send(session, partition, cancellationToken).ConfigureAwait(false);
            return true;
        }

        async Task<bool> TryAsync()
        {
            try
            {
                return await session
                    .InTransactionAsync(context.Options.IsolationLevel, isSafeToRepeat: true, ClaimAndSendAsync, cancellationToken)
                    .ConfigureAwait(false);
            }
            catch (CommitInDoubtException)
            {
                isInDoubt = true;
                throw;
            }
        }

        Task<bool> CommitAsync() => ClaimOnceAsync(session, entry, TryAsync, cancellationToken);
        bool isOurs;
        try
        {
            if (Files is not null)
            {
                await Files.UploadAsync(entry, partition, cancellationToken).ConfigureAwait(false);
            }

            isOurs = await (Files is null ? CommitAsync() : InTurnAsync(CommitAsync)).ConfigureAwait(false);
        }
        catch when (isInDoubt && !context.Blueprint.IsStaged)
        {
            context.Tally.CountInDoubt(partition.SourceRows, partition.Rows);
            throw;
        }

        Count(partition, isOurs);
    }

    /// <summary>
    /// Uploads run side by side, but their entries take turns, since on Fabric they would only make each other fail.
    /// </summary>
    private async Task<bool> InTurnAsync(Func<Task<bool>> commit)
    {
        var turn = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        try
        {
            await Interlocked.Exchange(ref _lastEntry, turn.Task).ConfigureAwait(false);
            return await commit().ConfigureAwait(false);
        }
        finally
        {
            turn.SetResult();
        }
    }

    private Task<bool> CommitEndAsync(Session session, CancellationToken cancellationToken)
    {
        LedgerEntry end = End();
        Task<bool> InsertAsync() => ledger.InsertEntryAsync(session, end, cancellationToken);

        // Touching the load's row makes the end of a split wait for a commit or an abort that is under way in another process.
        async Task<bool> FenceAndInsertAsync() =>
            await ledger.MoveAsync(session, LedgerState.Open, LedgerState.Open, cancellationToken).ConfigureAwait(false)
            && await InsertAsync().ConfigureAwait(false);

        Task<bool> ClaimAsync() => context.Blueprint.IsDistributed
            ? session.InTransactionAsync(isolation: null, isSafeToRepeat: true, FenceAndInsertAsync, cancellationToken)
            : InsertAsync();

        return ClaimOnceAsync(session, end, ClaimAsync, cancellationToken);
    }

    /// <summary>Returns whether this run is the one that committed the entry.</summary>
    /// <param name="session">The session.</param>
    /// <param name="entry">The entry.</param>
    /// <param name="claim">Commits the entry. It returns false, or fails with a duplicate key, if the ledger refuses it.</param>
    /// <param name="cancellationToken">Stops the tries.</param>
    private Task<bool> ClaimOnceAsync(
        Session session, LedgerEntry entry, Func<Task<bool>> claim, CancellationToken cancellationToken)
    {
        async Task<bool> TryAsync()
        {
            ExceptionDispatchInfo? duplicate = null;
            try
            {
                if (await claim().ConfigureAwait(false))
                {
                    return true;
                }
            }
            catch (SqlException error) when (SqlErrors.IsDuplicate(error))
            {
                duplicate = ExceptionDispatchInfo.Capture(error);
            }

            List<LedgerEntry> recorded = await ledger.ReadEntriesAsync(session, number, entry.Part, cancellationToken)
                .ConfigureAwait(false);
            if (recorded is [var found])
            {
                Compare(entry, found);
                return found.Writer == ledger.Writer;
            }

            // The duplicate, if there was one, was the target's and not the ledger's.
            duplicate?.Throw();
            throw new LoadConflictException(
                $"Load '{ledger.LoadId}' has already been committed or aborted, so it takes no more rows.");
        }

        return session.RetryAsync(TryAsync, cancellationToken);
    }
}
