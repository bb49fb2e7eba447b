using SqlVolley.Connections;
using SqlVolley.Schema;

namespace SqlVolley.Writing;

/// <summary>Adds rows straight to the target, a transaction for each partition.</summary>
internal static class AppendLoad
{
    /// <summary>With no ledger: a partition is tried again only when it is known to be rolled back.</summary>
    public static async Task<Published> RunAsync(LoadContext context, CancellationToken cancellationToken)
    {
        await context.CreateTargetAsync(cancellationToken).ConfigureAwait(false);
        BulkSender sender = context.SendTo(context.Blueprint.Table.Name);
        await context.WriteAllAsync(
            async (session, partition, stop) =>
            {
                try
                {
                    await session.RetryAsync(
                        () => session.InTransactionAsync(
                            context.Options.IsolationLevel,
                            isSafeToRepeat: false,
                            () => sender.SendAsync(session, partition, stop),
                            stop),
                        stop).ConfigureAwait(false);
                }
                catch (CommitInDoubtException)
                {
                    context.Tally.CountInDoubt(partition.SourceRows, partition.Rows);
                    throw;
                }

                context.Count(partition, isOurs: true, isCommitted: !session.IsJoined);
            },
            cancellationToken).ConfigureAwait(false);
        return Published.Inserted(context.Tally.RowsSent);
    }

    /// <summary>Under a ledger: each partition commits together with its entry.</summary>
    public static async Task<Published> RunAsync(LoadContext context, LedgerLoad load, CancellationToken cancellationToken)
    {
        if (!load.IsNew && !context.Blueprint.Plan.TableExists
            && await HasLostItsTableAsync(context, load, cancellationToken).ConfigureAwait(false))
        {
            throw new LoadConflictException(
                $"Load '{load.Ledger.LoadId}' has written rows to {load.Spec.Table}, which no longer exists. "
                + "Use a new LoadId to load it again.");
        }

        if (load.IsOpen)
        {
            await context.CreateTargetAsync(cancellationToken).ConfigureAwait(false);
        }

        BulkSender sender = context.SendTo(context.Blueprint.Table.Name);
        await new Split(context, load.Ledger, number: 0, sender.SendAsync).WriteAsync(load.IsNew, cancellationToken)
            .ConfigureAwait(false);
        await load.CommitAppendAsync(context.Tally.RowsSent + context.Tally.RowsSkipped, cancellationToken).ConfigureAwait(false);
        return Published.Inserted(context.Tally.RowsSent);
    }

    // The ledger is read first, because another run may be creating the table and filling it at this moment.
    private static Task<bool> HasLostItsTableAsync(LoadContext context, LedgerLoad load, CancellationToken cancellationToken) =>
        context.Session.RetryAsync(
            async () =>
            {
                List<LedgerEntry> written = await load.Ledger
                    .ReadEntriesAsync(context.Session, split: 0, part: null, cancellationToken).ConfigureAwait(false);
                return written.Count > 0
                    && !await Catalog.ExistsAsync(context.Session, load.Spec.Target, cancellationToken).ConfigureAwait(false);
            },
            cancellationToken);
}
