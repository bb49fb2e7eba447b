using Microsoft.Data.SqlClient;
using Microsoft.Extensions.Logging;
using SqlVolley.Connections;
using SqlVolley.Schema;

namespace SqlVolley.Writing;

/// <summary>
/// A load's life in its ledger: open, then committed and done, or aborted. This is the one commit path, whether the load runs on
/// one machine or on many.
/// </summary>
internal sealed partial class LedgerLoad(Session session, ILogger logger, Ledger ledger, LoadSpec spec)
{
    public Ledger Ledger { get; } = ledger;

    public LoadSpec Spec { get; private set; } = spec;

    /// <summary>Whether this run began the load, so that the ledger holds nothing else of it.</summary>
    public bool IsNew { get; private set; }

    /// <summary>Whether the load took rows when this run last looked.</summary>
    public bool IsOpen { get; private set; } = true;

    public TableName Staging => StagingTables.StagingName(Spec, Ledger.Attempt);

    /// <inheritdoc cref="TableSwap.For"/>
    public TableSwap? Swap => TableSwap.For(session, logger, Spec, Ledger.Attempt);

    /// <summary>Begins the load, or joins it if the ledger has it.</summary>
    /// <param name="beforeSql">
    /// Commits with the load's row, so that it runs once however many processes begin at the same time.
    /// </param>
    /// <param name="cancellationToken">Stops the wait.</param>
    public async Task BeginAsync(string? beforeSql, CancellationToken cancellationToken)
    {
        string createLedger = LedgerTable.CreateTable(Ledger.Table, Spec.Dialect);
        await Tables.EnsureAsync(session, Ledger.Table, createLedger, cancellationToken).ConfigureAwait(false);
        await Ledger.EnsureLockAsync(session, cancellationToken).ConfigureAwait(false);
        LedgerHead head = await session.RetryAsync(() => FindOrInsertAsync(beforeSql, cancellationToken), cancellationToken)
            .ConfigureAwait(false);
        if (head.Attempt == Ledger.Attempt)
        {
            IsNew = true;
            return;
        }

        var stored = LoadSpec.Parse(head.SpecJson);
        if (stored.DifferenceFrom(Spec) is { } difference)
        {
            throw new LoadConflictException(
                $"Load '{Ledger.LoadId}' was begun differently: {difference}. Run it as before, or use a new LoadId.");
        }

        (Ledger.Attempt, IsOpen) = (head.Attempt, head.State is LedgerState.Open);
        if (IsOpen)
        {
            LoadSpec resumed = Spec with { PartitionRows = stored.PartitionRows, PartitionBytes = stored.PartitionBytes };
            await RenewAsync(resumed, cancellationToken).ConfigureAwait(false);
        }
        else
        {
            Spec = stored;
        }
    }

    /// <summary>Replaces the stored spec.</summary>
    public Task RenewAsync(LoadSpec renewed, CancellationToken cancellationToken)
    {
        Spec = renewed;
        return session.RetryAsync(() => Ledger.RenewHeadAsync(session, renewed.ToJson(), cancellationToken), cancellationToken);
    }

    /// <summary>Runs the closing SQL of a committed load, once.</summary>
    public Task FinishAsync(CancellationToken cancellationToken)
    {
        Task<bool> ClaimAsync() => Ledger.MoveAsync(session, LedgerState.Committed, LedgerState.Done, cancellationToken);

        async Task ClaimAndRunAsync(string afterSql)
        {
            if (await ClaimAsync().ConfigureAwait(false))
            {
                await session.ExecuteAsync(afterSql, cancellationToken).ConfigureAwait(false);
            }
        }

        Task TryAsync() => Spec.AfterSql is { } afterSql
            ? session.InTransactionAsync(isolation: null, isSafeToRepeat: true, () => ClaimAndRunAsync(afterSql), cancellationToken)
            : ClaimAsync();

        return _isDone ? Task.CompletedTask : session.RetryAsync(TryAsync, cancellationToken);
    }

    /// <summary>
    /// Ends a staged load, as aborted unless it is committed, and drops its staging table. Returns whether it is committed.
    /// </summary>
    public async Task<bool> CloseAsync(CancellationToken cancellationToken)
    {
        LedgerHead? head = await MoveAsync(LedgerState.Open, LedgerState.Aborted, cancellationToken).ConfigureAwait(false);
        await DropStagedAsync(cancellationToken).ConfigureAwait(false);
        if (head?.IsCommitted is not true && Swap is { } swap)
        {
            await swap.DiscardAsync(cancellationToken).ConfigureAwait(false);
        }

        return head?.IsCommitted is true;
    }

    private Task<LedgerHead?> MoveAsync(string from, string to, CancellationToken cancellationToken) => session.RetryAsync(
        async () =>
        {
            await Ledger.MoveAsync(session, from, to, cancellationToken).ConfigureAwait(false);
            LedgerHead? head = await Ledger.ReadHeadAsync(session, cancellationToken).ConfigureAwait(false);
            return head?.Attempt == Ledger.Attempt ? head : null;
        },
        cancellationToken);

    private async Task<LedgerHead> FindOrInsertAsync(string? beforeSql, CancellationToken cancellationToken)
    {
        LedgerHead? head = await Ledger.ReadHeadAsync(session, cancellationToken).ConfigureAwait(false);
        if (head is { State: not LedgerState.Aborted })
        {
            return head;
        }

        if (head is not null)
        {
            var aborted = LoadSpec.Parse(head.SpecJson);
            await DropStagedAsync(aborted, head.Attempt, cancellationToken).ConfigureAwait(false);
            if (TableSwap.For(session, logger, aborted, head.Attempt) is { } swap)
            {
                await swap.DiscardAsync(cancellationToken).ConfigureAwait(false);
            }

            await Ledger.ForgetAsync(session, head.Attempt, cancellationToken).ConfigureAwait(false);
        }

        try
        {
            return await session.InTransactionAsync(
                isolation: null,
                isSafeToRepeat: true,
                async () =>
                {
                    if (!await Ledger.InsertHeadAsync(session, Spec.ToJson(), cancellationToken).ConfigureAwait(false))
                    {
                        return (await Ledger.ReadHeadAsync(session, cancellationToken).ConfigureAwait(false))!;
                    }

                    if (beforeSql is not null)
                    {
                        await session.ExecuteAsync(beforeSql, cancellationToken).ConfigureAwait(false);
                    }

                    return new LedgerHead(Ledger.Attempt, LedgerState.Open, Ledger.Writer, "", default);
                },
                cancellationToken).ConfigureAwait(false);
        }
        catch (SqlException error) when (SqlErrors.IsDuplicate(error))
        {
            // Another process began it first. If not, the duplicate came from the caller's own SQL.
            if (await Ledger.ReadHeadAsync(session, cancellationToken).ConfigureAwait(false) is { } rival)
            {
                return rival;
            }

            throw;
        }
    }
}
