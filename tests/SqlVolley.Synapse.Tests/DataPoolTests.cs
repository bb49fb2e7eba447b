using Microsoft.Data.SqlClient;

namespace SqlVolley.Synapse.Tests;

public sealed class DataPoolTests : IAsyncLifetime
{
    private readonly string _password = TestDatabase.Unique();
    private LocalSqlServer[] _nodes;
    private LocalSqlServer _master;

    private SqlConnector Db => new(_master.ConnectionString);

    public async Task InitializeAsync()
    {
        LocalSqlServerOptions node = new() { Password = _password };
        _nodes = [await LocalSqlServer.StartAsync(node), await LocalSqlServer.StartAsync(node)];
        _master = await LocalSqlServer.StartAsync(new() { Password = _password, DataPoolNodes = _nodes });
    }

    public async Task DisposeAsync()
    {
        foreach (LocalSqlServer server in _nodes.Prepend(_master))
        {
            await server.DisposeAsync();
        }
    }

    [Theory]
    [InlineData(Distribution.RoundRobin, 8)]
    [InlineData(Distribution.Replicate, 16)]
    public async Task Partitions_go_to_the_nodes_in_turn_or_to_all(Distribution distribution, int rowsOnEach)
    {
        await Db.WriteAsync(Pair.Range(0, 8), Into(distribution));
        WriteResult result = await Db.WriteAsync(Pair.Range(8, 8), Into(distribution));

        Assert.Equal(8, result.RowsWritten);
        Assert.Equal([rowsOnEach, rowsOnEach], await Task.WhenAll(_nodes.Select(CountAsync)));
        Assert.Equal(Pair.Range(0, 16), (await Db.ReadAsync<Pair>().ToListAsync()).OrderBy(pair => pair.Id));
    }

    [Fact]
    public async Task A_partition_that_reached_only_some_replicas_is_in_doubt()
    {
        LocalSqlServer last = _nodes.MaxBy(node => $"{node.Port}", StringComparer.Ordinal);
        last.Faults.Add(new Fault(FaultPoint.BeforeCommit, FaultAction.Error(547)) { Skip = 1 });

        var error = await Assert.ThrowsAsync<LoadException>(
            () => Db.WriteAsync(Pair.Range(0, 8), Into(Distribution.Replicate) with { MaxConnections = 1 }));

        Assert.Equal((2, 2), (error.RowsCommitted, error.RowsInDoubt));
    }

    [Fact]
    public async Task What_a_data_pool_cannot_keep_is_refused()
    {
        WriteOptions options = Into(Distribution.RoundRobin);
        await Db.WriteAsync(Pair.Range(0, 2), options);

        foreach ((SqlConnector db, WriteOptions refused, string reason) in new[]
        {
            (Db, options with { Reliability = Reliability.NoDuplicates }, "only BestEffort"),
            (Db, options with { Mode = SaveMode.Overwrite }, "old rows"),
            (Db, Into(Distribution.Hash), "RoundRobin or Replicate"),
            (Db, Into(Distribution.Replicate), "distribution REPLICATED"),
            (new SqlConnector(_nodes[0].ConnectionString), options, "no data pool"),
        })
        {
            var error = await Assert.ThrowsAsync<SqlVolleyException>(() => db.WriteAsync(Pair.Range(0, 2), refused));
            Assert.Contains(reason, error.Message, StringComparison.Ordinal);
        }

        Assert.Equal(2, await CountAsync(_master));
    }

    [Fact]
    public async Task Its_statements_are_as_recorded()
    {
        var transcript = new Transcript(_master);
        await Db.WriteAsync(Pair.Range(0, 2), Into(Distribution.Replicate));
        await transcript.VerifyAsync("DataPool", isFabric: false);
    }

    private static WriteOptions Into(Distribution distribution) =>
        new() { DataPool = new() { DataSource = "pool", Distribution = distribution }, PartitionRows = 2 };

    private static async Task<int> CountAsync(LocalSqlServer server)
    {
        await using var connection = new SqlConnection(server.ConnectionString);
        await connection.OpenAsync();
        return (int)await new SqlCommand("SELECT COUNT(*) FROM dbo.Pair", connection).ExecuteScalarAsync();
    }
}
