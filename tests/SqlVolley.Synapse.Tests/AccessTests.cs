using System.Collections.Concurrent;
using Azure.Core;
using Azure.Storage.Sas;
using Microsoft.Extensions.Logging;

namespace SqlVolley.Synapse.Tests;

public sealed class AccessTests(Emulator emulator) : PoolTest(emulator)
{
    [SkippableTheory]
    [InlineData(StorageSignIn.SharedAccessSignature, "lake.blob.core.windows.net", "'Shared Access Signature'")]
    [InlineData(StorageSignIn.ManagedIdentity, "lake.dfs.core.windows.net", "'Managed Identity')")]
    public async Task Each_sign_in_names_its_own_host(StorageSignIn signIn, string host, string identity)
    {
        Pool pool = await LocalAsync();
        var statements = new ConcurrentQueue<string>();
        pool.Server.StatementReceived += statements.Enqueue;
        SqlConnector db = pool.Connect(storage => Signed(storage, pool, AccountSasPermissions.All) with { PoolSignIn = signIn });

        Assert.Equal(2, (await db.WriteAsync(Pair.Range(0, 2), Into(pool.NewName()))).RowsWritten);

        string copy = Assert.Single(statements, sql => sql.StartsWith("COPY", StringComparison.Ordinal));
        Assert.Contains(host, copy, StringComparison.Ordinal);
        Assert.Contains(identity, copy, StringComparison.Ordinal);
    }

    [SkippableTheory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_token_credential_signs_every_request_and_a_denial_names_the_role(bool mayWrite)
    {
        Pool pool = await LocalAsync();

        // The client sends tokens only over TLS, so this stand-in checks the token and passes the request on with a signature.
        var network = new Network((request, send) =>
        {
            Assert.Equal("Bearer for https://storage.azure.com/.default", request.Headers.Authorization.ToString());
            request.Headers.Authorization = null;
            string signature = pool.Azurite.Sign(
                mayWrite ? AccountSasPermissions.All : AccountSasPermissions.Read | AccountSasPermissions.List);
            string query = $"{signature}&{request.RequestUri.Query.TrimStart('?')}";
            request.RequestUri = new UriBuilder(request.RequestUri) { Scheme = "http", Query = query }.Uri;
            return send();
        });
        SqlConnector db = pool.Connect(
            storage => storage with
            {
                AccountKey = null,
                Credential = DelegatedTokenCredential.Create(
                    (request, _) => new($"for {request.Scopes[0]}", DateTimeOffset.MaxValue)),
                PoolSignIn = StorageSignIn.ManagedIdentity,
                BlobEndpoint = new UriBuilder(storage.BlobEndpoint) { Scheme = "https" }.Uri,
            },
            network);

        Exception error = await Record.ExceptionAsync(() => db.WriteAsync(Pair.Range(0, 2), Into(pool.NewName())));

        Assert.True(
            mayWrite ? error is null : error.Message.Contains("Storage Blob Data Contributor", StringComparison.Ordinal),
            error?.ToString());
    }

    [SkippableTheory]
    [InlineData(Route.CopyInto, "COPY INTO", 6004, "ADMINISTER DATABASE BULK OPERATIONS")]
    [InlineData(Route.CopyInto, "COPY INTO", 105215, "Storage Blob Data Contributor")]
    [InlineData(Route.Fabric, "COPY INTO", 13840, "another Storage.PoolSignIn")]
    [InlineData(Route.CopyInto, "CREATE TABLE", 262, "db_exporter")]
    [InlineData(Route.PolyBase, "CREATE EXTERNAL TABLE", 15247, "db_exporter")]
    [InlineData(Route.PolyBase, "CREATE DATABASE SCOPED", 15247, "CONTROL")]
    public async Task A_denial_by_the_pool_names_the_right_and_no_secret(Route route, string statement, int number, string right)
    {
        Pool pool = await LocalAsync(route);
        var log = new Log();
        pool.Fail(statement, FaultAction.Error(number));

        var error = await Assert.ThrowsAnyAsync<SqlVolleyException>(
            () => pool.Connect(more: options => options.LoggerFactory = log).WriteAsync(Pair.Range(0, 2), Into(pool.NewName())));

        Assert.Contains(right, error.Message, StringComparison.Ordinal);
        Assert.NotEmpty(log.Lines);
        Assert.DoesNotContain(pool.Azurite.Key, error + string.Concat(log.Lines) + pool.Storage, StringComparison.Ordinal);
        await pool.AssertNothingLeftAsync();
    }

    [SkippableFact]
    public async Task A_signature_that_may_not_write_is_explained_and_not_shown()
    {
        Pool pool = await LocalAsync();
        StorageOptions storage = Signed(pool.Storage, pool, AccountSasPermissions.Read | AccountSasPermissions.List);

        var error = await Assert.ThrowsAsync<LoadException>(
            () => pool.Connect(_ => storage).WriteAsync(Pair.Range(0, 2), Into(pool.NewName())));

        Assert.Contains("read, write, delete and list", error.Message, StringComparison.Ordinal);
        Assert.DoesNotContain(storage.SharedAccessSignature.Split("sig=")[1], error.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_cause_that_quotes_a_secret_is_left_out()
    {
        var account = new StorageAccount(new() { SharedAccessSignature = "?sp=r&sig=ab%2Bcd" }, new(), transport: null);

        LakeException error = account.Failure(
            "Incorrect syntax near 'sp=r&sig=ab%2Bcd'.", new IOException("The signature ab+cd is wrong."));

        Assert.Equal(("Incorrect syntax near '***'.", null), (error.Message, error.InnerException));
    }

    [Theory]
    [InlineData("abfss://files@Lake.dfs.core.windows.net/a b/c")]
    [InlineData("wasbs://files@lake.blob.core.windows.net//a b/c/")]
    [InlineData("https://lake.dfs.core.windows.net/files/a%20b/c")]
    public void Every_form_of_a_URL_names_the_same_folder(string url) =>
        Assert.Equal("https://lake.blob.core.windows.net/files/a b/c/", StorageUrl.Parse(url, "It").ToString());

    [Theory]
    [InlineData("https://lake.blob.core.windows.net/files?sig=secret")]
    [InlineData("http://lake.blob.core.windows.net/files/secret")]
    [InlineData("abfss://lake.dfs.core.windows.net/secret")]
    [InlineData("abfss://files@lake.dfs.core.windows.net/../secret")]
    public void A_bad_URL_is_refused_and_not_repeated(string url) =>
        Assert.DoesNotContain(
            "secret", Assert.Throws<SqlVolleyException>(() => StorageUrl.Parse(url, "It")).Message, StringComparison.Ordinal);

    private static StorageOptions Signed(StorageOptions storage, Pool pool, AccountSasPermissions permissions) =>
        storage with { AccountKey = null, SharedAccessSignature = pool.Azurite.Sign(permissions) };

    private sealed class Log : ILoggerFactory, ILogger
    {
        public ConcurrentQueue<string> Lines { get; } = new();

        public ILogger CreateLogger(string categoryName) => this;

        public bool IsEnabled(LogLevel logLevel) => true;

        public IDisposable BeginScope<TState>(TState state) => null;

        void ILogger.Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception exception, Func<TState, Exception, string> formatter) =>
            Lines.Enqueue(formatter(state, exception) + exception);

        public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

        public void Dispose()
        {
        }
    }
}
