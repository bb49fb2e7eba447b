using Azure.Core;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace SqlVolley.SignInTests;

public sealed class HostingTests : ServerTest
{
    [Fact]
    public async Task The_default_connector_is_a_singleton_that_is_bound_from_configuration_and_logs_through_the_host()
    {
        await StartAsync();
        var log = new LogRecorder();
        HostApplicationBuilder builder =
            Builder($"Sql:ConnectionString={Address}", "Sql:User=sa", $"Sql:Password={Password}", "Sql:AccessToken=");
        builder.Logging.AddProvider(log).SetMinimumLevel(LogLevel.Debug);
        builder.Services.AddSqlVolley(builder.Configuration.GetSection("Sql"));
        using IHost host = builder.Build();

        await host.StartAsync();
        Assert.Equal(0, Logins);

        await AssertLoadsAsync(host.Services.GetRequiredService<SqlConnector>());
        Assert.Same(host.Services.GetRequiredService<SqlConnector>(), host.Services.GetRequiredService<SqlConnector>());
        Assert.Contains("LoadFinished", log.Events);
    }

    [Fact]
    public async Task Named_connectors_have_their_own_options_which_may_come_from_other_services()
    {
        var credential = new TestCredential(TimeSpan.FromHours(1));
        await StartAsync(new LocalSqlServerOptions { ValidateAccessToken = credential.IsValid });
        HostApplicationBuilder builder = Builder($"ConnectionStrings:Sales={Server.ConnectionString}");
        builder.Services.AddSingleton<TokenCredential>(credential);
        builder.Services.AddKeyedSqlVolley("sales", builder.Configuration.GetSection("ConnectionStrings:Sales"));
        builder.Services.AddKeyedSqlVolley("pool", Address)
            .Configure<TokenCredential>((options, identity) => options.Credential = identity);
        using IHost host = builder.Build();
        await host.StartAsync();

        await AssertLoadsAsync(host.Services.GetRequiredKeyedService<SqlConnector>("sales"));
        Assert.Empty(credential.Requests);
        await AssertLoadsAsync(host.Services.GetRequiredKeyedService<SqlConnector>("pool"));
        Assert.NotEmpty(credential.Requests);
        Assert.Null(host.Services.GetService<SqlConnector>());
    }

    [Fact]
    public void Nested_keys_are_bound_over_what_code_has_set()
    {
        string keytab = typeof(HostingTests).Assembly.Location;
        HostApplicationBuilder builder = Builder(
            "Dialect=Fabric", "Retry:MaxRetries=2", "Kerberos:Principal=me", $"Kerberos:Keytab={keytab}",
            "Storage:Folder=abfss://c@a.invalid/f", "Storage:DataSource=lake", "Storage:AccountKey=a2V5",
            "Storage:PoolSignIn=ManagedIdentity", "Storage:Method=PolyBase", "Storage:BlobEndpoint=http://127.0.0.1:1/");
        builder.Services.AddSqlVolley(options =>
            (options.ConnectionString, options.Retry.Delay) = ("Server=s", TimeSpan.FromSeconds(9)));
        builder.Services.AddSqlVolley(builder.Configuration);
        using IHost host = builder.Build();

        var bound = new ConnectorOptions();
        foreach (IConfigureOptions<ConnectorOptions> step in host.Services.GetServices<IConfigureOptions<ConnectorOptions>>())
        {
            step.Configure(bound);
        }

        Assert.Equal(("Server=s", SqlDialect.Fabric), (bound.ConnectionString, bound.Dialect));
        Assert.Equal(new RetryOptions { MaxRetries = 2, Delay = TimeSpan.FromSeconds(9) }, bound.Retry);
        Assert.Equal(new KerberosOptions { Principal = "me", Keytab = keytab }, bound.Kerberos);
        Assert.Equal(
            new StorageOptions
            {
                Folder = "abfss://c@a.invalid/f",
                DataSource = "lake",
                AccountKey = "a2V5",
                PoolSignIn = StorageSignIn.ManagedIdentity,
                Method = StorageMethod.PolyBase,
                BlobEndpoint = new Uri("http://127.0.0.1:1/"),
            },
            bound.Storage);
    }

    [Theory]
    [InlineData("connector 'sales' has invalid options: ConnectionString is empty", "Other:Key=1")]
    [InlineData("A password needs User", "Sql:ConnectionString=Server=s", "Sql:Password=hunter2")]
    [InlineData("MaxRetries", "Sql:ConnectionString=Server=s", "Sql:Retry:MaxRetries=-1")]
    [InlineData(
        "cannot read its keytab", "Sql:ConnectionString=Server=s", "Sql:Kerberos:Principal=me", "Sql:Kerberos:Keytab=missing")]
    [InlineData("'Pasword'", "Sql:ConnectionString=Server=s", "Sql:Pasword=hunter2")]
    [InlineData("'Retries'", "Sql:ConnectionString=Server=s", "Sql:Retry:Retries=1")]
    [InlineData("Sql:Retry:Delay", "Sql:ConnectionString=Server=s", "Sql:Retry:Delay=soon")]
    public async Task Bad_settings_stop_the_host_from_starting(string cause, params string[] settings)
    {
        HostApplicationBuilder builder = Builder(settings);
        builder.Services.AddKeyedSqlVolley("sales", builder.Configuration.GetSection("Sql"));
        using IHost host = builder.Build();

        Exception error = await Assert.ThrowsAnyAsync<Exception>(() => host.StartAsync());

        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", error.ToString(), StringComparison.Ordinal);
    }

    private static HostApplicationBuilder Builder(params string[] settings)
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Configuration.AddInMemoryCollection(
            settings.Select(setting => setting.Split('=', 2)).Select(parts => KeyValuePair.Create(parts[0], parts[1])));
        return builder;
    }
}
