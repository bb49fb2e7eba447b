using System.Text.RegularExpressions;
using SqlVolley.Columns;
using SqlVolley.Mapping;
using SqlVolley.Schema;

namespace SqlVolley.Writing;

/// <summary>The names and definitions of the tables that a load makes for itself.</summary>
internal static partial class StagingTables
{
    public const string Prefix = "sqlvolley_";

    /// <summary>Matches the name of such a table, and no name that a user would choose.</summary>
    [GeneratedRegex($"^{Prefix}(?<kind>stage|ledger|new|old|files)_(?<attempt>[0-9a-f]{{32}})$")]
    public static partial Regex NamePattern { get; }

    public static TableName StagingName(LoadSpec spec, string attempt) => spec.Staging is StagingKind.Temporary
        ? new TableName(null, null, $"#{Prefix}stage_{attempt}")
        : Beside(spec, $"{Prefix}stage_{attempt}");

    /// <summary>
    /// A ledger of its own for a load that cannot be resumed, so that it needs no more than a place for staging.
    /// </summary>
    public static TableName PrivateLedgerName(LoadSpec spec, string attempt) => Beside(spec, $"{Prefix}ledger_{attempt}");

    /// <summary>A heap with the target's types and collations, and its defaults where NULL is to give way to them.</summary>
    public static string CreateTable(TableName name, Blueprint blueprint)
    {
        MappedColumn[] sent = [.. blueprint.Sent];
        ColumnDefinition Define(ColumnFormat format, int i) => new(format.Name, format.Type, format.IsNullable)
        {
            Collation = i < sent.Length ? sent[i].Target.Collation : null,
            Expression = i < sent.Length && !blueprint.Options.KeepNulls && format.IsNullable && !sent[i].IsKey
                ? sent[i].Target.Default
                : null,
        };

        return Ddl.CreateTable(
            new TableDefinition(name, [.. blueprint.Formats.Select(Define)]) { Layout = SynapseLayout.Heap },
            blueprint.Plan.Dialect);
    }

    private static TableName Beside(LoadSpec spec, string name) =>
        new(spec.Target.Database, spec.StagingSchema ?? spec.Target.Schema, name);
}
