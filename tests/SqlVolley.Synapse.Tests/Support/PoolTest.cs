using SynapseSample;

namespace SqlVolley.Synapse.Tests;

/// <summary>One Azurite for all tests, started when the first of them asks.</summary>
public sealed class Emulator : IDisposable
{
    private readonly Lazy<Task<Azurite>> _azurite = new(Azurite.StartAsync);

    public void Dispose()
    {
        if (_azurite is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            _azurite.Value.Result.Dispose();
        }
    }

    internal Task<Azurite> GetAsync()
    {
        const string Lack = "Azurite needs Node.js and npm on the PATH.";
        Assert.True(Azurite.IsAvailable || Environment.GetEnvironmentVariable("CI") != "true", Lack);
        Skip.IfNot(Azurite.IsAvailable, Lack);
        return _azurite.Value;
    }
}

[CollectionDefinition(nameof(PoolTest))]
public sealed class SharedEmulator : ICollectionFixture<Emulator>;

/// <summary>The ways in which rows reach a warehouse.</summary>
public enum Route
{
    CopyInto,
    PolyBase,
    BulkCopy,
    Fabric,
    FabricBulkCopy,
}

/// <summary>Gives each test its own pools and folders, and ends them afterwards.</summary>
[Collection(nameof(PoolTest))]
public abstract class PoolTest(Emulator emulator) : IAsyncLifetime
{
    private readonly List<Pool> _pools = [];

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        foreach (Pool pool in _pools)
        {
            await pool.EndAsync();
        }
    }

    protected static WriteOptions Into(
        string table, SaveMode mode = SaveMode.Append, Reliability level = Reliability.BestEffort) => new()
        {
            Table = table,
            Mode = mode,
            Reliability = level,
            LoadId = level is Reliability.Resumable ? TestDatabase.Unique() : null,
            KeyColumns = mode is SaveMode.Upsert or SaveMode.Sync or SaveMode.Delete ? ["Id"] : null,
            PartitionRows = 4,
        };

    protected static WriteOptions External(Pool pool, string table, SaveMode mode = SaveMode.Overwrite) => Into(table, mode) with
    {
        ExternalTable = new() { DataSource = pool.SourceName, Location = $"{pool.Path}tables/t", CreateIfMissing = true },
    };

    /// <summary>Always a local pool.</summary>
    protected async Task<Pool> LocalAsync(Route route = Route.CopyInto, LocalEngine? engine = null) =>
        Keep(await Pool.StartAsync(await emulator.GetAsync(), route, engine));

    /// <summary>The dedicated pool that the environment names, or else a local one.</summary>
    protected async Task<Pool> AnyAsync(Route route = Route.CopyInto) =>
        route is not (Route.Fabric or Route.FabricBulkCopy) && await Pool.FromEnvironmentAsync(route) is { } real
            ? Keep(real)
            : await LocalAsync(route);

    private Pool Keep(Pool pool)
    {
        _pools.Add(pool);
        return pool;
    }
}
