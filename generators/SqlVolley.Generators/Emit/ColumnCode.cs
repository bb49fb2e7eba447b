using SqlVolley.Generators.Model;

namespace SqlVolley.Generators.Emit;

/// <summary>The expressions that move one column's values. The writer, the reader and filters all convert through here.</summary>
internal sealed class ColumnCode(RecordModel record, ColumnModel column, int index)
{
    private readonly ValueModel _value = column.Value;
    private readonly string _stored = StoredTypes.NameOf(column.Value.Kind);

    public ColumnModel Column { get; } = column;

    public string Position { get; } = Code.Literal(index);

    public string Local => "value" + Position;

    /// <summary>The field of the sibling class that holds the enum's names.</summary>
    public string NamesField => Column.Member + "Names";

    /// <summary>What is passed to the row writer. A null goes through whatever the annotation says, for the runtime to judge.</summary>
    public string Written
    {
        get
        {
            string member = $"record.{Code.Identifier(Column.Member)}";
            return _value switch
            {
                { Conversion: ValueConversion.None } => member,
                { IsReference: false, IsNullable: false } => ToWritten(member),
                _ => $"{member} is {{ }} {Local} ? {ToWritten(Local)} : default({_stored}?)",
            };
        }
    }

    public string Read
    {
        get
        {
            string stored = $"row.Get<{_stored}>({Position})";
            string value = _value.Conversion switch
            {
                ValueConversion.EnumNumber => $"({_value.Type}){stored}",
                ValueConversion.EnumName => $"{Names}.ValueOf({stored}) ?? throw row.InvalidValue({Position})",
                ValueConversion.Converter => Convert("FromStored", stored),
                _ => stored,
            };
            return _value.IsNullable ? $"row.IsNull({Position}) ? default({_value.Type}?) : {value}" : value;
        }
    }

    private string Names => $"{record.Type.SiblingFullName}.{NamesField}";

    public static List<ColumnCode> Of(RecordModel record) =>
        [.. record.Columns.Select((column, index) => new ColumnCode(record, column, index))];

    public string ToStored(string value) => _value.Conversion switch
    {
        ValueConversion.EnumNumber => $"({_stored}){value}",
        ValueConversion.EnumName => $"{Names}.NameOf({value})",
        ValueConversion.Converter => Convert("ToStored", value),
        _ => value,
    };

    private string ToWritten(string value) => _value.Conversion is ValueConversion.EnumName
        ? $"{Names}.FindName({value}) ?? throw row.InvalidValue({Position})"
        : ToStored(value);

    private string Convert(string method, string value) =>
        $"{Code.Mapping}.Conversion.{method}<{_value.Converter}, {_value.Type}, {_stored}>({value})";
}
