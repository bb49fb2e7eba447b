#pragma warning disable IDE0161 // The doubles take the runtime's two namespaces.

// A type in source wins over a referenced one, so the code generated for the samples calls these. They record what it does, and
// fail when it breaks its contract with the runtime.
namespace SqlVolley
{
    public interface ISqlRecord<TSelf>
        where TSelf : ISqlRecord<TSelf>
    {
        static abstract Mapping.RecordSchema Schema { get; }

        static abstract void Write(in TSelf record, Mapping.RowWriter row);

        static abstract TSelf Read(Mapping.RowReader row);
    }
}

namespace SqlVolley.Mapping
{
    public sealed class RowWriter(RecordSchema schema)
    {
        public List<object?> Values { get; } = [];

        public void Write<T>(int column, T value)
        {
            Assert.Equal(Values.Count, column);
            AssertIsOfKind(Nullable.GetUnderlyingType(typeof(T)) ?? typeof(T), schema.Columns[column].Kind);
            Values.Add(value);
        }

        public Exception InvalidValue(int column) => new InvalidDataException(schema.Columns[column].Name);

        public static void AssertIsOfKind(Type type, ValueKind kind) => Assert.Equal(
            kind switch { ValueKind.Bytes => "Byte[]", ValueKind.Vector => "Single[]", _ => kind.ToString() },
            type.Name);
    }

    public sealed class RowReader(RecordSchema schema, IReadOnlyList<object?> values)
    {
        private int _next;

        public bool IsNull(int column)
        {
            Assert.True(column >= _next, "Columns must be read in ascending order.");
            _next = column;
            return values[column] is null;
        }

        public T Get<T>(int column)
        {
            RowWriter.AssertIsOfKind(typeof(T), schema.Columns[column].Kind);
            T value = IsNull(column) ? throw InvalidValue(column) : (T)values[column];
            _next++;
            return value;
        }

        public Exception InvalidValue(int column) => new InvalidDataException(schema.Columns[column].Name);
    }
}
