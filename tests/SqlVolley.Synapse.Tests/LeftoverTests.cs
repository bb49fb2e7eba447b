namespace SqlVolley.Synapse.Tests;

public sealed class LeftoverTests(Emulator emulator) : PoolTest(emulator)
{
    private static readonly UpkeepOptions Now = new() { OlderThan = TimeSpan.Zero };

    [SkippableFact]
    public async Task A_load_that_never_committed_loses_its_new_table_its_external_table_and_its_credential()
    {
        Pool pool = await LocalAsync(Route.PolyBase);
        string table = await pool.PairsAsync(100, 2);
        Refuse(pool, "SELECT s.[Id]", "DROP ");
        await Assert.ThrowsAsync<LoadException>(() => pool.Db.WriteAsync(Pair.Range(0, 2), Into(table, SaveMode.Recreate)));
        pool.Server.Faults.Clear();

        IReadOnlyList<Leftover> dropped = await pool.Db.DropLeftoversAsync(Now);

        Assert.Equal(["files", "ledger", "new", "stage"], Kinds(dropped));
        Assert.Equal(Pair.Range(100, 2), await pool.PairsAsync(table));
        await pool.AssertNothingLeftAsync();
    }

    [SkippableTheory]
    [InlineData("TO [sqlvolley_old_", "new")]
    [InlineData("].[sqlvolley_old_", "old")]
    public async Task A_swap_that_was_cut_short_is_listed_but_kept_for_the_next_run(string step, string kind)
    {
        Pool pool = await LocalAsync(Route.BulkCopy);
        WriteOptions options = Into(await pool.PairsAsync(100, 2), SaveMode.Recreate, Reliability.Resumable);
        Refuse(pool, step);
        await Record.ExceptionAsync(() => pool.Db.WriteAsync(Pair.Range(0, 2), options));
        pool.Server.Faults.Clear();

        Assert.Empty(await pool.Db.DropLeftoversAsync(Now));
        Assert.Equal([kind], Kinds(await pool.Db.FindLeftoversAsync(Now)));

        await pool.Db.WriteAsync(Pair.Range(0, 2), options);
        Assert.Equal(Pair.Range(0, 2), await pool.PairsAsync(options.Table));
        await pool.AssertNothingLeftAsync();
    }

    private static IEnumerable<string> Kinds(IEnumerable<Leftover> leftovers) =>
        leftovers.Select(leftover => leftover.Table.Split('_')[^2]).Order();

    private static void Refuse(Pool pool, params string[] steps) => pool.Server.Faults.Add(
        new Fault(FaultPoint.Statement, FaultAction.Error(50_000))
        {
            When = sql => steps.Any(step => sql.Contains(step, StringComparison.Ordinal)),
            Times = int.MaxValue,
        });
}
