using System.Data;
using Microsoft.Data.SqlClient;
using SqlVolley.Connections;
using SqlVolley.Rules;
using SqlVolley.Schema;
using static System.FormattableString;

namespace SqlVolley.Writing;

/// <summary>Changes the target from a full staging table, as the save mode says, inside one transaction.</summary>
internal sealed class Publisher(Session session, LoadSpec spec, TableName staging, string? converted = null)
{
    private readonly PublishStatements _sql = new(spec, converted ?? staging.ToString());

    // TRUNCATE would skip the triggers, and its refusal could doom a transaction that is not ours to run again.
    // A pool has none in a transaction.
    private bool _mayTruncate =
        spec.Dialect is not SqlDialect.Synapse && !session.IsJoined && !(spec.HasTriggers && spec.FireTriggers);

    /// <summary>The load's level, except that staging is never read dirty.</summary>
    public IsolationLevel? Isolation => spec.IsolationLevel is IsolationLevel.ReadUncommitted ? null : spec.IsolationLevel;

    /// <param name="rows">The rows that staging must hold.</param>
    /// <param name="recount">Whether to count again at the end, because other processes might still be adding rows.</param>
    /// <param name="inTransaction">Runs the given work in a transaction, and commits it.</param>
    /// <param name="cancellationToken">Rolls the transaction back.</param>
    public async Task<Published> RunAsync(
        long rows, bool recount, Func<Func<Task<Published>>, Task<Published>> inTransaction, CancellationToken cancellationToken)
    {
        async Task<Published> PublishAsync()
        {
            await CheckCountAsync(rows, cancellationToken).ConfigureAwait(false);
            await CreateTargetAsync(cancellationToken).ConfigureAwait(false);
            Suspension suspended = await Suspension.BeginAsync(session, spec, cancellationToken).ConfigureAwait(false);
            Published published = await ChangeRowsAsync(cancellationToken).ConfigureAwait(false);
            await suspended.EndAsync(cancellationToken).ConfigureAwait(false);
            if (recount)
            {
                await CheckCountAsync(rows, cancellationToken).ConfigureAwait(false);
            }

            return published;
        }

        try
        {
            return await inTransaction(PublishAsync).ConfigureAwait(false);
        }
        catch (TruncateRefusedException)
        {
            _mayTruncate = false;
            return await inTransaction(PublishAsync).ConfigureAwait(false);
        }
    }

    private static string DescribeRow(long number) => Split.Locate(number) switch
    {
        (0, var row) => Invariant($"row {row}"),
        var (split, row) => Invariant($"row {row} of split {split}"),
    };

    private async Task CheckCountAsync(long rows, CancellationToken cancellationToken)
    {
        long? staged = await session.NumberAsync(_sql.CountStaged, cancellationToken).ConfigureAwait(false);
        if (staged != rows)
        {
            throw new LoadException(
                Invariant($"Staging table {staging} holds {staged} rows, but {rows} were sent to it, so nothing was published."));
        }
    }

    private async Task CreateTargetAsync(CancellationToken cancellationToken)
    {
        if (spec.Mode is SaveMode.Recreate)
        {
            await Tables.DropAsync(session, spec.Target, cancellationToken).ConfigureAwait(false);
        }
        else if (spec.Mode is SaveMode.ErrorIfExists or SaveMode.Ignore
            && await Catalog.ExistsAsync(session, spec.Target, cancellationToken).ConfigureAwait(false))
        {
            throw new LoadException(
                $"Table {spec.Table} was created by someone else during the load, and the save mode is {spec.Mode}.");
        }

        if (spec.CreateTable is { } createTable)
        {
            await Tables.EnsureAsync(session, spec.Target, createTable, cancellationToken).ConfigureAwait(false);
        }
    }

