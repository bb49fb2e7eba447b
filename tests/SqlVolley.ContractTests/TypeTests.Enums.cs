namespace SqlVolley.ContractTests;

public sealed partial class TypeTests
{
    [Fact]
    public async Task An_enum_value_without_a_name_is_refused_at_its_row()
    {
        string table = Server.NewTableName();
        Shift[] rows = [.. Enumerable.Repeat(new Shift(DayOfWeek.Monday), 600), new((DayOfWeek)99)];

        var refusal = await Assert.ThrowsAsync<RowValueException>(() => WriteAsync(Into(table) with { PartitionRows = 500 }, rows));

        Assert.Equal((600L, "day"), (refusal.RowIndex, refusal.Column));
        Assert.Equal(await Server.CountAsync(table), refusal.RowsCommitted);
    }

    [SqlTable]
    internal sealed partial record Shift([SqlColumn("day"), SqlEnumAsName] DayOfWeek Day);
}
