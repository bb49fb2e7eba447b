using SqlVolley.Schema;

namespace SqlVolley.Writing;

/// <summary>Refuses, before anything is written, what a warehouse, an external table or a data pool cannot honour.</summary>
internal static class EngineRules
{
    /// <summary>What can be said from the server's facts alone.</summary>
    public static void CheckServer(
        ServerFacts server, WriteOptions options, bool hasStorage, TableName table, string database, string driverVersion)
    {
        bool isPool = server.Dialect is SqlDialect.Synapse;
        Refuse(table, [
            (server.IsServerless, "the server is a Synapse serverless SQL pool, which stores no rows. Write to a dedicated pool; "
                + "if this is a Fabric warehouse, set Dialect to Fabric"),
            (isPool && driverVersion.Split('-')[0] == "7.0.0",
                "Microsoft.Data.SqlClient 7.0.0 does not work with a dedicated SQL pool. Use 6.1, or a later 7.0"),
            (isPool && table.Database?.Equals(database, StringComparison.OrdinalIgnoreCase) is false,
                $"a dedicated SQL pool cannot reach another database. Set Initial Catalog to {table.Database}"),
            (hasStorage && server.Dialect is SqlDialect.SqlServer,
                "Storage is set, but only Synapse and Fabric load staged Parquet"),
            (options.ExternalTable is not null && !isPool, "ExternalTable needs a Synapse dedicated SQL pool"),
            (options.DataPool is not null && server.Dialect is not SqlDialect.SqlServer, "DataPool needs SQL Server 2019"),
        ]);
    }

    public static void Check(Planner planner, WriteOptions options, Target target, TargetTable table, ColumnMap map)
    {
        if (options.DataPool is { } pool)
        {
            Refuse(table.Name, [
                (string.IsNullOrWhiteSpace(pool.DataSource), "DataPool needs a DataSource"),
                (pool.Distribution is not (Distribution.RoundRobin or Distribution.Replicate),
                    "a data pool's Distribution is RoundRobin or Replicate"),
                (options.Reliability is not Reliability.BestEffort,
                    "the nodes of a data pool commit alone, so only BestEffort can be kept"),
                (!options.Mode.OnlyAdds, $"a failed {options.Mode} could not leave a data pool's old rows. Drop the table first"),
                (planner.IsPinned || table.Name.IsTemporary, "each node of a data pool needs a connection of its own"),
                (options is { Staging: not (null or StagingKind.None) } or { StagingSchema: not null }
                    or { ReturnGeneratedKeys: true },
                    "rows for a data pool cannot be staged"),
            ]);
        }

        if (target.Server.Dialect is SqlDialect.SqlServer)
        {
            return;
        }

        string engine = DialectTypes.NameOf(target.Server.Dialect);
        bool usesFiles = target.Folder is not null;
        string? hashed = map.Columns.FirstOrDefault(
            column => !column.IsKey && table.HashColumns.Contains(column.Target.Name))?.Target.Name;
        bool onlyAppends = !usesFiles
            && planner.TableExists && options is { Mode: SaveMode.Append, Staging: null or StagingKind.None };
        Refuse(table.Name, [
            (options.IsolationLevel is not null, $"IsolationLevel is set, but {engine} has one level for the whole database"),
            (options.TableLock is not null, $"TableLock is set, but {engine} takes no lock hints"),
            (options.OrderHints?.Count > 0, $"OrderHints is set, but {engine} takes no order hints"),
            (options.ReturnGeneratedKeys, $"ReturnGeneratedKeys is set, but {engine} gives out identity values in no order"),
            (options.Staging is StagingKind.Temporary, $"{engine} is staged in ordinary tables only"),
            ((planner.IsJoined || table.Name.IsTemporary) && !onlyAppends,
                $"in the caller's transaction, or for a temporary table, {engine} can only append to a table that exists, "
                + "without Storage"),
            (target.Server.Dialect is SqlDialect.Fabric
                && map.Columns.Any(column => column is { Target.IsIdentity: true, Role: ColumnRole.Value or ColumnRole.Key }),
                "Fabric takes no values for an identity column"),
            (options.Mode is SaveMode.Upsert or SaveMode.Sync && hashed is not null,
                $"a pool cannot update '{hashed}', by which the table is distributed. Add it to KeyColumns"),
            (usesFiles && options is not { Encoder: RowEncoder.Auto, BatchSize: null },
                "Encoder and BatchSize belong to bulk copy, and these rows go as Parquet files"),
            (usesFiles && !options.KeepNulls, "KeepNulls is off, but a NULL in a Parquet file never gives way to a default"),
            (target.Existing is { IsExternal: true } && options.ExternalTable is null,
                "it is an external table. Set ExternalTable"),
        ]);
        if (options.ExternalTable is not null)
        {
            CheckExternal(planner, options, target, table);
        }
    }

    /// <summary>Throws for the first rule that is broken.</summary>
    public static void Refuse(TableName table, (bool IsBroken, string Reason)[] rules)
    {
        if (Array.Find(rules, rule => rule.IsBroken).Reason is { } reason)
        {
            throw new SqlVolleyException($"Table {table} cannot be loaded this way: {reason}.");
        }
    }

    private static void CheckExternal(Planner planner, WriteOptions options, Target target, TargetTable table)
    {
        TargetColumn? unreadable = table.Columns.FirstOrDefault(
            column => column.Type is not { } type || Ddl.InExternalTable(type) != type);
        Refuse(table.Name, [
            (target.Existing is { IsExternal: false }, "ExternalTable is set, but it is not an external table"),
            (options.Mode.MatchesByKey || (planner.TableExists && options.Mode is SaveMode.Append),
                $"an external table's rows can only be replaced, so its mode cannot be {options.Mode}. "
                + "Use Overwrite or Recreate"),
            (planner.IsDistributed || options.Reliability is Reliability.Resumable,
                "an external table is published by DDL, which cannot commit with a ledger, "
                + "so its load cannot be resumed or distributed"),
            (unreadable is not null,
                $"column '{unreadable?.Name}' is {unreadable?.Type}, which a pool is not known to read from Parquet. "
                + "Give it a text or a wider type in ColumnTypes, or write an internal table"),
        ]);
    }
}