    private async Task<Published> ChangeRowsAsync(CancellationToken cancellationToken)
    {
        Task<long> CountAsync(string? statement) =>
            statement is null ? Task.FromResult(0L) : session.CountChangesAsync(statement, cancellationToken);

        if (spec.Mode is SaveMode.Delete)
        {
            return new Published(new PublishCounts(0, 0, await CountAsync(_sql.DeleteMatched).ConfigureAwait(false)));
        }

        if (spec.Mode is SaveMode.Overwrite)
        {
            await ClearAsync(cancellationToken).ConfigureAwait(false);
        }

        (long deleted, long updated) = (0, 0);
        if (spec.Mode.MatchesByKey)
        {
            await CheckKeysAsync(cancellationToken).ConfigureAwait(false);
            deleted = await CountAsync(spec.Mode is SaveMode.Sync ? _sql.DeleteUnmatched : null).ConfigureAwait(false);
            updated = await CountAsync(_sql.UpdateMatched).ConfigureAwait(false);
        }

        (long inserted, IReadOnlyList<GeneratedKey> keys) = spec.ReturnGeneratedKeys
            ? await KeyedInsert.RunAsync(session, spec, _sql, cancellationToken).ConfigureAwait(false)
            : (await InsertAsync(cancellationToken).ConfigureAwait(false), []);
        return new Published(new PublishCounts(inserted, updated, deleted)) { Keys = keys };
    }

    private async Task ClearAsync(CancellationToken cancellationToken)
    {
        if (!_mayTruncate && spec.Dialect is SqlDialect.SqlServer
            && await session.NumberAsync(_sql.CountCascades, cancellationToken).ConfigureAwait(false) > 0)
        {
            throw new LoadException(
                $"Overwriting {spec.Table} would cascade through a foreign key to another table's rows. Use Sync instead.");
        }

        try
        {
            await session.ExecuteAsync(_mayTruncate ? _sql.Truncate : _sql.DeleteAll, cancellationToken).ConfigureAwait(false);
        }
        catch (SqlException error)
            when (_mayTruncate && !SqlErrors.IsTransient(error) && !SqlErrors.Has(error, SqlErrors.Timeout))
        {
            // A foreign key, system versioning, replication, a view or the lack of ALTER: each refuses TRUNCATE and allows
            // DELETE.
            throw new TruncateRefusedException();
        }
    }

    private async Task CheckKeysAsync(CancellationToken cancellationToken)
    {
        List<DuplicateKeyException> repeats = await session.QueryAsync(
            _sql.FindRepeatedKey,
            row => new DuplicateKeyException(
                _sql.Keys.Index().ToDictionary(key => key.Item.Name, key => row.GetValue(2 + key.Index)),
                DescribeRow(row.GetInt64(0)),
                DescribeRow(row.GetInt64(1))),
            cancellationToken).ConfigureAwait(false);
        if (repeats is [var repeat])
        {
            throw repeat;
        }

        if (_sql.FindUnknownIdentity is { } query
            && await session.NumberAsync(query, cancellationToken).ConfigureAwait(false) is { } number)
        {
            throw new RowValueException(
                Split.Locate(number).Row,
                spec.IdentityColumn!,
                $"it is an identity value that the table lacks; {UnsetIdentityRule.Advice}");
        }
    }

    private async Task<long> InsertAsync(CancellationToken cancellationToken)
    {
        if (!_sql.InsertsIdentity)
        {
            return await session.CountChangesAsync(_sql.Insert(keysTable: null), cancellationToken).ConfigureAwait(false);
        }

        await session.ExecuteAsync(_sql.SetIdentityInsert(isOn: true), cancellationToken).ConfigureAwait(false);
        try
        {
            long inserted = await session.CountChangesAsync(_sql.Insert(keysTable: null), cancellationToken)
                .ConfigureAwait(false);
            await session.ExecuteAsync(_sql.SetIdentityInsert(isOn: false), cancellationToken).ConfigureAwait(false);
            return inserted;
        }
        catch
        {
            // The setting belongs to the connection, and a rollback does not undo it.
            await session.ExecuteAsync(_sql.SetIdentityInsert(isOn: false), CancellationToken.None)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }
    }

    private sealed class TruncateRefusedException : Exception;
}
