namespace SqlVolley.Benchmarks;

/// <summary>What a row costs the client: ready-made records, one connection, and a server that discards them.</summary>
internal static class WriteCommand
{
    public static async Task RunAsync(ServerProcess server, string tableName, int? rows, string[] names, int rounds)
    {
        var table = Table.Create(tableName, rows);
        var contenders = new Dictionary<string, Contender>();
        foreach (string name in names.Distinct())
        {
            contenders[name] = await Contender.PrepareWarmAsync(name, tableName, table, server);
        }

        Dictionary<string, List<Usage>> turns = await Race.RunAsync(contenders, rounds);
        string? fastest = Peers.Entrants.Keys.Where(turns.ContainsKey).MaxBy(peer => Usage.Median(turns[peer]).RowsPerSecond);
        Console.WriteLine($"{tableName}, {table.Rows:N0} rows, medians of {rounds} rounds. Fastest peer: {fastest ?? "none ran"}.");
        foreach ((string name, Contender contender) in contenders)
        {
            string ratio = fastest is null ? "" : Race.Ratio(turns[name], turns[fastest]);
            Console.WriteLine($"{name,-11}{Usage.Median(turns[name])} {ratio}");
            contender.Dispose();
        }
    }
}
