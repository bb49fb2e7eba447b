using static SqlVolley.Hosting.ConnectorSettings;

namespace SqlVolley.Hosting;

/// <summary>The storage options that text can hold.</summary>
internal sealed class StorageSettings
{
    public string? Folder { get; set; }

    public string? DataSource { get; set; }

    public string? SharedAccessSignature { get; set; }

    public string? AccountKey { get; set; }

    public StorageSignIn? PoolSignIn { get; set; }

    public StorageMethod? Method { get; set; }

    public Uri? BlobEndpoint { get; set; }

    public void CopyTo(StorageOptions storage)
    {
        storage.Folder = Given(Folder) ?? storage.Folder;
        storage.DataSource = Given(DataSource) ?? storage.DataSource;
        storage.SharedAccessSignature = Given(SharedAccessSignature) ?? storage.SharedAccessSignature;
        storage.AccountKey = Given(AccountKey) ?? storage.AccountKey;
        storage.PoolSignIn = PoolSignIn ?? storage.PoolSignIn;
        storage.Method = Method ?? storage.Method;
        storage.BlobEndpoint = BlobEndpoint ?? storage.BlobEndpoint;
    }
}
