using System.Data.SqlTypes;
using System.Globalization;

namespace SqlVolley.Reading.Tests;

[Collection(nameof(Database))]
public sealed class FilterTests(Database db)
{
    private static readonly ColumnHandle<string> Text = new("v");
    private static readonly ColumnHandle<long> Number = new("v");
    private static readonly DateTime Noon = new(2026, 1, 1, 12, 0, 0);

    [Fact]
    public Task Integers_compare_with_fractions_and_with_numbers_beyond_their_range() =>
        AssertAgreesAsync("tinyint", [0m, 1, 2, 255], [-1, -0.5m, 0, 1.5m, 255, 255.5m, 257], Literal);

    [Fact]
    public Task Bits_compare_as_numbers() => AssertAgreesAsync("bit", [0, 1], [-1, 0, 1, 2], Literal);

    [Fact]
    public Task Decimals_do_not_round_the_value() =>
        AssertAgreesAsync("decimal(4,2)", [-99.99m, -1.01m, 1, 1.01m, 99.99m], [-100, -1.005m, 1.004m, 1.010m, 99.995m], Literal);

    [Fact]
    public Task Wide_decimals_keep_every_digit()
    {
        SqlDecimal[] stored = [.. "123".Select(last => SqlDecimal.Parse($"10000000000000000000.00000000000000000{last}"))];
        return AssertAgreesAsync("decimal(38,18)", stored, [stored[1]], value => value.ToString());
    }

    [Fact]
    public Task Money_does_not_round_the_value() =>
        AssertAgreesAsync("money", [-1m, 1, 1.0001m], [1.00005m, 1.0001m, 1e20m], Literal);

    [Fact]
    public Task Reals_do_not_round_a_double() =>
        AssertAgreesAsync<double>("real", [-0.1f, 0, 0.1f], [-0.1, 0.1, 0.1f, 1e300, double.NegativeInfinity], Literal);

    [Fact]
    public Task Dates_compare_with_times_of_day() =>
        AssertAgreesAsync(
            "date", [DateTime.MinValue, Noon.Date, Noon.Date.AddDays(1)], [Noon, Noon.Date], day => $"'{day:yyyy-MM-dd}'");

    [SkippableTheory]
    [InlineData("datetime", 3)]
    [InlineData("datetime", 997)]
    [InlineData("smalldatetime", 60_000)]
    [InlineData("datetime2(0)", 1000)]
    [InlineData("datetime2(3)", 1)]
    public Task Times_do_not_round_the_value(string type, int milliseconds)
    {
        Skip.If(db.IsBabelfish && milliseconds == 997, "Babelfish reads a datetime parameter of .997 as .996.");
        DateTime next = Noon.AddMilliseconds(milliseconds);
        DateTime[] probes = [DateTime.MinValue, Noon.AddTicks(1), next.AddTicks(-1), next, DateTime.MaxValue];
        return AssertAgreesAsync(type, [Noon, next], probes, time => $"'{time:yyyy-MM-ddTHH:mm:ss.fff}'");
    }

    [Fact]
    public Task Times_of_day_compare_with_any_span() => AssertAgreesAsync(
        "time(0)", [TimeSpan.Zero, new(23, 59, 59)], [new(-1), new(1), new(23, 59, 59), TimeSpan.FromDays(1)], time => $"'{time}'");

    [Fact]
    public Task Offsets_compare_as_instants()
    {
        var instant = new DateTimeOffset(Noon, TimeSpan.FromHours(2));
        return AssertAgreesAsync(
            "datetimeoffset(0)",
            [instant, instant.AddSeconds(1)],
            [instant.ToOffset(TimeSpan.FromHours(-7)), instant.AddTicks(9_999_999)],
            time => $"'{time:yyyy-MM-ddTHH:mm:sszzz}'");
    }

    [Fact]
    public async Task Text_is_not_cut_or_transliterated_into_a_match()
    {
        string table = await TableAsync("varchar(3)", "'abc'", "'?'", "'a'", "'é'", "NULL");

        Assert.Equal([0], await IdsAsync(table, Text == "abc"));
        Assert.Equal([3], await IdsAsync(table, Text == "é"));
        Assert.Equal([4], await IdsAsync(table, Text == null));
        Assert.Equal([2, 4], await IdsAsync(table, Text.In("a", null!, "abcd", "東", "ā", new string('a', 9000))));
        Assert.Equal([0, 1, 2, 3], await IdsAsync(table, Text != "'; DROP TABLE t --"));
    }

