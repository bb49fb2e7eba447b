using System.Reflection;
using System.Xml.Linq;

namespace SqlVolley.PackageTests;

/// <summary>
/// The libraries, packed into a temporary feed from what is already built. Nothing is written to the checkout, which other
/// tests are using.
/// </summary>
public sealed class Packages : IAsyncLifetime
{
    private readonly DirectoryInfo _root = Directory.CreateTempSubdirectory("sqlvolley-packages-");

    public static string Checkout { get; } = BuildProperty("RepositoryRoot");

    public static string Configuration { get; } = BuildProperty("Configuration");

    /// <summary>The folder of the packages that builds on this machine have downloaded.</summary>
    public static string PackageCache { get; } = BuildProperty("NuGetPackageRoot");

    /// <summary>The names of the library packages: every project under <c>src</c> that is not a tool.</summary>
    public static IReadOnlyList<string> Libraries { get; } =
    [
        .. Directory.GetDirectories(Path.Combine(Checkout, "src"))
            .SelectMany(folder => Directory.GetFiles(folder, "*.csproj"))
            .Where(project => !XDocument.Load(project).Descendants("PackAsTool").Any())
            .Select(project => Path.GetFileNameWithoutExtension(project)),
    ];

    /// <summary>A version that no cache can hold.</summary>
    public string Version { get; } = $"0.0.1-test{Guid.NewGuid():N}";

    public string Feed => Path.Combine(_root.FullName, "feed");

    /// <summary>Makes a folder outside the checkout, where none of its build settings apply.</summary>
    public string CreateFolder(string name) => _root.CreateSubdirectory(name).FullName;

    public async Task InitializeAsync()
    {
        string folder = CreateFolder("pack");
        IEnumerable<XElement> projects =
            Libraries.Select(name => new XElement("Project", new XAttribute("Path", $"{Checkout}src/{name}/{name}.csproj")));
        new XElement("Solution", projects).Save(Path.Combine(folder, "Libraries.slnx"));

        await Dotnet.BuildAsync(
            folder, "pack", "--no-build", $"-p:NuspecOutputPath={folder}/", $"-p:PackageOutputPath={Feed}",
            $"-p:PackageVersion={Version}");
    }

    public Task DisposeAsync()
    {
        try
        {
            _root.Delete(recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // On Windows the compiler server can still have the generator open.
        }

        return Task.CompletedTask;
    }

    private static string BuildProperty(string name) =>
        typeof(Packages).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(property => property.Key == name).Value;
}
