using Apache.Arrow.Types;

namespace SqlVolley.ContractTests;

public sealed partial class SchemaCheckTests
{
    [Fact]
    public async Task An_Arrow_schema_is_checked_as_a_record_is()
    {
        var schema = new Apache.Arrow.Schema([new("id", Int32Type.Default, false), new("v", StringType.Default, true)], null);
        string fitting = await Server.TableAsync("V nvarchar(max), Id bigint");
        string unfit = await Server.TableAsync("Id date");

        SchemaReport good = await Db.CheckArrowSchemaAsync(schema, Into(fitting));
        SchemaReport bad = await Db.CheckArrowSchemaAsync(schema, Into(unfit));

        Assert.True(good is { IsCompatible: true, TableExists: true }, good.ToString());
        Assert.Equal(
            [SchemaProblemKind.MissingColumn, SchemaProblemKind.IncompatibleType], bad.Problems.Select(each => each.Kind).Order());
        await Assert.ThrowsAsync<ArgumentException>(() => Db.CheckArrowSchemaAsync(schema, new WriteOptions()));
    }
}
