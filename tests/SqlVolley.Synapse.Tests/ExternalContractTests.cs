using Apache.Arrow.Ipc;

namespace SqlVolley.Synapse.Tests;

public sealed class ExternalContractTests(Emulator emulator) : PoolTest(emulator)
{
    [SkippableFact]
    public async Task An_external_table_is_created_kept_and_replaced_and_its_old_files_go()
    {
        Pool pool = await AnyAsync();
        string table = pool.NewName();

        Assert.Equal(10, (await pool.Db.WriteAsync(Pair.Range(0, 10), External(pool, table, SaveMode.Append))).RowsWritten);
        await pool.Db.WriteAsync(Pair.Range(50, 1), External(pool, table, SaveMode.Ignore));
        await Assert.ThrowsAsync<TableExistsException>(
            () => pool.Db.WriteAsync(Pair.Range(50, 1), External(pool, table, SaveMode.ErrorIfExists)));
        Assert.Equal(Pair.Range(0, 10), await pool.PairsAsync(table));
        await pool.AssertNothingLeftAsync(files: 3);

        await pool.Db.WriteAsync(Pair.Range(20, 5), External(pool, table));
        Assert.Equal(Pair.Range(20, 5), await pool.PairsAsync(table));
        await pool.AssertNothingLeftAsync(files: 2);

        await pool.Db.WriteAsync(Array.Empty<Note>(), External(pool, table, SaveMode.Recreate));
        Assert.Empty(await pool.RowsAsync($"SELECT Text FROM {table}"));
        await pool.AssertNothingLeftAsync(files: 1);
    }

    [SkippableFact]
    public async Task Someone_elses_table_keeps_its_column_order_and_its_files()
    {
        Pool pool = await AnyAsync();
        await pool.Db.WriteAsync(Pair.Range(0, 2), External(pool, pool.NewName()));
        string table = pool.NewName();
        await pool.ExecuteAsync(
            $"CREATE EXTERNAL TABLE {table} (V int, Id int) "
            + $"WITH (LOCATION = '{pool.Path}tables/t/', DATA_SOURCE = {pool.SourceName}, FILE_FORMAT = sqlvolley_parquet)");

        await pool.Db.WriteAsync(Pair.Range(5, 1), External(pool, table));

        Assert.Equal(["50|5"], await pool.RowsAsync($"SELECT * FROM {table}"));
        Assert.Equal(1, (await pool.FilesAsync()).Count(file => file.StartsWith("tables/t/", StringComparison.Ordinal)));
        await pool.AssertNothingLeftAsync(files: 2);
    }

    [SkippableFact]
    public async Task Files_that_another_table_reads_outlive_an_overwrite()
    {
        Pool pool = await AnyAsync();
        (string first, string second) = (pool.NewName(), pool.NewName());
        await pool.Db.WriteAsync(Pair.Range(0, 2), External(pool, first));
        string location = Assert.Single(
            await pool.RowsAsync($"SELECT location FROM sys.external_tables WHERE object_id = OBJECT_ID('{first}')"));
        await pool.ExecuteAsync(
            $"CREATE EXTERNAL TABLE {second} (Id int, V int) "
            + $"WITH (LOCATION = '{location}', DATA_SOURCE = {pool.SourceName}, FILE_FORMAT = sqlvolley_parquet)");

        await pool.Db.WriteAsync(Pair.Range(5, 1), External(pool, first));

        Assert.Equal(Pair.Range(0, 2), await pool.PairsAsync(second));
    }

