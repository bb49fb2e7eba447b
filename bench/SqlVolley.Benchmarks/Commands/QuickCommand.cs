namespace SqlVolley.Benchmarks;

/// <summary>Loops one contender, so that a profiler sees little else.</summary>
internal static class QuickCommand
{
    public static async Task RunAsync(ServerProcess server, string tableName, int? rows, string name, TimeSpan time)
    {
        var table = Table.Create(tableName, rows);
        using Contender contender = await Contender.PrepareWarmAsync(name, tableName, table, server);
        Console.WriteLine($"Process {Environment.ProcessId} is warm: {name}, {table.Rows:N0} rows a load, one connection");
        Console.WriteLine(await contender.LoopAsync(time));
    }
}
