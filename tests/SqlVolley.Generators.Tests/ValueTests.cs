using System.Data.SqlTypes;
using SqlVolley.Mapping;
using SqlVolley.Samples.Conversions;
using SqlVolley.Samples.Types;

namespace SqlVolley.Generators.Tests;

public sealed class ValueTests
{
    [Fact]
    public void Every_type_round_trips()
    {
        var record = new Everything(
            true, 1, -2, 3, 4, 5, 6, 7, ulong.MaxValue, 8.5f, 9.5, 10.5m, SqlDecimal.MaxValue, 'c', "text", [1], Guid.AllBitsSet,
            DateTime.MaxValue, DateOnly.MinValue, TimeOnly.MaxValue, TimeSpan.FromHours(1));
        var embedding = new Embedding("[]", [1, 2, 3]);

        Assert.Equal(record, Rows.RoundTrip(record));
        Assert.Equal(embedding, Rows.RoundTrip(embedding));
    }

    [Fact]
    public void Nullable_members_round_trip_with_and_without_values()
    {
        var full = new Nullables(false, 0, 0m, '\0', "", [], DateTimeOffset.MinValue, DateOnly.MinValue, TimeOnly.MaxValue);
        var empty = new Nullables(null, null, null, null, null, null, null, null, null);

        Assert.Equal(full, Rows.RoundTrip(full));
        Assert.Equal(empty, Rows.RoundTrip(empty));
        Assert.All(Rows.Write(empty), Assert.Null);
    }

    [Fact]
    public void A_null_in_a_non_nullable_member_reaches_the_runtime()
    {
        Assert.Null(Rows.Write(new Embedding(null, null))[0]);
        Assert.Null(Rows.Write(new Invoice(default, null, Contact: null, default))[2]);
    }

    [Fact]
    public void A_null_is_not_read_into_a_non_nullable_member() =>
        Assert.Equal("Document", Assert.Throws<InvalidDataException>(() => Rows.Read<Embedding>(null, null)).Message);

    [Fact]
    public void Converters_apply_from_the_member_from_its_type_and_when_the_type_is_one()
    {
        var invoice = new Invoice(new(7), new(6), new("a@example.org"), TimeSpan.FromDays(30));

        Assert.Equal([7L, 6L, "a@example.org", TimeSpan.TicksPerDay * 30], Rows.Write(invoice));
        Assert.Equal(invoice, Rows.RoundTrip(invoice));
        Assert.Null(Rows.RoundTrip(invoice with { Replaces = null }).Replaces);
    }

    [Fact]
    public void Writer_reader_and_DDL_agree_on_an_enum_stored_by_name()
    {
        var letter = new Letter(State.Draft, null, State.Draft, State.@default, Colour.Red);

        Assert.Equal([(byte)0, null, "Draft", "default", "Red"], Rows.Write(letter));
        Assert.Equal(letter, Rows.RoundTrip(letter));
        Assert.Equal(ValueKind.String, LetterTable.Schema.Columns[2].Kind);
        Assert.Contains("[Name] nvarchar(64) NOT NULL", LetterTable.Ddl.SqlServer, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Sent")]
    [InlineData("Posted")]
    [InlineData("SENT      ")]
    public void Any_name_of_a_value_is_read_and_the_first_is_written(string stored)
    {
        Letter letter = Rows.Read<Letter>((byte)0, null, "Draft", stored, "Red");

        Assert.Equal(State.Sent, letter.Padded);
        Assert.Equal("Sent", Rows.Write(letter)[3]);
    }

    [Theory]
    [InlineData("Lost")]
    [InlineData("1")]
    [InlineData("")]
    public void An_unknown_name_is_refused(string stored) =>
        Assert.Equal("Name", Assert.Throws<InvalidDataException>(() => Rows.Read<Letter>((byte)0, null, stored, null, "Red")).Message);

    [Fact]
    public void A_value_without_a_name_is_stored_only_as_a_number()
    {
        var letter = new Letter((State)99, (State)98, State.Draft, null, Colour.Red);

        Assert.Equal(letter, Rows.RoundTrip(letter));
        Assert.Equal("Name", Assert.Throws<InvalidDataException>(() => Rows.Write(letter with { Name = (State)99 })).Message);
        var error = Assert.Throws<ArgumentException>(() => LetterTable.Columns.Name == (State)99);
        Assert.StartsWith("Letter.Name is stored by name", error.Message, StringComparison.Ordinal);
    }
}
