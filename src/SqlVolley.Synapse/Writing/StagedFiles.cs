using Microsoft.Extensions.Logging;
using SqlVolley.Columns;
using SqlVolley.Connections;
using SqlVolley.Mapping;
using SqlVolley.Schema;
using SqlVolley.Writing;
using static System.FormattableString;

namespace SqlVolley.Synapse;

/// <inheritdoc cref="IStagedFiles"/>
internal sealed class StagedFiles(StorageAccount account, StorageUrl root, string attempt, ILogger logger) : IStagedFiles
{
    private readonly BlobFolder _files = account.Open(root.Child(StagingTables.Prefix + attempt));

    public string Folder => root.ToString();

    public Task UploadAsync(LedgerEntry entry, Partition partition, CancellationToken cancellationToken) =>
        ParquetFile.UploadAsync(_files, NameOf(entry), partition, partition.Columns, cancellationToken);

    public async Task<string> LandAsync(
        Session session, LoadSpec spec, TableName table, IReadOnlyList<LedgerEntry> entries, CancellationToken cancellationToken)
    {
        await KeepOnlyAsync([.. entries.Select(NameOf)], cancellationToken).ConfigureAwait(false);
        ColumnDefinition[] columns =
        [
            .. spec.Columns.Select(column => new ColumnDefinition(
                column.Name, SqlTypeParser.Parse(column.Type), IsNullable: true) { Collation = column.Collation }),
            .. spec.NumbersRows
                ? [new ColumnDefinition(Blueprint.RowNumberColumn, new(SqlTypeKind.BigInt), IsNullable: true)]
                : Array.Empty<ColumnDefinition>(),
        ];
        ColumnDefinition[] carriers =
            [.. columns.Select(column => column with { Type = Carriers.ForLoading(column.Type, spec.Dialect) })];
        var heap = new TableDefinition(table, carriers) { Layout = SynapseLayout.Heap };
        await Tables.EnsureAsync(session, table, Ddl.CreateTable(heap, spec.Dialect), cancellationToken).ConfigureAwait(false);
        if (entries.Count > 0)
        {
            await (account.Method is StorageMethod.PolyBase
                ? InsertByPolyBaseAsync(session, heap, cancellationToken)
                : CopyAsync(session, table, spec.Dialect, cancellationToken)).ConfigureAwait(false);
        }

        IEnumerable<string> values = columns.Zip(carriers, (column, carrier) =>
            $"{Carriers.Convert(SqlText.Identifier(column.Name), carrier.Type, column.Type)} "
            + $"AS {SqlText.Identifier(column.Name)}");
        return columns.SequenceEqual(carriers) ? table.ToString() : $"(SELECT {string.Join(", ", values)} FROM {table})";
    }

    public Task DeleteAsync(CancellationToken cancellationToken) => _files.DeleteAllAsync(cancellationToken);

    private static string NameOf(LedgerEntry entry) => Invariant($"{entry.Split:D5}-{entry.Part:D6}-{entry.Fingerprint}.parquet");

    /// <summary>The pool loads the whole folder, so a file that its writer never recorded has to go.</summary>
    private async Task KeepOnlyAsync(HashSet<string> recorded, CancellationToken cancellationToken)
    {
        List<string> found = await _files.ListAsync(cancellationToken).ConfigureAwait(false);
        if (recorded.Except(found).FirstOrDefault() is { } missing)
        {
            throw new LoadException(
                $"The staged file {_files.Url}{missing} is gone, so nothing was published. Begin a new load.");
        }

        await _files.DeleteAsync(found.Except(recorded), cancellationToken).ConfigureAwait(false);
    }

    private Task InsertByPolyBaseAsync(Session session, TableDefinition heap, CancellationToken cancellationToken)
    {
        var files = new ScratchTable(session, account, logger, heap.Name.Schema);

        // A Hadoop table refuses some collations, and its text is Unicode anyway.
        var external = new TableDefinition(files.Name, [.. heap.Columns.Select(column => column with { Collation = null })]);
        async Task InsertAsync(ExternalPlace place)
        {
            await session.ExecuteAsync(place.CreateTable(external), cancellationToken).ConfigureAwait(false);
            await session.ExecuteAsync($"INSERT INTO {heap.Name} SELECT * FROM {files.Name}", cancellationToken)
                .ConfigureAwait(false);
        }

        return files.OverFolderAsync(_files.Url, InsertAsync, cancellationToken);
    }

    private Task CopyAsync(Session session, TableName heap, SqlDialect dialect, CancellationToken cancellationToken)
    {
        string copy = PoolStatements.CopyInto(heap, _files.Url, dialect, account.PoolSignIn, account.PoolSecret);
        return PoolErrors.GuardAsync(account, PoolErrors.CopyRights, () => session.ExecuteAsync(copy, cancellationToken));
    }
}
