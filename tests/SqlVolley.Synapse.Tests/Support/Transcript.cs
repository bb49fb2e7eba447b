using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace SqlVolley.Synapse.Tests;

/// <summary>The statements that a server receives from now on, each once, with what is random in them replaced.</summary>
internal sealed partial class Transcript
{
    private readonly ConcurrentQueue<string> _received = new();
    private readonly string _key;

    public Transcript(LocalSqlServer server, string key = "no key")
    {
        server.StatementReceived += _received.Enqueue;
        _key = key;
    }

    public string[] Statements =>
    [
        .. _received
            .Where(sql => !sql.StartsWith("insert bulk", StringComparison.Ordinal))
            .Where(sql => !sql.Contains("FMTONLY", StringComparison.Ordinal))
            .Select(sql => TestSchema.Replace(Token.Replace(sql.Replace(_key, "KEY", StringComparison.Ordinal), "ID"), "s"))
            .Distinct(),
    ];

    [GeneratedRegex("[0-9a-f]{32}")]
    private static partial Regex Token { get; }

    [GeneratedRegex("s_[0-9a-f]{16}")]
    private static partial Regex TestSchema { get; }

    public Task VerifyAsync(string name, bool isFabric) => VerifyAsync(name, isFabric, Statements);

    /// <summary>Checks that Microsoft's parser takes each statement, and compares them with the snapshot.</summary>
    public static async Task VerifyAsync(string name, bool isFabric, string[] statements, string unparsed = null)
    {
        TSqlParser parser = isFabric ? new TSqlFabricDWParser(true) : new TSql170Parser(true);
        Assert.All(statements.Where(sql => unparsed is null || !sql.Contains(unparsed, StringComparison.Ordinal)), sql =>
        {
            parser.Parse(new StringReader(sql), out IList<ParseError> errors);
            Assert.Empty(errors.Select(error => error.Message));
        });
        await Verify(string.Join("\nGO\n", statements), "sql").UseDirectory("../Snapshots").UseFileName(name).DisableDiff();
    }
}
