using System.ComponentModel;
using SqlVolley.Mapping;

namespace SqlVolley;

/// <summary>
/// A type that maps to the rows of a table. The generator implements it for every type marked <c>[SqlTable]</c>.
/// </summary>
/// <remarks>Use it as a constraint, and leave implementing it to the generator.</remarks>
/// <typeparam name="TSelf">The implementing type.</typeparam>
public interface ISqlRecord<TSelf>
    where TSelf : ISqlRecord<TSelf>
{
    /// <summary>Gets the table and its columns.</summary>
    static abstract RecordSchema Schema { get; }

    /// <summary>Writes every mapped member of a record, each under its position in <see cref="Schema"/>.</summary>
    /// <param name="record">The record.</param>
    /// <param name="row">The row to fill.</param>
    [EditorBrowsable(EditorBrowsableState.Never)]
    static abstract void Write(in TSelf record, RowWriter row);

    /// <summary>Makes a record from a row, reading the columns in the order of <see cref="Schema"/>.</summary>
    /// <param name="row">The row.</param>
    /// <returns>The record.</returns>
    [EditorBrowsable(EditorBrowsableState.Never)]
    static abstract TSelf Read(RowReader row);
}
