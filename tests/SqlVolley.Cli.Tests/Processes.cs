using System.Diagnostics;
using System.Runtime.InteropServices;

namespace SqlVolley.Cli.Tests;

internal static class Processes
{
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);
    public static readonly string Dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    public static Process Start(string folder, string program, params string[] arguments) =>
        Process.Start(new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["DOTNET_ROOT"] = Path.GetFullPath("../../..", RuntimeEnvironment.GetRuntimeDirectory()) },
        });

    /// <summary>Returns the standard output of a process that must succeed.</summary>
    public static async Task<string> FinishAsync(Process process)
    {
        using (process)
        using (var timeout = new CancellationTokenSource(Patience))
        using (timeout.Token.Register(() => process.Kill(entireProcessTree: true)))
        {
            string[] text = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            await process.WaitForExitAsync();
            Assert.True(process.ExitCode == 0, string.Concat(text));
            return text[0];
        }
    }
}
