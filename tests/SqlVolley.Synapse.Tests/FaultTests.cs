namespace SqlVolley.Synapse.Tests;

public sealed class FaultTests(Emulator emulator) : PoolTest(emulator)
{
    private const int Fatal = 50_000;

    [SkippableFact]
    public async Task An_upload_whose_reply_is_lost_is_sent_again_and_counts_once()
    {
        Pool pool = await LocalAsync();
        string table = pool.NewName();
        int uploads = 0;
        var network = new Network(async (request, send) =>
        {
            HttpResponseMessage response = await send();
            bool isLost = Network.IsUpload(request, part: 1) && ++uploads == 1;
            return isLost ? throw new HttpRequestException("The reply was lost.") : response;
        });

        await pool.Connect(network: network).WriteAsync(Pair.Range(0, 10), Into(table));

        Assert.Equal(2, uploads);
        Assert.Equal(Pair.Range(0, 10), await pool.PairsAsync(table));
    }

    [SkippableTheory]
    [InlineData(Reliability.BestEffort)]
    [InlineData(Reliability.NoDuplicates)]
    [InlineData(Reliability.Resumable)]
    public async Task A_failed_upload_leaves_the_old_rows(Reliability level)
    {
        Pool pool = await LocalAsync();
        string table = await pool.PairsAsync(100, 2);
        SqlConnector db = pool.Connect(network: Network.Losing(part: 2));

        var error = await Assert.ThrowsAsync<LoadException>(
            () => db.WriteAsync(Pair.Range(0, 10), Into(table, SaveMode.Overwrite, level)));

        Assert.Equal((0, 0), (error.RowsCommitted, error.RowsInDoubt));
        Assert.Equal(Pair.Range(100, 2), await pool.PairsAsync(table));
        await pool.AssertNothingLeftAsync();
    }

    [SkippableFact]
    public async Task A_resumed_append_uploads_only_what_is_missing_and_ignores_a_stray_file()
    {
        Pool pool = await LocalAsync();
        WriteOptions options = Into(pool.NewName(), level: Reliability.Resumable) with { MaxConnections = 1 };
        await Assert.ThrowsAsync<LoadException>(
            () => pool.Connect(network: Network.Losing(part: 2)).WriteAsync(Pair.Range(0, 10), options));
        string first = (await pool.FilesAsync())[0];
        await pool.File(first + ".stray").UploadAsync((await pool.File(first).DownloadContentAsync()).Value.Content);

        WriteResult result = await pool.Db.WriteAsync(Pair.Range(0, 10), options);

        Assert.Equal((8, 2, 10), (result.RowsSkipped, result.RowsSent, result.RowsWritten));
        Assert.Equal(Pair.Range(0, 10), await pool.PairsAsync(options.Table));
        await pool.AssertNothingLeftAsync();
    }

    [SkippableFact]
    public async Task Files_that_could_not_be_deleted_fail_no_load_and_go_with_its_leftovers()
    {
        Pool pool = await LocalAsync();
        var network = new Network(
            (request, send) => request.Method == HttpMethod.Delete ? throw new HttpRequestException("The network is down.") : send());
        Assert.Equal(6, (await pool.Connect(network: network).WriteAsync(Pair.Range(0, 6), Into(pool.NewName()))).RowsWritten);
        Assert.NotEmpty(await pool.FilesAsync());

        await pool.Db.DropLeftoversAsync(new() { OlderThan = TimeSpan.Zero });

        await pool.AssertNothingLeftAsync();
    }

    [SkippableFact]
    public async Task A_file_that_has_gone_stops_the_commit()
    {
        Pool pool = await LocalAsync();
        string table = await pool.PairsAsync(100, 1);
        LoadTicket ticket = await pool.Db.BeginLoadAsync<Pair>(Into(table, level: Reliability.NoDuplicates));
        await pool.Db.WriteSplitAsync(ticket, 0, Pair.Range(0, 6));
        await pool.File((await pool.FilesAsync())[0]).DeleteAsync();

        var error = await Assert.ThrowsAsync<LoadException>(() => pool.Db.CommitLoadAsync(ticket, [0]));

        Assert.Contains("is gone", error.Message, StringComparison.Ordinal);
        Assert.Equal(Pair.Range(100, 1), await pool.PairsAsync(table));
    }

