using System.Diagnostics;
using static SqlVolley.Cli.Tests.Processes;

namespace SqlVolley.Cli.Tests;

public sealed class InterruptTests(LocalDatabase db) : ToolTest(db)
{
    [SkippableFact]
    public async Task Ctrl_C_leaves_the_old_rows_and_no_staging_table()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no kill command.");
        string table = await Db.TableAsync("v nvarchar(200)", "'old'");
        var isSending = new TaskCompletionSource();
        Db.Server.StatementReceived += sql =>
            _ = sql.StartsWith("insert bulk", StringComparison.OrdinalIgnoreCase) && isSending.TrySetResult();

        // A test run that is a shell's background job ignores SIGINT, and the tool would inherit that.
        string[] signals = OperatingSystem.IsLinux() ? ["--default-signal=INT"] : [];
        string[] launcher = [.. signals, $"SQLVOLLEY_CONNECTION={Db.ConnectionString}", Dotnet];
        string[] load = ["load", "-", "--table", table, "--mode", "overwrite", "--partition-rows", "1000", "--quiet"];

        // Standard input stays open, so the signal finds the tool waiting for more.
        using Process tool = Start(Folder, "env", [.. launcher, typeof(Tool).Assembly.Location, .. load]);
        await tool.StandardInput.WriteAsync("v\n" + string.Concat(Enumerable.Repeat(new string('x', 199) + "\n", 10_000)));
        await isSending.Task.WaitAsync(Patience);
        Assert.NotEmpty(await Db.StagingTablesAsync());
        await FinishAsync(Start(Folder, "sh", "-c", $"kill -INT {tool.Id}"));

        Assert.Equal("error: Interrupted.", (await tool.StandardError.ReadToEndAsync().WaitAsync(Patience)).Trim());
        await tool.WaitForExitAsync();
        Assert.Equal(130, tool.ExitCode);
        Assert.Equal(["old"], await RowsOfAsync(table));
        Assert.Empty(await Db.StagingTablesAsync());
        await Db.AssertNoOpenTransactionAsync();
    }
}
