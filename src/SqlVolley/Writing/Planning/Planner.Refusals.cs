using System.Data;
using SqlVolley.Schema;

namespace SqlVolley.Writing;

internal sealed partial class Planner
{
    private void RefuseWhatCannotBeKept(StagingKind staging)
    {
        bool isStaged = staging is not StagingKind.None;
        string[] sent = [.. Map.Columns.Where(column => column.IsSent).Select(column => column.Target.Name)];
        string? encrypted = EncryptedColumn;
        bool skipsByName = isStaged && !(options.FireTriggers && options.CheckConstraints);
        string? hiddenDefault = Map.Columns
            .Where(column => column.Role is ColumnRole.Value)
            .FirstOrDefault(column => column.Target is { IsNullable: true, HasDefault: not false, Default: null })?.Target.Name;
        OrderHint? stray = options.OrderHints?.FirstOrDefault(hint => Names.IndexOf(sent, hint.Column) < 0);
        EngineRules.Refuse(Table.Name, [
            (encrypted is not null && isStaged,
                $"column '{encrypted}' is Always Encrypted, and such columns cannot be staged. "
                + "Append at BestEffort or Resumable, or on one connection"),
            (encrypted is not null && !target.EncryptsColumns && !options.AllowEncryptedValueModifications,
                $"column '{encrypted}' is Always Encrypted. Add 'Column Encryption Setting=Enabled' to the connection string"),
            (isStaged && !options.KeepNulls && hiddenDefault is not null,
                $"KeepNulls is off, and staging must copy the default of column '{hiddenDefault}', which needs VIEW DEFINITION"),
            (skipsByName && Table.Shape is TableShape.Unknown,
                "a staged load skips triggers and constraints by name, and those behind a view, "
                + "a synonym or a hidden catalogue cannot be listed"),
            (skipsByName && options.IsolationLevel is IsolationLevel.Snapshot,
                "a staged load skips triggers and constraints with ALTER TABLE, which a snapshot transaction cannot run"),
            (options.ReturnGeneratedKeys && !Table.Columns.Any(column => column.IsIdentity),
                "ReturnGeneratedKeys is set, but it has no identity column"),
            (options.ReturnGeneratedKeys && Table.DiscardsDuplicates,
                "an index discards duplicates, so generated keys cannot be matched to source rows"),
            (stray is not null, $"the order hint names '{stray?.Column}', which is not among the columns sent"),
        ]);
    }
}
