using SqlVolley.Columns;
using SqlVolley.Connections;
using SqlVolley.Schema;
using SqlVolley.Writing;
using static System.FormattableString;

namespace SqlVolley.Synapse;

/// <summary>
/// Writes an external table. The files go to a new folder, which the pool must count correctly before the table is pointed at it.
/// The old files are not touched until then.
/// </summary>
internal sealed class ExternalTableLoad(LoadContext context, StorageAccount account)
{
    private readonly Session _session = context.Session;
    private readonly ExternalObjects _objects = new(context.Session, account);
    private readonly ExternalTableOptions _options = context.Options.ExternalTable!;
    private readonly TableName _name = context.Blueprint.Table.Name;

    public async Task<Published> RunAsync(CancellationToken cancellationToken)
    {
        Task<T> RetryAsync<T>(Func<CancellationToken, Task<T>> step) =>
            _session.RetryAsync(() => step(cancellationToken), cancellationToken);

        int[] order = FileOrder();
        var table = new ExternalTable(_session, _objects, context.Logger, _name);
        var probe = new ScratchTable(_session, account, context.Logger, context.Options.StagingSchema ?? _name.Schema);
        StorageUrl source = await RetryAsync(stop => _objects.FindTableSourceAsync(_options, stop)).ConfigureAwait(false);
        ExternalVersion? old = await RetryAsync(table.DescribeAsync).ConfigureAwait(false);
        StorageUrl? oldFolder =
            old is null ? null : await RetryAsync(stop => _objects.FindFolderAsync(old.Place, stop)).ConfigureAwait(false);

        string database = (await _session.OpenAsync(cancellationToken).ConfigureAwait(false)).Database;
        var folders = new ExternalFolders(source, _options.Location ?? $"{database}/{_name.Schema ?? "dbo"}/{_name.Name}");
        BlobFolder files = account.Open(folders.ChooseNew(oldFolder));
        var place = new ExternalPlace(_options.DataSource!, _options.FileFormatOrDefault, files.Url.PathFrom(source)!);
        var next = new ExternalVersion(Definition(), place);
        await _session.RetryAsync(() => CreateObjectsAsync(source, place, probe.Name, cancellationToken), cancellationToken)
            .ConfigureAwait(false);
        try
        {
            await UploadAsync(files, order, cancellationToken).ConfigureAwait(false);
            CheckCount(await probe.ProbeAsync(next, cancellationToken).ConfigureAwait(false));
            await table.ReplaceAsync(old, next, mayReplace: !context.Options.Mode.OnlyAdds, cancellationToken)
                .ConfigureAwait(false);
        }
        catch (Exception error) when (error is not CommitInDoubtException)
        {
            await CleanUp.RunAsync(_session, context.Logger, files.Url.ToString(), files.DeleteAllAsync).ConfigureAwait(false);
            throw;
        }

        if (oldFolder is not null && folders.NameIfOurs(oldFolder) is { } name)
        {
            await CleanUp.RunAsync(_session, context.Logger, oldFolder.ToString(), stop => DeleteUnreadAsync(oldFolder, name, stop))
                .ConfigureAwait(false);
        }

        return Published.Inserted(context.Tally.RowsSent);
    }

    /// <summary>The pool binds a file's columns by position, so they follow the table's order rather than the source's.</summary>
    private int[] FileOrder()
    {
        string[] sent = [.. context.Blueprint.Sent.Select(column => column.Target.Name)];
        return
        [
            .. context.Blueprint.Table.Columns.Select(column => Array.IndexOf(sent, column.Name) is >= 0 and var index
                ? index
                : throw new SqlVolleyException(
                    $"The source lacks column '{column.Name}', and the files of external table {_name} must hold every column.")),
        ];
    }

    /// <summary>A new table names only the collations that the source declares.</summary>
    private TableDefinition Definition()
    {
        Blueprint blueprint = context.Blueprint;
        TableDefinition table = ExternalTable.DefinitionOf(blueprint.Table);
        IEnumerable<ColumnDefinition> declared = table.Columns.Zip(
            blueprint.Source.Definition.Columns, (column, own) => column with { Collation = own.Collation });
        return blueprint.Plan.CreateTable is null ? table : table with { Columns = [.. declared] };
    }

    private async Task CreateObjectsAsync(
        StorageUrl source, ExternalPlace place, TableName probe, CancellationToken cancellationToken)
    {
        await _objects.EnsureSourceAsync(place.DataSource, source, cancellationToken).ConfigureAwait(false);
        await _objects.EnsureFormatAsync(place.FileFormat, cancellationToken).ConfigureAwait(false);
        await Tables.EnsureSchemaAsync(_session, probe, cancellationToken).ConfigureAwait(false);
        await Tables.EnsureSchemaAsync(_session, _name, cancellationToken).ConfigureAwait(false);
    }

    private async Task UploadAsync(BlobFolder files, int[] order, CancellationToken cancellationToken)
    {
        Task WriteAsync(Partition partition, CancellationToken stop) => ParquetFile.UploadAsync(
            files, Invariant($"part-{partition.Number:D6}.parquet"), partition, [.. order.Select(i => partition.Columns[i])], stop);

        await context.WriteAllAsync(
            async (_, partition, stop) =>
            {
                await WriteAsync(partition, stop).ConfigureAwait(false);
                context.Count(partition, isOurs: true, isCommitted: false);
            },
            cancellationToken).ConfigureAwait(false);

        // A pool cannot read a folder that is not there.
        if (context.Tally.RowsSent == 0)
        {
            using var empty = new Partition(context.Blueprint.Formats);
            await WriteAsync(empty, cancellationToken).ConfigureAwait(false);
        }
    }

    private void CheckCount(long rows)
    {
        long sent = context.Tally.RowsSent;
        if (rows != sent)
        {
            throw new LoadException(
                Invariant($"The pool reads {rows} rows from the new files, but {sent} were written, so nothing was published."));
        }
    }

    /// <summary>Deletes an earlier load's folder, unless another table names it.</summary>
    private async Task DeleteUnreadAsync(StorageUrl folder, string name, CancellationToken cancellationToken)
    {
        var query = new Sql("SELECT COUNT(*) FROM sys.external_tables WHERE location LIKE @folder", ("@folder", $"%{name}%"));
        long? readers = await _session.RetryAsync(() => _session.NumberAsync(query, cancellationToken), cancellationToken)
            .ConfigureAwait(false);
        if (readers == 0)
        {
            await account.Open(folder).DeleteAllAsync(cancellationToken).ConfigureAwait(false);
        }
    }
}
