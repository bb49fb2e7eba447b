using System.Reflection;
using System.Runtime.InteropServices;
using static SqlVolley.Cli.Tests.Processes;

namespace SqlVolley.Cli.Tests;

/// <summary>The tool, packed from what is already built and installed into a temporary folder.</summary>
public sealed class InstalledTool : IAsyncLifetime
{
    private readonly string _folder = Directory.CreateTempSubdirectory("sqlvolley-tool-").FullName;

    public string Package => Assert.Single(Directory.GetFiles(PathOf("feed")));

    public Task<string> RunAsync(params string[] arguments) => FinishAsync(Start(_folder, PathOf("tools/sqlvolley"), arguments));

    public async Task InitializeAsync()
    {
        // Zipping other systems' native libraries would take most of the time.
        string system = OperatingSystem.IsWindows() ? "win" : OperatingSystem.IsMacOS() ? "osx" : "linux";
        await File.WriteAllTextAsync(
            PathOf("trim.targets"),
            $"""
            <Project>
              <Target Name="KeepThisSystem" AfterTargets="ComputeResolvedFilesToPublishList">
                <ItemGroup>
                  <ResolvedFileToPublish Remove="@(ResolvedFileToPublish)"
                    Condition="'%(ResolvedFileToPublish.AssetType)' == 'native'
                      and '%(ResolvedFileToPublish.RuntimeIdentifier)' != '{system}'
                      and '%(ResolvedFileToPublish.RuntimeIdentifier)' != '{system}-{RuntimeInformation.ProcessArchitecture}'" />
                </ItemGroup>
              </Target>
            </Project>
            """);

        string configuration = typeof(Tool).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>().Configuration;
        await FinishAsync(Start(
            _folder, Dotnet, "pack", Path.Combine(SharedData.RepositoryRoot, "src", "SqlVolley.Cli"),
            "--no-build", "-c", configuration, "-m:1", "-nodeReuse:false",
            $"-p:PackageOutputPath={PathOf("feed")}", $"-p:PublishDir={PathOf("publish")}/",
            $"-p:NuspecOutputPath={PathOf("nuspec")}/", $"-p:CustomAfterMicrosoftCommonTargets={PathOf("trim.targets")}"));

        // The tool must come from this feed, and from no other that the machine knows.
        await File.WriteAllTextAsync(
            PathOf("nuget.config"), "<configuration><packageSources><clear /></packageSources></configuration>");
        await FinishAsync(Start(_folder, Dotnet, "tool", "install", "SqlVolley.Cli", "--tool-path", "tools", "--source", "feed"));
    }

    public Task DisposeAsync()
    {
        Directory.Delete(_folder, recursive: true);
        return Task.CompletedTask;
    }

    private string PathOf(string name) => Path.GetFullPath(name, _folder);
}