    [SkippableTheory]
    [InlineData(Route.CopyInto, SaveMode.Overwrite, "COPY INTO")]
    [InlineData(Route.PolyBase, SaveMode.Overwrite, "SELECT * FROM")]
    [InlineData(Route.CopyInto, SaveMode.Overwrite, "SELECT s.[Id]")]
    [InlineData(Route.CopyInto, SaveMode.Recreate, "SELECT s.[Id]")]
    [InlineData(Route.CopyInto, SaveMode.Recreate, "TO [sqlvolley_old_")]
    [InlineData(Route.BulkCopy, SaveMode.Sync, "SELECT s.[Id]")]
    [InlineData(Route.Fabric, SaveMode.Recreate, "SELECT s.[Id]")]
    public async Task A_step_that_fails_leaves_the_old_rows_and_one_that_is_cut_is_tried_again(
        Route route, SaveMode mode, string step)
    {
        Pool pool = await LocalAsync(route);
        string table = await pool.PairsAsync(100, 2);

        pool.Fail(step, FaultAction.Error(Fatal));
        var error = await Assert.ThrowsAsync<LoadException>(() => pool.Db.WriteAsync(Pair.Range(0, 6), Into(table, mode)));
        Assert.Equal((0, 0), (error.RowsCommitted, error.RowsInDoubt));
        Assert.Equal(Pair.Range(100, 2), await pool.PairsAsync(table));

        Fault cut = pool.Fail(step, FaultAction.CutConnection);
        await pool.Db.WriteAsync(Pair.Range(0, 6), Into(table, mode));
        Assert.Equal(1, cut.TimesFired);
        Assert.Equal(Pair.Range(0, 6), await pool.PairsAsync(table));
        await pool.AssertNothingLeftAsync();
    }

    [SkippableTheory]
    [InlineData(Route.CopyInto, Reliability.NoDuplicates)]
    [InlineData(Route.BulkCopy, Reliability.Resumable)]
    [InlineData(Route.Fabric, Reliability.NoDuplicates)]
    public async Task Losing_the_reply_to_any_one_commit_stores_each_row_once(Route route, Reliability level)
    {
        Pool pool = await LocalAsync(route);
        for (int skip = 0; ; skip++)
        {
            string table = await pool.PairsAsync(0, 0);
            var lost = new Fault(FaultPoint.AfterCommit, FaultAction.CutConnection) { Skip = skip };
            pool.Server.Faults.Add(lost);

            await pool.Db.WriteAsync(Pair.Range(0, 3), Into(table, level: level));

            Assert.Equal(Pair.Range(0, 3), await pool.PairsAsync(table));
            if (lost.TimesFired == 0)
            {
                Assert.InRange(skip, 4, 12);
                break;
            }
        }
    }

    [SkippableFact]
    public async Task A_swap_that_fails_between_its_renames_puts_the_old_table_back()
    {
        Pool pool = await LocalAsync();
        string table = await pool.PairsAsync(100, 2);
        FailHalfWay(pool, "TO [sqlvolley_old_");

        await Assert.ThrowsAsync<LoadException>(() => pool.Db.WriteAsync(Pair.Range(0, 6), Into(table, SaveMode.Recreate)));

        Assert.Equal(Pair.Range(100, 2), await pool.PairsAsync(table));
        await pool.AssertNothingLeftAsync();
    }

    [SkippableFact]
    public async Task A_resumed_load_finishes_a_swap_that_failed()
    {
        Pool pool = await LocalAsync();
        WriteOptions options = Into(await pool.PairsAsync(100, 2), SaveMode.Recreate, Reliability.Resumable);
        pool.Fail("TO [sqlvolley_old_", FaultAction.Error(Fatal));
        await Assert.ThrowsAsync<LoadException>(() => pool.Db.WriteAsync(Pair.Range(0, 6), options));

        await pool.Db.WriteAsync(Pair.Range(0, 6), options);

        Assert.Equal(Pair.Range(0, 6), await pool.PairsAsync(options.Table));
        await pool.AssertNothingLeftAsync();
    }

    [SkippableTheory]
    [InlineData("upload")]
    [InlineData("count")]
    [InlineData("create")]
    public async Task A_failed_overwrite_leaves_an_external_table_readable(string step)
    {
        Pool pool = await LocalAsync();
        string table = pool.NewName();
        await pool.Db.WriteAsync(Pair.Range(100, 2), External(pool, table));
        _ = step switch
        {
            "count" => pool.Fail("COUNT_BIG", FaultAction.Error(Fatal)),
            "create" => FailHalfWay(pool, "[t1];\nCREATE EXTERNAL TABLE"),
            _ => null,
        };

        var error = await Assert.ThrowsAsync<LoadException>(
            () => pool.Connect(network: step == "upload" ? Network.Losing(part: 1) : null).WriteAsync(
                Pair.Range(0, 6), External(pool, table)));

        Assert.Equal(0, error.RowsCommitted);
        Assert.Equal(Pair.Range(100, 2), await pool.PairsAsync(table));
        await pool.AssertNothingLeftAsync(files: 1);
    }

    /// <summary>Runs the first line of a batch, and fails the rest.</summary>
    private static Fault FailHalfWay(Pool pool, string batch)
    {
        int matches = 0;
        bool RunFirstLine(string sql)
        {
            if (!sql.Contains(batch, StringComparison.Ordinal) || ++matches > 1)
            {
                return false;
            }

            string first = sql.Split('\n')[0];
            Task.Run(() => pool.ExecuteAsync(first[(first.LastIndexOf("NOT NULL", StringComparison.Ordinal) + "NOT NULL".Length)..]))
                .Wait();
            return true;
        }

        var fault = new Fault(FaultPoint.Statement, FaultAction.Error(Fatal)) { When = RunFirstLine };
        pool.Server.Faults.Add(fault);
        return fault;
    }
}
