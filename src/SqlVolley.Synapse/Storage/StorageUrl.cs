using System.Text.RegularExpressions;

namespace SqlVolley.Synapse;

/// <summary>A folder in ADLS Gen2 or Blob storage. One account has two hosts, and each way to sign in wants its own.</summary>
/// <param name="Account">The account's name.</param>
/// <param name="Suffix">The rest of the host after <c>dfs</c> or <c>blob</c>, which differs between clouds.</param>
/// <param name="Container">The container.</param>
/// <param name="Path">The folder, unescaped: empty, or ending in a slash.</param>
/// <param name="IsDfs">Whether it was given with the Data Lake host.</param>
internal sealed partial record StorageUrl(string Account, string Suffix, string Container, string Path, bool IsDfs)
{
    private const string Host = @"(?<account>[a-z0-9-]+)\.(?<service>dfs|blob)\.(?<suffix>[a-z0-9.-]+)";

    [GeneratedRegex(
        $@"\A(?:(?:abfss?|wasbs?)://(?<container>[\w$-]+)@{Host}|https://{Host}/(?<container>[\w$-]+))(?:/(?<path>[^?#]*))?\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Pattern { get; }

    /// <summary>The whole container. A PolyBase data source is documented to name no folder within one.</summary>
    public StorageUrl Root => this with { Path = "" };

    /// <param name="text">The URL. No message repeats it, since it may have a signature in it.</param>
    /// <param name="what">What to call it in a message.</param>
    public static StorageUrl Parse(string text, string what)
    {
        Match match = Pattern.Match(text);
        string Part(string name) => match.Groups[name].Value;
        return match.Success
            ? new StorageUrl(
                    Part("account").ToLowerInvariant(),
                    Part("suffix").ToLowerInvariant(),
                    Part("container"),
                    "",
                    Part("service").Equals("dfs", StringComparison.OrdinalIgnoreCase))
                .Child(Uri.UnescapeDataString(Part("path")))
            : throw new SqlVolleyException(
                $"{what} must be like abfss://container@account.dfs.core.windows.net/folder, or its wasbs:// or https:// form, "
                + "with no query. A signature goes in SharedAccessSignature.");
    }

    /// <summary>Whether a pool passes over a file or a folder of this name.</summary>
    public static bool IsHidden(string name) => name is ['_' or '.', ..];

    /// <summary>A folder that we may write to.</summary>
    public StorageUrl Child(string path) =>
        Array.Find(path.Split('/'), segment => segment is "." or ".." || segment.AsSpan().ContainsAny("*?#%\\")) is { } bad
            ? throw new SqlVolleyException($"'{bad}' cannot be the name of a folder for Parquet files.")
            : Descend(path);

    /// <summary>A folder that someone else has named, whatever its name is.</summary>
    public StorageUrl Descend(string path) => this with
    {
        Path = Path + string.Concat(path.Split('/', StringSplitOptions.RemoveEmptyEntries).Select(segment => segment + '/')),
    };

    public bool IsInAccountOf(StorageUrl other) => (Account, Suffix) == (other.Account, other.Suffix);

    /// <summary>The path from a folder down to this one, or null if this one is not inside it.</summary>
    public string? PathFrom(StorageUrl folder) =>
        IsInAccountOf(folder) && Container == folder.Container && Path.StartsWith(folder.Path, StringComparison.Ordinal)
            ? Path[folder.Path.Length..]
            : null;

    /// <summary>The form that COPY INTO takes.</summary>
    public string ToHttps(bool dfs) => $"https://{Account}.{(dfs ? "dfs" : "blob")}.{Suffix}/{Container}/{Path}";

    /// <summary>The form that an external data source takes.</summary>
    public string ToHadoop(bool dfs) =>
        $"{(dfs ? "abfss" : "wasbs")}://{Container}@{Account}.{(dfs ? "dfs" : "blob")}.{Suffix}/{Path}".TrimEnd('/');

    /// <summary>One spelling for all the ways to write the same folder.</summary>
    public override string ToString() => ToHttps(dfs: false);
}