    [SkippableFact]
    public async Task A_named_data_source_gives_PolyBase_and_CETAS_their_folder()
    {
        Pool pool = await AnyAsync(Route.PolyBase);
        await pool.Db.WriteAsync(Pair.Range(0, 1), External(pool, pool.NewName()));
        SqlConnector db = pool.Connect(storage => storage with { Folder = null, DataSource = pool.SourceName });
        string table = pool.NewName();

        await db.WriteAsync(Pair.Range(0, 6), Into(table));

        Assert.Equal(
            Pair.Range(0, 6),
            (await db.ReadAsync<Pair>(new() { Table = table, UseCetas = true }).ToListAsync()).OrderBy(pair => pair.Id));
        Assert.Empty(await pool.FilesAsync(prefix: "sqlvolley_"));
        await pool.AssertNothingLeftAsync(files: 1);
    }

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Tables_views_and_queries_are_read_with_their_filters(bool useCetas)
    {
        Pool pool = await AnyAsync();
        (string inside, string outside) = (await pool.PairsAsync(0, 6), pool.NewName());
        await pool.Db.WriteAsync(Pair.Range(0, 6), External(pool, outside));
        await pool.ExecuteAsync($"CREATE VIEW {pool.Schema}.v AS SELECT Id, V FROM {inside}");
        async Task<List<Pair>> ReadAsync(ReadOptions options) =>
            [.. (await pool.Db.ReadAsync<Pair>(options with { UseCetas = useCetas }).ToListAsync()).OrderBy(pair => pair.Id)];

        foreach (string table in (string[])[inside, outside, $"{pool.Schema}.v"])
        {
            Assert.Equal(Pair.Range(4, 2), await ReadAsync(new() { Table = table, Where = PairTable.Columns.Id >= 4 }));
        }

        var query = new ReadOptions
        {
            QueryPrefix = $"WITH p AS (SELECT * FROM {inside})",
            Query = "SELECT V, Id FROM p WHERE Id <= @most",
            Parameters = new Dictionary<string, object> { ["most"] = 2 },
        };
        Assert.Equal(Pair.Range(0, 3), await ReadAsync(query));
        Assert.Equal(2, (await ReadAsync(new() { Table = inside, Limit = 2 })).Count);
        using (IArrowArrayStream none = await pool.Db.ReadArrowAsync(new() { Table = inside, Limit = 0, UseCetas = useCetas }))
        {
            Assert.Equal(["Id", "V"], none.Schema.FieldsList.Select(field => field.Name));
            Assert.Null(await none.ReadNextRecordBatchAsync());
        }

        await pool.AssertNothingLeftAsync(files: 2);
    }

    [SkippableFact]
    public async Task A_serverless_pool_reads_the_files_and_exports_them()
    {
        (Pool dedicated, Pool serverless) = (await LocalAsync(), await LocalAsync(engine: LocalEngine.SynapseServerless));
        await dedicated.Db.WriteAsync(Pair.Range(0, 6), External(dedicated, dedicated.NewName()));
        await serverless.ExecuteAsync($"""
            CREATE EXTERNAL DATA SOURCE lake WITH (LOCATION = '{dedicated.Storage.Folder}');
            CREATE EXTERNAL FILE FORMAT parquet WITH (FORMAT_TYPE = PARQUET);
            CREATE EXTERNAL TABLE dbo.Pair (V int, Id int) WITH (LOCATION = 'tables/t/', DATA_SOURCE = lake, FILE_FORMAT = parquet);
            """);
        SqlConnector db = serverless.Connect(storage => storage with { Folder = null, DataSource = "lake" });

        Assert.Equal(Pair.Range(0, 6), (await db.ReadAsync<Pair>().ToListAsync()).OrderBy(pair => pair.Id));
        Assert.Equal(Pair.Range(0, 6), (await db.ReadAsync<Pair>(new() { UseCetas = true }).ToListAsync()).OrderBy(pair => pair.Id));
    }

    [SkippableFact]
    public async Task A_CETAS_read_that_is_left_early_deletes_its_files()
    {
        Pool pool = await AnyAsync();
        string table = pool.NewName();
        await pool.Db.WriteAsync(Pair.Range(0, 20_000), new() { Table = table });

        await foreach (Pair _ in pool.Db.ReadAsync<Pair>(new() { Table = table, UseCetas = true }))
        {
            Assert.NotEmpty(await pool.FilesAsync());
            break;
        }

        await pool.AssertNothingLeftAsync();
    }
}
