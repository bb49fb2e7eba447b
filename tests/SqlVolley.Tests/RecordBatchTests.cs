using Apache.Arrow;

namespace SqlVolley.Tests;

public sealed class RecordBatchTests
{
    [Fact]
    public void Every_type_survives_a_trip_through_a_batch()
    {
        List<AllTypes> rows = new AllTypesGenerator(seed: 7, nullChance: 0.2).Rows(2500);

        using RecordBatch batch = SqlRecord.ToRecordBatch(rows, new ArrowOptions { Timestamps = ArrowTimestamps.Text });

        Assert.Equal(
            rows.SelectMany(row => row.Describe()), SqlRecord.FromRecordBatch<AllTypes>(batch).SelectMany(row => row.Describe()));
    }

    [Fact]
    public void A_batch_is_plain_Arrow()
    {
        using RecordBatch batch = SqlRecord.ToRecordBatch([new Pair(1, null), new Pair(2, 5)]);

        Assert.Equal([("Id", false), ("V", true)], batch.Schema.FieldsList.Select(field => (field.Name, field.IsNullable)));
        Assert.Equal([null, 5], (Int32Array)batch.Column("V"));
        Assert.Equal(0, SqlRecord.ToRecordBatch<Pair>([]).Length);
    }

    [Fact]
    public void A_null_record_is_refused_by_its_position()
    {
        Pair[] rows = [.. Pair.Range(0, 700), null, new Pair(1, 1)];

        Assert.All(
            (IEnumerable<Pair>[])[rows, rows.ToList(), rows.Select(row => row)],
            source => Assert.StartsWith("Row 700 ", Assert.Throws<ArgumentException>(() => SqlRecord.ToRecordBatch(source)).Message));
    }

    [Fact]
    public void Columns_are_found_by_name_and_converted_exactly()
    {
        static RecordBatch Batch(long? id) => new RecordBatch.Builder()
            .Append("extra", true, column => column.String(texts => texts.Append("x")))
            .Append("v", true, column => column.Int8(values => values.Append(3)))
            .Append("ID", true, column => column.Int64(ids => ids.Append(id)))
            .Build();

        Assert.Equal([new Pair(1, 3)], SqlRecord.FromRecordBatch<Pair>(Batch(1)));
        Assert.Equal("Id", Assert.Throws<ReadValueException>(() => SqlRecord.FromRecordBatch<Pair>(Batch(long.MaxValue))).Column);
        Assert.Equal("Id", Assert.Throws<ReadValueException>(() => SqlRecord.FromRecordBatch<Pair>(Batch(null))).Column);
        Assert.Throws<SchemaMismatchException>(() => SqlRecord.FromRecordBatch<AllTypes>(Batch(1)));
    }
}
