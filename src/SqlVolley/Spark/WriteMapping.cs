using System.Data;
using SqlVolley.Writing;

namespace SqlVolley.Spark;

/// <summary>
/// Turns a job's options into a write's. An absent option takes Spark's default if it decides what the table ends up with.
/// </summary>
internal static class WriteMapping
{
    private static readonly (string, IsolationLevel)[] Levels =
    [
        ("READ_UNCOMMITTED", IsolationLevel.ReadUncommitted),
        ("READ_COMMITTED", IsolationLevel.ReadCommitted),
        ("REPEATABLE_READ", IsolationLevel.RepeatableRead),
        ("SERIALIZABLE", IsolationLevel.Serializable),
        ("SNAPSHOT", IsolationLevel.Snapshot),
        ("NONE", IsolationLevel.Unspecified),
    ];

    public static WriteOptions Map(OptionBag options, SourceMapping source, bool isSynapse)
    {
        Reliability reliability = options.Choice(
            "reliabilityLevel", ("BEST_EFFORT", Reliability.BestEffort), ("NO_DUPLICATES", Reliability.NoDuplicates)) ?? default;

        // Only a plain bulk copy skips constraints, triggers and NULLs. Spark's other paths end in an INSERT or a COPY, which do not.
        bool endsInStatement =
            isSynapse || reliability is Reliability.NoDuplicates || options.Has("tempFolder") || options.Has("dataSource");
        TimeSpan? queryTimeout = options.Limit("queryTimeout");
        return new WriteOptions
        {
            Table = source.Table,
            Mode = Mode(options, isSynapse),
            Reliability = reliability,
            IsolationLevel = Isolation(options),
            TableLock = options.Flag("tableLock"),
            CheckSchema = options.Flag("schemaCheckEnabled") ?? true,
            CheckConstraints = options.Flag("checkConstraints") ?? endsInStatement,
            FireTriggers = options.Flag("fireTriggers") ?? endsInStatement,
            KeepNulls = options.Flag("keepNulls") ?? endsInStatement,
            KeepIdentity = options.Flag("keepIdentity") ?? (isSynapse ? null : false),
            AllowEncryptedValueModifications = options.Flag("allowEncryptedValueModifications") ?? false,
            BatchSize = options.Number("batchsize", least: 0) is > 0 and int rows ? rows : null,
            Timeout = options.Limit("bulkCopyTimeout") ?? queryTimeout,
            MaxConnections =
                options.Number("numPartitions", least: 1) is { } most ? Math.Min(most, OptionRules.MostConnections) : null,
            ColumnTypes = SparkColumnTypes.Map(options),
        };
    }

    private static SaveMode Mode(OptionBag options, bool isSynapse)
    {
        SaveMode mode = options.Choice(
            "mode",
            ("append", SaveMode.Append),
            ("overwrite", SaveMode.Overwrite),
            ("ignore", SaveMode.Ignore),
            ("errorifexists", SaveMode.ErrorIfExists),
            ("error", SaveMode.ErrorIfExists),
            ("default", SaveMode.ErrorIfExists)) ?? SaveMode.ErrorIfExists;
        bool keepsTable = options.Flag("truncate") ?? isSynapse;
        if (mode is SaveMode.Overwrite)
        {
            return keepsTable ? SaveMode.Overwrite : SaveMode.Recreate;
        }

        options.Ignore("truncate", "it applies only when 'mode' is overwrite");
        return mode;
    }

    private static IsolationLevel? Isolation(OptionBag options)
    {
        IsolationLevel? general = options.Choice("isolationLevel", Levels);
        IsolationLevel? specific = options.Choice("mssqlIsolationLevel", Levels);
        if (specific is not null && general != specific)
        {
            options.Ignore("isolationLevel", "'mssqlIsolationLevel' overrides it");
        }

        if ((specific ?? general) is not IsolationLevel.Unspecified)
        {
            return specific ?? general;
        }

        options.Ignore(specific is null ? "isolationLevel" : "mssqlIsolationLevel", "rows are always written in a transaction");
        return null;
    }
}