    [Fact]
    public async Task Bytes_are_not_cut_into_a_match()
    {
        string table = await TableAsync("varbinary(2)", "0x0102", "0x03");

        Assert.Equal([1], await IdsAsync(table, new ColumnHandle<byte[]>("v").In([1, 2, 3], [3])));
    }

    [Fact]
    public async Task Patterns_have_wildcards_and_plain_text_has_none()
    {
        string table = await TableAsync("nvarchar(9)", "N'50%'", "N'500'", "N'a_[b]!'", "N'axb!'");

        Assert.Equal([0, 1], await IdsAsync(table, Text.Like("50%")));
        Assert.Equal([0], await IdsAsync(table, Text.Like("50#%", '#')));
        Assert.Equal([0], await IdsAsync(table, Text.EndsWith("0%")));
        Assert.Equal([2], await IdsAsync(table, Text.StartsWith("a_")));
        Assert.Equal([2], await IdsAsync(table, Text.Contains("[b]!")));
    }

    [Fact]
    public async Task And_or_and_not_keep_their_grouping()
    {
        string table = await TableAsync("int", "0", "1", "2", "3", "NULL");

        Assert.Equal([3], await IdsAsync(table, (Number == 0 | Number == 3) & Number > 1));
        Assert.Equal([0, 3], await IdsAsync(table, Number == 0 | (Number == 3 & Number > 1)));
        Assert.Equal([0, 4], await IdsAsync(table, !(Number > 0 & Number.IsNotNull())));
        Assert.Equal([0, 1, 2], await IdsAsync(table, Number.EqualTo(0).Or(Number.EqualTo(3)).And(Number.GreaterThan(1)).Not()));
        Assert.Empty(await IdsAsync(table, Number.In()));
    }

    [Fact]
    public async Task Long_lists_of_keys_pass_the_parameter_limit()
    {
        Guid[] guids = [.. Enumerable.Range(0, 2500).Select(n => new Guid(n, 0, 0, new byte[8]))];
        string numbers = await TableAsync("bigint", "-5", "2999", "3000");
        string ids = await TableAsync("uniqueidentifier", $"'{Guid.AllBitsSet}'", $"'{guids[^1]}'");

        Assert.Equal([0, 1], await IdsAsync(numbers, Number.In(Enumerable.Range(-5, 3005).Select(n => (long)n))));
        Assert.Equal([1], await IdsAsync(ids, new ColumnHandle<Guid>("v").In(guids)));
    }

    private static string Literal<T>(T value) => Convert.ToString(value, CultureInfo.InvariantCulture)!;

    /// <summary>Every comparison with every probe must match the rows that it matches in .NET, and never the NULL.</summary>
    private async Task AssertAgreesAsync<T>(string type, T[] stored, T[] probes, Func<T, string> literal)
        where T : IComparable
    {
        string table = await TableAsync(type, [.. stored.Select(literal), "NULL"]);
        var column = new ColumnHandle<T>("v");
        foreach (T probe in probes)
        {
            (string, SqlFilter, Func<int, bool>)[] cases =
            [
                ("==", column == probe, order => order == 0),
                ("!=", column != probe, order => order != 0),
                ("<", column < probe, order => order < 0),
                ("<=", column <= probe, order => order <= 0),
                (">", column > probe, order => order > 0),
                (">=", column >= probe, order => order >= 0),
                ("not <", !(column < probe), order => order >= 0),
                ("not in", !column.In(probe), order => order != 0),
            ];
            foreach ((string name, SqlFilter filter, Func<int, bool> holds) in cases)
            {
                int[] expected = [.. Enumerable.Range(0, stored.Length).Where(id => holds(stored[id].CompareTo(probe)))];
                List<int> actual = await IdsAsync(table, filter);
                Assert.True(expected.SequenceEqual(actual), $"{name} {literal(probe)} gave rows {string.Join(", ", actual)}.");
            }
        }
    }

    private Task<string> TableAsync(string type, params string[] values) =>
        db.TableAsync($"id int NOT NULL, v {type} NULL", values.Select((value, id) => $"{id}, {value}"));

    private async Task<List<int>> IdsAsync(string table, SqlFilter filter) =>
        [.. (await db.ReadAsync<Key>(new() { Table = table, Where = filter })).Select(key => key.Id).Order()];
}
