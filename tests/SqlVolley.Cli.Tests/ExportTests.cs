namespace SqlVolley.Cli.Tests;

public sealed class ExportTests(LocalDatabase db) : ToolTest(db)
{
    private const string RareTypes =
        "id int, clock datetime2(7), instant datetimeoffset(7), legacy datetime, "
        + "x xml, j json, v vector(2), t text, n ntext, i image, s nvarchar(20)";

    private static readonly string[] RareRows =
    [
        "1, '0001-01-01 00:00:00.0000001', '0001-01-01 00:00:00.0000001 -14:00', '1753-01-01 00:00:00.003', '<a>1</a>', '{\"a\":1}', "
            + "'[1.5,-2]', '=1+1', N'a\r\nb', 0x, ' \"q\" '",
        "2, '9999-12-31 23:59:59.9999999', '9999-12-31 23:59:59.9999999 +05:30', '9999-12-31 23:59:59.997', "
            + "NULL, NULL, NULL, '', N'', 0x00, ''",
        string.Join(", ", Enumerable.Repeat("NULL", 11)),
    ];

    public static TheoryData<string, string> Formats { get; } = new()
    {
        { "data.csv", "--exact" },
        { "data.tsv.gz", "--exact --bom" },
        { "data.parquet", "" },
        { "data.arrow", "--compression zstd" },
        { "data.arrows", "--compression lz4" },
    };

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task Export_then_load_gives_an_equal_table(string name, string flags)
    {
        (string original, string copy) = (Db.NewTableName(), Db.NewTableName());
        await Db.Connector.WriteAsync(
            new AllTypesGenerator(seed: 8, nullChance: 0.1).Rows(150), new WriteOptions { Table = original });
        if (flags.Contains("--exact"))
        {
            await Db.ExecuteAsync(AllTypes.CreateTable(copy, isNullable: true));
        }

        await OkAsync(["export", PathOf(name), "--table", original, "--partition-by", "Id", .. Words(flags)]);
        await OkAsync("load", PathOf(name), "--table", copy, "--strict");
        Assert.Equal(await DescribeAsync(original), await DescribeAsync(copy));
        Assert.Equal(await ColumnsAsync(original), await ColumnsAsync(copy));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task Extreme_dates_and_rare_types_come_back_equal(string name, string flags)
    {
        string original = await Db.TableAsync(RareTypes, RareRows);
        string copy = flags.Contains("--exact") ? await Db.TableAsync(RareTypes) : Db.NewTableName();
        await OkAsync(["export", PathOf(name), "--table", original, .. Words(flags)]);
        await OkAsync("load", PathOf(name), "--table", copy);
        Assert.Equal(await ValuesAsync(original), await ValuesAsync(copy));
        Assert.Equal(await ColumnsAsync(original), await ColumnsAsync(copy));
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("parquet")]
    [InlineData("arrow")]
    [InlineData("arrow-stream")]
    public async Task A_pipe_carries_every_format(string format)
    {
        const string Query = "SELECT 1 AS id, CAST('9999-12-31 23:59:59.9999999' AS datetime2) AS clock, @name AS name";
        StandardInput = (await OkAsync("export", "-", "--query", Query, "--parameter", "name=O'Neil", "--format", format)).Output;
        string table = Db.NewTableName();
        await OkAsync("load", "-", "--table", table);
        Assert.Equal([["1", "9999-12-31T23:59:59.9999999", "O'Neil"]], await ValuesAsync(table));
    }

    [Theory]
    [InlineData("2026-01-01 00:00:00.0000001", "Nanosecond")]
    [InlineData("9999-12-31", "Microsecond")]
    public async Task Timestamps_stay_timestamps_where_they_can(string value, string unit)
    {
        await OkAsync("export", PathOf("t.parquet"), "--table", await Db.TableAsync("v datetime2", $"'{value}'"));
        using var file = new ParquetSharp.Arrow.FileReader(PathOf("t.parquet"));
        Assert.Equal(unit, $"{Assert.IsType<Apache.Arrow.Types.TimestampType>(file.Schema.FieldsList[0].DataType).Unit}");
    }

    [Fact]
    public async Task CSV_keeps_NULL_apart_and_formulas_as_text()
    {
        string table =
            await Db.TableAsync("id int, [@v] nvarchar(20)", "-1, NULL", "2, ''", "3, '=1+1'", "4, ' @x'", "5, '-1+2'", "6, '-1.5'");
        Outcome guarded = await OkAsync("export", "-", "--table", table);
        Assert.Equal("id,'@v\n-1,\n2,\"\"\n3,'=1+1\n4,' @x\n5,'-1+2\n6,-1.5\n", guarded.Text);
        Assert.Contains("--exact", guarded.Error);
        Assert.Equal(
            "id;@v\n-1;NA\n2;\"\"\n3;=1+1\n4;\" @x\"\n",
            (await OkAsync(["export", "-", "--table", table, .. Words("--exact --null NA --delimiter ; --limit 4")])).Text);
    }

    [Fact]
    public async Task A_row_of_NULL_text_alone_needs_exact()
    {
        (string original, string copy) =
            (await Db.TableAsync("v nvarchar(9)", "NULL", "'a;b'", "NULL"), await Db.TableAsync("v nvarchar(9)"));
        Assert.Contains("--exact", (await OkAsync("export", PathOf("t.csv"), "--table", original)).Error);
        await OkAsync("load", PathOf("t.csv"), "--table", copy, "--exact");
        Assert.Equal(["NULL", "NULL", "a;b"], await RowsOfAsync(copy));
    }

    [Fact]
    public async Task A_failed_export_leaves_the_old_file_and_nothing_else()
    {
        string table = Db.NewTableName();
        await OkAsync("load", Save($"v\n{string.Concat(Enumerable.Repeat("2026-01-01T00:00:00.0000001\n", 140_000))}9999-01-01\n"),
            "--table", table);
        File.Delete(PathOf("data.csv"));

        foreach (string name in new[] { "old.parquet", "old.arrow" })
        {
            string error = await FailsAsync(3, "export", Save("old", name), "--table", table, "--timestamps", "nanoseconds");
            Assert.Contains("--timestamps text", error);
            Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(Folder))));
            File.Delete(PathOf(name));
        }
    }

    private async Task<List<string>> DescribeAsync(string table) =>
        [.. (await Db.Connector.ReadAsync<AllTypes>(new() { Table = table }).ToListAsync()).OrderBy(row => row.Id).SelectMany(
            row => row.Describe())];

    private Task<List<string>> ColumnsAsync(string table) => Db.RowsAsync(
        "SELECT name, user_type_id, max_length, precision, scale FROM sys.columns "
        + $"WHERE object_id = OBJECT_ID('{table}') ORDER BY column_id");

    private Task<List<string[]>> ValuesAsync(string table) => Db.QueryAsync(
        $"SELECT * FROM {table} ORDER BY 1",
        row => Enumerable.Range(0, row.FieldCount).Select(i => row.IsDBNull(i) ? null : row[i] switch
        {
            IFormattable time and (DateTime or DateTimeOffset) => time.ToString("O", null),
            byte[] bytes => Convert.ToHexString(bytes),
            Microsoft.Data.SqlTypes.SqlVector<float> vector => string.Join(' ', vector.Memory.ToArray()),
            var other => $"{other}",
        }).ToArray());
}
