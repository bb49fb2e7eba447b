namespace SqlVolley.Benchmarks;

/// <summary>
/// What a call costs: 100 <c>store_sales</c> rows with default options, on a warm connector and a warm pool, beside a new
/// <c>SqlBulkCopy</c> over a generated reader, with no transaction.
/// </summary>
internal static class SmallCommand
{
    public static async Task RunAsync(ServerProcess server, int rounds)
    {
        var sales = new SalesTable(100);
        var db = new SqlConnector(server.ConnectionString);
        using Contender plain = await Contender.PrepareAsync("dapper-aot", sales, server);
        using var ours = new Contender(sales, async () => (await sales.WriteAsync(db, new WriteOptions())).RowsSent);
        await Race.WarmUpAsync(ours);
        await Race.WarmUpAsync(plain);

        Dictionary<string, List<Usage>> turns =
            await Race.RunAsync<string>(new() { ["SqlBulkCopy"] = plain, ["SqlVolley"] = ours }, rounds);
        foreach ((string name, List<Usage> runs) in turns)
        {
            Usage median = Usage.Median(runs);
            double loads = (double)median.Rows / sales.Rows;
            Console.WriteLine(
                $"{name,-12}{median.Elapsed.TotalMilliseconds / loads,6:F2} ms a load, {median.Cpu.TotalMilliseconds / loads:F2} ms of "
                + $"the client's CPU; time {Race.Ratio(turns["SqlBulkCopy"], runs)}");
        }
    }
}
