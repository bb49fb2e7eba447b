extern alias generator;

using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using SqlVolley.TestSupport;

namespace SqlVolley.Docs.Tests;

public sealed partial class DocumentationTests
{
    private static readonly SyntaxTree Surroundings =
        CSharpSyntaxTree.ParseText(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Surroundings.cs")));

    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
            .Where(path => !Path.GetFileName(path).StartsWith("SqlVolley.Generators", StringComparison.Ordinal))
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static TheoryData<string> Pages =>
    [
        "README.md",
        "CONTRIBUTING.md",
        .. Directory.GetFiles(Path.Combine(SharedData.RepositoryRoot, "docs"), "*.md")
            .Select(path => $"docs/{Path.GetFileName(path)}"),
    ];

    [GeneratedRegex(@"^```csharp\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Example { get; }

    [GeneratedRegex(@"^ *```.*?\n.*?^ *```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block { get; }

    [GeneratedRegex(@"\]\((?!https?:)(?<file>[^)#]*)#?(?<heading>[^)]*)")]
    private static partial Regex Link { get; }

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_example_compiles_and_every_link_leads_somewhere(string page)
    {
        string path = Path.Combine(SharedData.RepositoryRoot, page);
        string text = File.ReadAllText(path);

        Assert.Empty(Example.Matches(text).SelectMany(example => Errors(example.Groups[1].Value)).ToList());

        // C# under another label, or indented, would go uncompiled.
        Assert.All(Block.Matches(text), block => Assert.Matches(@"^(```csharp| *```(sh|sql|xml|json|yaml|ini)?)\n", block.Value));
        Assert.All(Link.Matches(text), link =>
        {
            (string file, string heading) = (link.Groups["file"].Value, link.Groups["heading"].Value);
            string target = file == "" ? path : Path.Combine(Path.GetDirectoryName(path), file);
            Assert.True(Path.Exists(target) && (heading == "" || Anchors(target).Contains(heading)), link.Value);
        });
    }

    [Fact]
    public void A_wrong_example_would_be_noticed() =>
        Assert.Contains("Overwirte", Assert.Single(Errors("var mode = SaveMode.Overwirte;")), StringComparison.Ordinal);

    private static IEnumerable<string> Anchors(string page) => File.ReadLines(page)
        .Where(line => line.StartsWith('#'))
        .Select(line => string.Concat(line.ToLowerInvariant().Where(c => char.IsLetterOrDigit(c) || c is ' ' or '-' or '_')))
        .Select(words => words.Trim().Replace(' ', '-'));

    private static IEnumerable<string> Errors(string example)
    {
        SyntaxTree program = CSharpSyntaxTree.ParseText(example);
        bool hasStatements = program.GetCompilationUnitRoot().Members.Any(member => member.IsKind(SyntaxKind.GlobalStatement));
        var options = new CSharpCompilationOptions(
            hasStatements ? OutputKind.ConsoleApplication : OutputKind.DynamicallyLinkedLibrary);
        CSharpGeneratorDriver.Create(new generator::SqlVolley.Generators.SqlTableGenerator()).RunGeneratorsAndUpdateCompilation(
            CSharpCompilation.Create("Example", [program, Surroundings], References, options),
            out Compilation compilation,
            out var problems);
        return problems.Concat(compilation.GetDiagnostics())
            .Where(problem => problem.Severity is DiagnosticSeverity.Error)
            .Select(problem => problem.ToString());
    }
}
