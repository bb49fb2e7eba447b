using Microsoft.Data.SqlClient;
using Microsoft.Extensions.Logging;
using SqlVolley.Columns;
using SqlVolley.Connections;
using SqlVolley.Diagnostics;
using SqlVolley.Encoders;
using SqlVolley.Schema;

namespace SqlVolley.Writing;

/// <summary>Sends partitions to one table with <see cref="SqlBulkCopy"/>, inside the session's transaction.</summary>
internal sealed class BulkSender(Blueprint blueprint, TableName destination, ILogger logger)
{
    /// <summary>A copy of fewer rows is over too soon to deserve a thread of its own.</summary>
    private const int RowsForOwnThread = 2_000;

    private static readonly TimeSpan PatienceAfterCancel = TimeSpan.FromSeconds(1);

    /// <summary>
    /// The columns in which the server would replace NULL by a default. A staging table has only those defaults that are wanted.
    /// </summary>
    private readonly int[] _defaulted = blueprint.Options.KeepNulls && !blueprint.IsStaged
        ? [.. blueprint.Sent.Index().Where(column => column.Item.Target.HasDefault is not false).Select(column => column.Index)]
        : [];

    private volatile bool _isDirect = blueprint.Plan.Encoder is RowEncoder.Direct;

    public RowEncoder Encoder => _isDirect ? RowEncoder.Direct : RowEncoder.Portable;

    public async Task SendAsync(Session session, Partition partition, CancellationToken cancellationToken)
    {
        SqlConnection connection = await session.OpenAsync(cancellationToken).ConfigureAwait(false);
        SqlTransaction? transaction = session.Transaction;

        // The driver's synchronous copy is much faster than its asynchronous one, and Direct needs it.
        partition.Retain();
        Task copying = Task.Factory.StartNew(
            () =>
            {
                using (partition)
                {
                    Copy(connection, transaction, session.TimeoutSeconds, partition, cancellationToken);
                }
            },
            CancellationToken.None,
            partition.Rows < RowsForOwnThread ? TaskCreationOptions.None : TaskCreationOptions.LongRunning,
            TaskScheduler.Default);

        await copying.WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!copying.IsCompleted && !session.IsPinned)
        {
            // Nothing can interrupt the driver while it waits for the server, so a copy that is stuck is left to end by itself.
            await copying.WaitAsync(PatienceAfterCancel, CancellationToken.None)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (!copying.IsCompleted)
            {
                session.Abandon(copying);
                throw new OperationCanceledException(cancellationToken);
            }
        }

        try
        {
            await copying.ConfigureAwait(false);
        }
        catch (Exception error)
        {
            // Babelfish refuses every later bulk copy on a connection on which one has failed.
            session.Distrust();
            session.Fail(error, cancellationToken);
        }
    }

    private void Copy(
        SqlConnection connection,
        SqlTransaction? transaction,
        int timeoutSeconds,
        Partition partition,
        CancellationToken cancellationToken)
    {
        using var copy = new SqlBulkCopy(connection, CopyOptions(partition), transaction);

        // Naming the current database makes the driver look there for a system procedure, which Babelfish does not find.
        bool isHere = connection.Database.Equals(destination.Database, StringComparison.OrdinalIgnoreCase);
        copy.DestinationTableName = (isHere ? destination with { Database = null } : destination).ToString();
        copy.BulkCopyTimeout = timeoutSeconds;
        string[] names = [.. partition.Columns.Select(column => column.Format.Name)];
        for (int i = 0; i < names.Length; i++)
        {
            // The driver strips one pair of brackets from a name and does no unescaping; it quotes the name itself later.
            copy.ColumnMappings.Add(i, names[i].StartsWith('[') ? $"[{names[i]}]" : names[i]);
        }

        foreach (OrderHint hint in (blueprint.IsStaged ? null : blueprint.Options.OrderHints) ?? [])
        {
            copy.ColumnOrderHints.Add(
                names[Names.IndexOf(names, hint.Column)], hint.Descending ? SortOrder.Descending : SortOrder.Ascending);
        }

        int batchRows = Math.Min(blueprint.Options.BatchSize ?? int.MaxValue, partition.Rows);
        for (int start = 0; start < partition.Rows; start += batchRows)
        {
            int count = Math.Min(batchRows, partition.Rows - start);
            using PartitionReader reader = _isDirect
                ? new DirectReader(copy, partition, start, count, FallBack, cancellationToken)
                : new PartitionReader(partition, start, count, cancellationToken);
            copy.WriteToServer(reader);
        }
    }

    // KeepIdentity is always on: the plan has decided which columns are sent, and without it the driver would drop one silently.
    // KeepNulls is on only where it matters, because it can also cost omitted columns their defaults.
    private SqlBulkCopyOptions CopyOptions(Partition partition)
    {
        WriteOptions options = blueprint.Options;
        return SqlBulkCopyOptions.KeepIdentity
            | (_defaulted.Any(column => partition.Columns[column].HasNulls(0, partition.Rows)) ? SqlBulkCopyOptions.KeepNulls : 0)
            | (blueprint.IsStaged || blueprint.Plan.TableLock ? SqlBulkCopyOptions.TableLock : 0)
            | (blueprint.IsStaged || options.CheckConstraints ? SqlBulkCopyOptions.CheckConstraints : 0)
            | (blueprint.IsStaged || options.FireTriggers ? SqlBulkCopyOptions.FireTriggers : 0)
            | (options.AllowEncryptedValueModifications ? SqlBulkCopyOptions.AllowEncryptedValueModifications : 0);
    }

    private void FallBack(string reason)
    {
        if (blueprint.Options.Encoder is RowEncoder.Direct)
        {
            throw new LoadException($"The Direct encoder cannot be used, because {reason}.");
        }

        _isDirect = false;
        logger.UsingPortable(reason);
    }
}
