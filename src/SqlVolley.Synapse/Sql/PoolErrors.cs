using System.Text.RegularExpressions;
using Microsoft.Data.SqlClient;
using SqlVolley.Connections;

namespace SqlVolley.Synapse;

/// <summary>Says which right a pool's refusal calls for, and keeps out any secret that the pool quoted back.</summary>
internal static partial class PoolErrors
{
    public const string CopyRights = "COPY INTO needs INSERT and ADMINISTER DATABASE BULK OPERATIONS.";
    public const string ExternalRights =
        "External tables need the role db_exporter, and CETAS needs ADMINISTER DATABASE BULK OPERATIONS too.";
    public const string SourceRights =
        "Creating a data source and its credential needs CONTROL on the database, and a master key. "
        + "With the role db_exporter alone, name a DataSource that exists.";

    private const int NoStorageToken = 13840;

    private static ReadOnlySpan<int> DatabaseDenials =>
    [
        SqlErrors.PermissionDenied, 262, 4834, 6004, 15247, // On an object, on the database, of bulk loads; two general ones.
        2760, 15151, // A schema or another object is missing or hidden.
        15581, // There is no master key.
    ];

    private static ReadOnlySpan<int> StorageDenials =>
    [
        13807, 13822, // A serverless pool or Fabric cannot list a folder, or open a file.
        105215, // COPY INTO on a dedicated pool cannot reach its location.
    ];

    /// <summary>
    /// PolyBase passes on the storage's own answer, under several numbers. A status must stand as a word, or the digits of a
    /// random folder name could pass for it.
    /// </summary>
    [GeneratedRegex(
        @"\b(403|AuthorizationPermissionMismatch|AuthorizationFailure|AccessDenied"
        + @"|not authorized|cannot be listed|Access is denied)\b")]
    private static partial Regex QuotedDenial { get; }

    public static async Task GuardAsync(StorageAccount account, string rights, Func<Task> statement)
    {
        try
        {
            await statement().ConfigureAwait(false);
        }
        catch (SqlException error) when (AdviceOn(error, account.PoolSignIn, rights) is var advice
            && (advice is not null || account.Redact(error.Message) != error.Message))
        {
            throw account.Failure($"{SqlErrors.WithoutValues(error)} {advice}".TrimEnd(), error);
        }
    }

    private static string? AdviceOn(SqlException error, StorageSignIn signIn, string rights) => error switch
    {
        _ when SqlErrors.Has(error, DatabaseDenials) => rights,
        _ when SqlErrors.IsTransient(error) => null,
        _ when SqlErrors.Has(error, NoStorageToken) =>
            "Fabric got no token with which to sign in to the storage. Choose another Storage.PoolSignIn.",
        _ when SqlErrors.Has(error, StorageDenials) || QuotedDenial.IsMatch(error.Message) => StorageRights(signIn),
        _ => null,
    };

    private static string StorageRights(StorageSignIn signIn) => signIn switch
    {
        StorageSignIn.ManagedIdentity =>
            "The workspace's managed identity needs the role Storage Blob Data Contributor on the container.",
        StorageSignIn.Caller =>
            "The Entra user of the connection, or the data source's identity, needs the role Storage Blob Data Contributor "
            + "on the container. For a SQL login, set Storage.PoolSignIn.",
        _ => "The pool must be able to reach the account with its key or signature. "
            + "Behind a virtual network, only the managed identity can, with the role Storage Blob Data Contributor.",
    };
}
