using System.IO.Compression;

namespace SqlVolley.Cli.Tests;

public sealed class InstalledToolTests(LocalDatabase db, InstalledTool tool) : ToolTest(db), IClassFixture<InstalledTool>
{
    [Fact]
    public void Its_package_carries_its_readme_docs_and_symbols()
    {
        using ZipArchive package = ZipFile.OpenRead(tool.Package);

        Assert.Superset(
            new HashSet<string> { "README.md", "SqlVolley.Cli.xml", "SqlVolley.Cli.pdb", "SqlVolley.pdb" },
            package.Entries.Select(entry => entry.Name).ToHashSet());
    }

    [Fact]
    public async Task It_finds_its_native_Parquet_library()
    {
        await tool.RunAsync("export", PathOf("t.parquet"), "--connection", Db.ConnectionString, "--query", "SELECT 1 AS v");

        using var file = new ParquetSharp.ParquetFileReader(PathOf("t.parquet"));
        Assert.Equal(1, file.FileMetaData.NumRows);
    }

    [SkippableFact]
    public async Task It_loads_the_census_and_scaffolds_a_record_that_reads_it()
    {
        await tool.RunAsync("load", SharedData.Require("census/adult.csv"), "--connection", Db.ConnectionString, "--table", "adult");
        Assert.Equal(
            ["32561|1256257|6179373392|7841|1836"],
            await Db.RowsAsync(
                """
                SELECT COUNT(*), SUM(age), SUM(CAST(fnlwgt AS bigint)),
                    SUM(CASE WHEN Salary = '>50K' THEN 1 ELSE 0 END), SUM(CASE WHEN workclass = '?' THEN 1 ELSE 0 END)
                FROM adult
                """));

        string record = await tool.RunAsync("scaffold", "--connection", Db.ConnectionString, "--table", "adult");
        List<object> adults = (await Compiler.ReadAsync(Db.Connector, record))["Adult"];
        Assert.Equal(1_256_257, adults.Sum(adult => (int)adult.GetType().GetProperty("Age").GetValue(adult)));
    }
}
