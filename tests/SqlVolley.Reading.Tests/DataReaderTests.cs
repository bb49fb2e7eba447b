using System.Data;
using System.Data.SqlTypes;
using System.Globalization;
using Apache.Arrow;
using CsCheck;
using SqlVolley.Reading.Batches;
using SqlVolley.Schema;

namespace SqlVolley.Reading.Tests;

/// <summary>Readers of other providers, for which <see cref="DataTableReader"/> stands.</summary>
public sealed class DataReaderTests
{
    [Fact]
    public async Task Records_come_from_any_reader_by_name()
    {
        var table = new DataTable { Columns = { { "NAME", typeof(string) }, { "other", typeof(Uri) }, { "id", typeof(short) } } };
        table.Rows.Add("a", null, 1);
        table.Rows.Add(null, null, 2);
        Item[] expected = [new(1, "a"), new(2, null)];

        Assert.Equal(expected, SqlRecord.Read<Item>(table.CreateDataReader()));
        Assert.Equal(expected, await SqlRecord.ReadAsync<Item>(table.CreateDataReader()).ToListAsync());
    }

    [Fact]
    public void Every_problem_is_reported_by_the_call_itself()
    {
        var table = new DataTable { Columns = { { "id", typeof(Guid) } } };

        var error = Assert.Throws<SchemaMismatchException>(() => SqlRecord.Read<Item>(table.CreateDataReader()));

        Assert.Equal([SchemaProblemKind.IncompatibleType, SchemaProblemKind.MissingColumn], error.Problems.Select(p => p.Kind));
    }

    [Fact]
    public void Null_and_the_providers_own_refusals_name_the_member()
    {
        Assert.Contains("it is NULL", Assert.Throws<ReadValueException>(() => Read<string, string>(null!)).Message);
        Assert.Equal("Value", Assert.Throws<ReadValueException>(() => Read<object, int>("text")).Member);
        Assert.Equal("Value", Assert.Throws<ReadValueException>(() => Read<double, decimal>(double.NaN)).Member);
        Assert.Equal("Value", Assert.Throws<ReadValueException>(() => Read<TimeSpan, TimeOnly>(TimeSpan.FromDays(1))).Member);
    }

    [Fact]
    public void Every_decimal_comes_back_from_the_widest_scale_that_holds_it() => Gen.Decimal.Sample(
        value =>
        {
            var narrow = new SqlDecimal(value);
            var wide = SqlDecimal.ConvertToPrecScale(narrow, 38, 38 - (narrow.Precision - narrow.Scale));
            Assert.Equal(value, Read<SqlDecimal, decimal>(wide));
        },
        seed: "0000000000aa",
        iter: 500);

    [Fact]
    public void Short_decimals_become_the_nearest_double() =>
        Gen.Select(Gen.Long[-999_999_999_999_999, 999_999_999_999_999], Gen.Int[0, 28]).Sample(
        (digits, scale) =>
        {
            string text = FormattableString.Invariant($"{digits}E-{scale}");
            decimal value = decimal.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture);
            Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), Read<decimal, double>(value));
        },
        seed: "0000000000aa",
        iter: 500);

    [Fact]
    public void Batches_come_from_any_reader()
    {
        RecordBatch[] batches = Batches("decimal(5,2)", 1.5m, 2m, -3.250m);

        Assert.Equal([[1.5m, 2m], [-3.25m]], batches.Select(batch => ((Decimal128Array)batch.Column(0)).ToList()));
    }

    [Fact]
    public void A_batch_refuses_what_its_field_cannot_hold()
    {
        Assert.Throws<ReadValueException>(() => Batches("decimal(5,2)", 0.001m));
        Assert.Throws<ReadValueException>(() => Batches("decimal(5,2)", 1000m));
        Assert.Throws<ReadValueException>(() => Batches("nvarchar(9)", "a\ud800"));
        Assert.Throws<ReadValueException>(() => Batches<float[]>("vector(2)", [[1f]]));
    }

    private static DataTableReader Reader<T>(params T[] values)
    {
        var table = new DataTable { Columns = { { "v", typeof(T) } } };
        System.Array.ForEach(values, value => table.Rows.Add([value]));
        return table.CreateDataReader();
    }

    private static T Read<TFrom, T>(TFrom value) => SqlRecord.Read<Cell<T>>(Reader<TFrom>([value])).Single().Value;

    /// <summary>The values in batches of two rows.</summary>
    private static RecordBatch[] Batches<T>(string type, params T[] values)
    {
        DataTableReader reader = Reader(values);
        var builder = new ArrowBatchBuilder(reader, [new("v", SqlTypeParser.Parse(type), IsNullable: true)], new() { BatchRows = 2 });
        List<RecordBatch> batches = [];
        while (reader.Read())
        {
            builder.AppendRow();
            if (builder.IsFull)
            {
                batches.Add(builder.Take(builder.Rows));
            }
        }

        return [.. batches, builder.Take(builder.Rows)];
    }
}
