using System.Data.Common;
using Azure.Core.Pipeline;
using SqlVolley.Connections;
using SqlVolley.Reading;
using SqlVolley.Reading.Execution;
using SqlVolley.Writing;

namespace SqlVolley.Synapse;

/// <summary>One connector's way to its storage. It hands each kind of work to its own class.</summary>
internal sealed class Lake : ILake
{
    private Lake(SqlConnector connector, HttpPipelineTransport? transport)
    {
        Connector = connector;
        Account = new StorageAccount(
            connector.Options.Storage
                ?? throw new SqlVolleyException("Set Storage in the ConnectorOptions, with a way to sign in to it."),
            connector.Options.Retry,
            transport);
    }

    public SqlConnector Connector { get; }

    public StorageAccount Account { get; }

    /// <summary>Gives each connector that is made from the options its lake.</summary>
    /// <param name="transport">What carries the storage requests, if not the Azure client's own.</param>
    /// <param name="options">The options, which are returned.</param>
    public static ConnectorOptions Through(HttpPipelineTransport? transport, ConnectorOptions options)
    {
        options.OpenLake = connector => new Lake(connector, transport);
        return options;
    }

    public async Task<string> FindFolderAsync(
        Session session, ExternalTableOptions? external, CancellationToken cancellationToken)
    {
        var objects = new ExternalObjects(session, Account);
        if (external is not null)
        {
            return (await objects.FindTableSourceAsync(external, cancellationToken).ConfigureAwait(false)).ToString();
        }

        if (Account.Method is StorageMethod.PolyBase)
        {
            objects.CheckPolyBase();
        }

        return (await objects.FindStagingFolderAsync(cancellationToken).ConfigureAwait(false)).ToString();
    }

    public async Task<IStagedFiles> OpenAsync(Session session, string attempt, CancellationToken cancellationToken)
    {
        var objects = new ExternalObjects(session, Account);
        StorageUrl folder = await session.RetryAsync(() => objects.FindStagingFolderAsync(cancellationToken), cancellationToken)
            .ConfigureAwait(false);
        return new StagedFiles(Account, folder, attempt, Connector.Logger);
    }

    public Task<Published> LoadExternalTableAsync(LoadContext context, CancellationToken cancellationToken) =>
        new ExternalTableLoad(context, Account).RunAsync(cancellationToken);

    public IAsyncEnumerable<TChunk> ExportAsync<TChunk>(
        ReadRequest request, Func<DbDataReader, IChunkBuilder<TChunk>> bind, CancellationToken cancellationToken) =>
        new CetasRead(this, request).ChunksAsync(bind, cancellationToken);
}
