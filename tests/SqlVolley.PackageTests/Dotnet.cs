using System.Diagnostics;

namespace SqlVolley.PackageTests;

/// <summary>Runs the <c>dotnet</c> command.</summary>
internal static class Dotnet
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    /// <summary>
    /// Builds or packs. The checkout's own build has run the analyzers and the audit; source generators still run. A node that
    /// stayed for reuse would hold the output open.
    /// </summary>
    public static Task BuildAsync(string directory, params string[] arguments) =>
        RunAsync(
            directory,
            [.. arguments, "-c", Packages.Configuration, "-p:RunAnalyzers=false", "-p:NuGetAudit=false", "-m:1", "-nodeReuse:false"]);

    /// <summary>Returns what the command printed, and fails the test if the command fails.</summary>
    public static async Task<string> RunAsync(string directory, params string[] arguments)
    {
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", arguments)
        {
            WorkingDirectory = directory,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using Process process = Process.Start(start)!;
        using var timeout = new CancellationTokenSource(Patience);
        using CancellationTokenRegistration kill = timeout.Token.Register(() => process.Kill(entireProcessTree: true));

        string output = string.Concat(
            await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync()));
        await process.WaitForExitAsync();
        Assert.True(process.ExitCode == 0, $"dotnet {string.Join(' ', arguments)} exited with {process.ExitCode}:\n{output}");
        return output;
    }
}
