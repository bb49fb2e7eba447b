using System.CommandLine;
using System.Text.Json;

namespace SqlVolley.Cli.Tests;

/// <summary>What scripts depend on. A release may add to it, and never takes from it.</summary>
public sealed class CompatibilityTests(LocalDatabase db) : ToolTest(db)
{
    [Fact]
    public void The_flags_choices_and_exit_codes_are_the_recorded_ones()
    {
        string record = Path.Combine(SharedData.RepositoryRoot, "tests", "SqlVolley.Cli.Tests", "CommandLine.txt");
        IEnumerable<string> actual = Tool.Commands()
            .SelectMany(command => command.Options.Select(flag => $"{command.Name} {flag.Name} {ValuesOf(flag)}".TrimEnd()))
            .Concat(Enum.GetValues<ExitCode>().Select(code => $"exit {(int)code} {code}"));

        string[] changes =
        [
            .. File.ReadLines(record).Except(actual).Select(line => $"gone: {line}"),
            .. actual.Except(File.ReadLines(record)).Select(line => $"unrecorded: {line}"),
        ];

        Assert.True(changes is [], string.Join('\n', changes));
    }

    [Theory]
    [InlineData("load FILE", "table rowsWritten rowsInserted rowsUpdated rowsDeleted rowsSkipped rowsRejected seconds notes")]
    [InlineData("load FILE --dry-run", "plan notes")]
    [InlineData("export FILE", "file format rows seconds notes")]
    [InlineData("scaffold", "records notes")]
    public async Task The_JSON_keys_are_the_documented_ones(string line, string keys)
    {
        string[] command = [.. Words(line).Select(word => word == "FILE" ? Save("id\n1\n") : word)];

        JsonElement result = (await OkAsync([.. command, "--table", await Db.TableAsync("id int"), "--json", "--quiet"])).Json;

        Assert.Equal(Words(keys), result.EnumerateObject().Select(key => key.Name));
    }

    private static string ValuesOf(Option flag) => Nullable.GetUnderlyingType(flag.ValueType) is { IsEnum: true } choices
        ? string.Join('|', Enum.GetNames(choices).Select(JsonNamingPolicy.KebabCaseLower.ConvertName))
        : flag.HelpName;
}
