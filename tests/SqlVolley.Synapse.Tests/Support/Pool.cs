using Azure.Core.Pipeline;
using Azure.Storage;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using SynapseSample;

namespace SqlVolley.Synapse.Tests;

/// <summary>A warehouse, with a schema and a storage folder that no other test uses.</summary>
public sealed class Pool : TestDatabase
{
    private readonly string _connectionString;
    private readonly Route _route;
    private readonly BlobContainerClient _container;
    private int _tables;

    private Pool(string connectionString, Route route, StorageOptions storage, BlobContainerClient container)
    {
        (_connectionString, _route, _container) = (connectionString, route, container);
        Storage = storage with
        {
            Folder = $"{storage.Folder.TrimEnd('/')}/{Schema}",
            Method = route is Route.PolyBase ? StorageMethod.PolyBase : StorageMethod.CopyInto,
        };
        Path = StorageUrl.Parse(Storage.Folder, "The test folder").Path;
    }

    /// <summary>Null for a real pool.</summary>
    public LocalSqlServer Server { get; private init; }

    public StorageOptions Storage { get; }

    /// <summary>The folder, from its container down.</summary>
    public string Path { get; }

    public string Schema { get; } = $"s_{Unique()}";

    public string SourceName => $"{Schema}_source";

    public SqlConnector Db => field ??= Connect();

    internal Azurite Azurite { get; private init; }

    protected override string ExternalServer => _connectionString;

    public SqlConnector Connect(
        Func<StorageOptions, StorageOptions> change = null, HttpMessageHandler network = null, Action<ConnectorOptions> more = null)
    {
        var options = new ConnectorOptions
        {
            ConnectionString = _connectionString,
            Retry = Server is null ? new() : new() { Delay = TimeSpan.Zero, MaxRetries = 3 },
            Storage = _route is Route.BulkCopy or Route.FabricBulkCopy ? null : change?.Invoke(Storage) ?? Storage,
        };
        more?.Invoke(options);
        return new SqlConnector(network is null ? options.UseSynapse() : Lake.Through(new HttpClientTransport(network), options));
    }

    public string NewName() => $"{Schema}.t{++_tables}";

    public async Task<string> HeapAsync(string columns)
    {
        string table = NewName();
        await ExecuteAsync(
            $"CREATE TABLE {table} ({columns}){(_route is Route.Fabric or Route.FabricBulkCopy ? "" : " WITH (HEAP)")}");
        return table;
    }

    /// <summary>A table of pairs, filled without the SDK.</summary>
    public async Task<string> PairsAsync(int first, int count)
    {
        string table = await HeapAsync(Pair.Columns);
        IEnumerable<string> inserts = Pair.Range(first, count).Select(pair => $"INSERT INTO {table} VALUES ({pair.Id}, {pair.V});");
        await ExecuteAsync($"{string.Concat(inserts)}SELECT 1");
        return table;
    }

    /// <summary>The files of the test's folder, or those whose names in the container start in another way.</summary>
    public async Task<List<string>> FilesAsync(string prefix = null)
    {
        prefix ??= Path;
        return await _container.GetBlobsAsync(BlobTraits.None, BlobStates.None, prefix, default)
            .Where(blob => blob.Properties.ContentLength > 0)
            .Select(blob => blob.Name[prefix.Length..])
            .ToListAsync();
    }

    public BlobClient File(string name) => _container.GetBlobClient(Path + name);

    /// <summary>Fails the next statement that holds some text.</summary>
    public Fault Fail(string text, FaultAction action)
    {
        var fault = new Fault(FaultPoint.Statement, action) { When = sql => sql.Contains(text, StringComparison.Ordinal) };
        Server.Faults.Add(fault);
        return fault;
    }

    public async Task AssertNothingLeftAsync(int files = 0)
    {
        Assert.Equal(files, (await FilesAsync()).Count);
        Assert.Empty(await StagingTablesAsync(Schema));
        if (_route is not (Route.Fabric or Route.FabricBulkCopy))
        {
            Assert.Empty(await RowsAsync("SELECT name FROM sys.external_tables WHERE name LIKE 'sqlvolley_files%'"));
            Assert.Empty(await RowsAsync("SELECT name FROM sys.external_data_sources WHERE name LIKE 'sqlvolley_files%'"));
            Assert.Empty(await RowsAsync("SELECT name FROM sys.database_scoped_credentials WHERE name LIKE 'sqlvolley_files%'"));
        }
    }

    public async Task EndAsync()
    {
        if (Server is not null)
        {
            await Server.DisposeAsync();
            return;
        }

        List<string> tables = await RowsAsync($"SELECT name, is_external FROM sys.tables WHERE schema_id = SCHEMA_ID('{Schema}')");
        foreach (string[] table in tables.Select(row => row.Split('|')))
        {
            await ExecuteAsync($"DROP {(bool.Parse(table[1]) ? "EXTERNAL " : "")}TABLE {Schema}.[{table[0]}]");
        }

        await ExecuteAsync($"IF OBJECT_ID('{Schema}.v') IS NOT NULL DROP VIEW {Schema}.v");
        await ExecuteAsync(
            $"{Writing.ExternalDrops.DataSource(SourceName)}; {Writing.ExternalDrops.Credential(SourceName)}; DROP SCHEMA {Schema}");
        foreach (string file in await FilesAsync())
        {
            await File(file).DeleteAsync();
        }
    }

    internal static async Task<Pool> StartAsync(Azurite azurite, Route route, LocalEngine? engine)
    {
        engine ??= route is Route.Fabric or Route.FabricBulkCopy ? LocalEngine.FabricWarehouse : LocalEngine.SynapseDedicated;
        LocalSqlServer server = await LocalSqlServer.StartAsync(
            new() { Engine = engine.Value, StorageEndpoints = azurite.StorageEndpoints });
        var storage = new StorageOptions
        {
            Folder = $"abfss://{Azurite.Container}@{Azurite.Account}.dfs.core.windows.net",
            AccountKey = azurite.Key,
            BlobEndpoint = azurite.Endpoint,
        };
        var pool = new Pool(server.ConnectionString, route, storage, azurite.Files) { Server = server, Azurite = azurite };
        await pool.OpenSchemaAsync();
        if (engine is LocalEngine.SynapseDedicated or LocalEngine.SynapseServerless)
        {
            await pool.ExecuteAsync("CREATE MASTER KEY");
        }

        return pool;
    }

    internal static async Task<Pool> FromEnvironmentAsync(Route route)
    {
        if (Environment.GetEnvironmentVariable("SQLVOLLEY_TEST_STORAGE") is not { Length: > 0 } folder)
        {
            return null;
        }

        string key = Environment.GetEnvironmentVariable("SQLVOLLEY_TEST_STORAGE_KEY");
        var url = StorageUrl.Parse(folder, "SQLVOLLEY_TEST_STORAGE");
        var container = new BlobContainerClient(
            new Uri(url.Root.ToString().TrimEnd('/')), new StorageSharedKeyCredential(url.Account, key));
        string connectionString = Environment.GetEnvironmentVariable("SQLVOLLEY_TEST_CONNECTION");
        var pool = new Pool(connectionString, route, new() { Folder = folder, AccountKey = key }, container);
        await pool.OpenSchemaAsync();
        return pool;
    }

    private async Task OpenSchemaAsync()
    {
        await InitializeAsync();
        await ExecuteAsync($"CREATE SCHEMA {Schema}");
    }
}
