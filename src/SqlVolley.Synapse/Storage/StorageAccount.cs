using System.Collections.Concurrent;
using Azure;
using Azure.Core.Pipeline;
using Azure.Storage;
using Azure.Storage.Blobs;

namespace SqlVolley.Synapse;

/// <summary>
/// The storage options, checked and copied: how this process and the pool each sign in. It alone holds the secrets.
/// </summary>
internal sealed class StorageAccount
{
    private readonly StorageOptions _options;
    private readonly BlobClientOptions _clientOptions = new();
    private readonly ConcurrentDictionary<string, BlobServiceClient> _clients = new();

    public StorageAccount(StorageOptions options, RetryOptions retry, HttpPipelineTransport? transport)
    {
        _options = options with { SharedAccessSignature = options.SharedAccessSignature?.TrimStart('?') };
        PoolSignIn = options switch
        {
            { PoolSignIn: not StorageSignIn.Auto } => options.PoolSignIn,
            { SharedAccessSignature: not null } => StorageSignIn.SharedAccessSignature,
            { AccountKey: not null } => StorageSignIn.AccountKey,
            _ => StorageSignIn.Caller,
        };
        if (FaultIn(_options) is { } fault)
        {
            throw new ArgumentException(fault, nameof(options));
        }

        Folder = options.Folder is null ? null : StorageUrl.Parse(options.Folder, "Storage.Folder");
        _clientOptions.Transport = transport ?? _clientOptions.Transport;
        _clientOptions.Retry.MaxRetries = retry.MaxRetries;
        _clientOptions.Retry.Delay = retry.Delay;
        _clientOptions.Retry.MaxDelay = retry.MaxDelay;
    }

    public StorageUrl? Folder { get; }

    public string? DataSource => _options.DataSource;

    public StorageMethod Method => _options.Method;

    /// <summary>Whether our credential may go to a location that the database, rather than the caller, has named.</summary>
    public bool MaySignInAt(StorageUrl url) =>
        url.Suffix is "core.windows.net" or "core.usgovcloudapi.net" or "core.chinacloudapi.cn" or "fabric.microsoft.com"
        || Folder?.Suffix == url.Suffix;

    /// <summary>Never <see cref="StorageSignIn.Auto"/>.</summary>
    public StorageSignIn PoolSignIn { get; }

    /// <summary>What the pool signs in with, if that takes a secret.</summary>
    public string? PoolSecret => PoolSignIn switch
    {
        StorageSignIn.SharedAccessSignature => _options.SharedAccessSignature,
        StorageSignIn.AccountKey => _options.AccountKey,
        _ => null,
    };

    /// <summary>What this process must be given when the storage refuses it.</summary>
    public string Advice => _options switch
    {
        { Credential: not null } => "The Credential's identity needs the role Storage Blob Data Contributor on the container, "
            + "or ACLs that give it execute on each parent folder and read, write and execute on this one.",
        { SharedAccessSignature: not null } =>
            "The SharedAccessSignature must be in date, and allow read, write, delete and list.",
        _ => "The AccountKey must be the account's current key, and the account must allow shared key access.",
    };

    public BlobFolder Open(StorageUrl folder) =>
        new(this, _clients.GetOrAdd($"https://{folder.Account}.blob.{folder.Suffix}", Connect, folder.Account)
            .GetBlobContainerClient(folder.Container), folder);

    /// <summary>The text without the key or the signature.</summary>
    public string Redact(string text)
    {
        const string Key = "sig=";
        string? token = _options.SharedAccessSignature;
        string? signature = token?.Split('&').FirstOrDefault(pair => pair.StartsWith(Key, StringComparison.Ordinal))?[Key.Length..];
        string?[] secrets = [token, signature, Uri.UnescapeDataString(signature ?? ""), _options.AccountKey];
        return secrets
            .Where(secret => secret?.Length > 0)
            .Aggregate(text, (rest, secret) => rest.Replace(secret!, "***", StringComparison.Ordinal));
    }

    /// <summary>An error of ours, whose cause is left out if that quotes a secret.</summary>
    public LakeException Failure(string message, Exception cause)
    {
        string account = cause.ToString();
        return new LakeException(Redact(message), Redact(account) == account ? cause : null);
    }

    private static bool IsSet(object? option) => option is not null;

    private static string? FaultIn(StorageOptions options) => options switch
    {
        _ when !Enum.IsDefined(options.PoolSignIn) || !Enum.IsDefined(options.Method) =>
            "Storage.PoolSignIn or Method is not one of its named values.",
        _ when new object?[] { options.Credential, options.SharedAccessSignature, options.AccountKey }.Count(IsSet) != 1 =>
            "Storage needs exactly one of Credential, SharedAccessSignature and AccountKey.",
        { SharedAccessSignature.Length: 0 } => "Storage.SharedAccessSignature is empty.",
        { AccountKey: { } key } when key.Length == 0 || !System.Buffers.Text.Base64.IsValid(key) =>
            "Storage.AccountKey is not a base-64 key.",
        { PoolSignIn: StorageSignIn.SharedAccessSignature, SharedAccessSignature: null }
            or { PoolSignIn: StorageSignIn.AccountKey, AccountKey: null } =>
            $"Storage.PoolSignIn is {options.PoolSignIn}, but none is set.",
        { BlobEndpoint: { } endpoint } when !endpoint.IsAbsoluteUri
            || endpoint.Query.Length > 0 || !(endpoint.Scheme == Uri.UriSchemeHttps || endpoint.IsLoopback) =>
            "Storage.BlobEndpoint must be an https or a loopback URL, with no query.",
        _ => null,
    };

    private BlobServiceClient Connect(string service, string account)
    {
        Uri endpoint = _options.BlobEndpoint ?? new Uri(service);
        return _options switch
        {
            { Credential: { } credential } => new BlobServiceClient(endpoint, credential, _clientOptions),
            { SharedAccessSignature: { } signature } =>
                new BlobServiceClient(endpoint, new AzureSasCredential(signature), _clientOptions),
            _ => new BlobServiceClient(endpoint, new StorageSharedKeyCredential(account, _options.AccountKey), _clientOptions),
        };
    }
}
