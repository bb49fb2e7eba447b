using System.ComponentModel;
using SqlVolley.Schema;

namespace SqlVolley.Mapping;

/// <summary>The table and columns that a record maps to. Generated code makes one for each record.</summary>
public sealed class RecordSchema
{
    /// <summary>Describes a record.</summary>
    /// <param name="record">The record's name, for messages.</param>
    /// <param name="table">The table's name, in one to three parts.</param>
    /// <param name="columns">The columns, in the order of the record's members.</param>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public RecordSchema(string record, string table, IReadOnlyList<RecordColumn> columns)
    {
        Record = record;
        Table = table;
        Columns = columns;
    }

    /// <summary>Gets the record's name.</summary>
    public string Record { get; }

    /// <summary>Gets the table's name.</summary>
    public string Table { get; }

    /// <summary>Gets the columns, in the order of the record's members.</summary>
    public IReadOnlyList<RecordColumn> Columns { get; }

    /// <summary>Gets how a new table is laid out in a Synapse dedicated pool.</summary>
    public SynapseLayout Layout { get; init; } = SynapseLayout.Default;

    internal TableDefinition Definition =>
        new(TableName.Parse(Table), [.. Columns.Select(column => column.Definition)]) { Layout = Layout };

    /// <summary>
    /// Renders the statement that creates the table. It equals the record's <c>Ddl</c> constant for that dialect.
    /// </summary>
    /// <param name="dialect">The kind of server.</param>
    /// <returns>The T-SQL.</returns>
    /// <exception cref="SqlVolleyException">The dialect cannot hold the record.</exception>
    public string GetDdl(SqlDialect dialect) => Ddl.CreateTable(Definition, dialect);
}
