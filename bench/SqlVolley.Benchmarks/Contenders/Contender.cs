using Apache.Arrow;

namespace SqlVolley.Benchmarks;

/// <summary>One way to load a table over one connection, ready to run again and again.</summary>
/// <param name="table">The rows.</param>
/// <param name="load">Sends them, and returns how many it sent.</param>
/// <param name="resources">What to dispose at the end.</param>
internal sealed class Contender(Table table, Func<Task<long>> load, params IDisposable[] resources) : IDisposable
{
    public static string[] Names { get; } = ["direct", "portable", "arrow", .. Peers.Entrants.Keys, "socket"];

    public static async Task<Contender> PrepareAsync(string name, Table table, ServerProcess server)
    {
        await table.CreateAsync(server.ConnectionString);
        var db = new SqlConnector(Database.WithPacketSize(server.ConnectionString, Peers.Best.PacketSize));
        var options = new WriteOptions { MaxConnections = 1, Encoder = name == "portable" ? RowEncoder.Portable : RowEncoder.Direct };
        switch (name)
        {
            case "direct" or "portable":
                return new(table, async () => (await table.WriteAsync(db, options)).RowsSent);

            case "arrow":
                RecordBatch[] batches = table.ToBatches();
                options = options with { Table = table.SqlName, LeaveBatchesOpen = true };
                return new(table, async () => (await db.WriteArrowAsync(new BatchStream(batches), options)).RowsSent, batches);

            case "socket":
                var socket = new BareSocket(server);
                return new(table, () => Task.FromResult(socket.Send(table)), socket);

            default:
                (string peer, PeerSettings settings) = Peers.Entrants[name];
                return Peers.Prepare(peer, table, server.ConnectionString, settings);
        }
    }

    public static async Task<Contender> PrepareWarmAsync(string name, string tableName, Table table, ServerProcess server)
    {
        // Code that runs once a load needs hundreds of loads before the JIT has done with it, so small ones come first.
        using (Contender small = await PrepareAsync(name, Table.Create(tableName, 2000), server))
        {
            await Race.WarmUpAsync(small);
        }

        Contender contender = await PrepareAsync(name, table, server);
        await Race.WarmUpAsync(contender);
        return contender;
    }

    public async Task LoadAsync()
    {
        long sent = await load();
        if (sent != table.Rows)
        {
            throw new InvalidOperationException($"{sent} of {table.Rows} rows were sent.");
        }
    }

    /// <summary>Loads at least once, and until the time is up.</summary>
    public async Task<Usage> LoopAsync(TimeSpan time)
    {
        Usage start = Usage.Now();
        long rows = 0;
        do
        {
            await LoadAsync();
            rows += table.Rows;
        }
        while (Usage.Since(start, rows).Elapsed < time);

        return Usage.Since(start, rows);
    }

    public void Dispose() => System.Array.ForEach(resources, resource => resource.Dispose());
}
