using Microsoft.Data.SqlClient;
using SqlVolley.Connections;

namespace SqlVolley.Schema;

/// <summary>Reads a table's description from the server.</summary>
internal static class Catalog
{
    /// <summary>The table, or null if it does not exist.</summary>
    public static async Task<TargetTable?> DescribeAsync(Session session, TableName table, CancellationToken cancellationToken)
    {
        try
        {
            (bool exists, TargetTable described) = await session.ReadAsync(
                new Sql(Query(table, session.Dialect), ("@table", ObjectName(table))),
                reader => ReadAsync(reader, table, cancellationToken),
                cancellationToken).ConfigureAwait(false);
            if (!exists || described.Columns.Count > 0)
            {
                return exists ? described : null;
            }
        }
        catch (SqlException denied) when (SqlErrors.Has(denied, SqlErrors.PermissionDenied))
        {
            if (!await ExistsAsync(session, table, cancellationToken).ConfigureAwait(false))
            {
                return null;
            }
        }

        return await TableProbe.DescribeAsync(session, table, cancellationToken).ConfigureAwait(false);
    }

    public static async Task<bool> ExistsAsync(Session session, TableName table, CancellationToken cancellationToken) =>
        await session.NumberAsync(new Sql("SELECT OBJECT_ID(@table)", ("@table", ObjectName(table))), cancellationToken)
            .ConfigureAwait(false) is not null;

    /// <summary>Adds the text of the columns' defaults, where the login may see it.</summary>
    public static async Task<TargetTable> WithDefaultsAsync(
        Session session, TargetTable table, CancellationToken cancellationToken)
    {
        string sys = Views(table.Name);
        string query = $"""
            SELECT CAST(c.column_id AS int), d.definition
            FROM {sys}.columns AS c JOIN {sys}.default_constraints AS d ON d.object_id = c.default_object_id
            WHERE c.object_id = OBJECT_ID(@table) AND d.definition IS NOT NULL
            """;
        List<(int Column, string Text)> defaults = await session.QueryAsync(
            new Sql(query, ("@table", ObjectName(table.Name))),
            row => (row.GetInt32(0), row.GetString(1)),
            cancellationToken).ConfigureAwait(false);
        return table with
        {
            Columns =
            [
                .. table.Columns.Select(column => column with { Default = defaults.Find(d => d.Column == column.Id).Text }),
            ],
        };
    }

    /// <summary>Adds the columns by which a dedicated pool distributes the table.</summary>
    public static async Task<TargetTable> WithHashColumnsAsync(
        Session session, TargetTable table, CancellationToken cancellationToken)
    {
        var query = new Sql(
            "SELECT CAST(column_id AS int) FROM sys.pdw_column_distribution_properties "
            + "WHERE object_id = OBJECT_ID(@table) AND distribution_ordinal > 0",
            ("@table", ObjectName(table.Name)));
        List<int> ids = await session.QueryAsync(query, row => row.GetInt32(0), cancellationToken).ConfigureAwait(false);
        return table with
        {
            HashColumns = [.. table.Columns.Where(column => ids.Contains(column.Id)).Select(column => column.Name)],
        };
    }

    /// <summary>The name by which OBJECT_ID finds a table.</summary>
    public static string ObjectName(TableName table) =>
        (table.IsTemporary ? new TableName("tempdb", null, table.Name) : table).ToString();

    /// <summary>The schema that holds the catalogue views of a table's database.</summary>
    public static string Views(TableName table) =>
        table.IsTemporary ? "tempdb.sys" : table.Database is null ? "sys" : $"{SqlText.Identifier(table.Database)}.sys";

    // sys.columns has gained columns with most versions, so we take those that this server has.
    private static string Query(TableName table, SqlDialect dialect)
    {
        string sys = Views(table);
        string facts = dialect switch
        {
            SqlDialect.Synapse =>
                "SELECT OBJECT_ID(@table), 0, 0, "
                + $"(SELECT COUNT(*) FROM {sys}.external_tables WHERE object_id = OBJECT_ID(@table));",
            SqlDialect.Fabric => "SELECT OBJECT_ID(@table), 0, 0, 0;",
            _ => $"""
                SELECT OBJECT_ID(@table),
                    (SELECT COUNT(*) FROM {sys}.triggers WHERE parent_id = OBJECT_ID(@table) AND is_disabled = 0),
                    (SELECT COUNT(*) FROM {sys}.foreign_keys WHERE parent_object_id = OBJECT_ID(@table) AND referenced_object_id = parent_object_id), 0;

                IF OBJECT_ID(@table) IS NOT NULL SELECT TOP (0) * FROM {table};
                """,
        };
        return $"""
            SELECT c.*, TYPE_NAME(c.user_type_id) AS user_type, TYPE_NAME(c.system_type_id) AS system_type,
                CAST(COLLATIONPROPERTY(c.collation_name, 'CodePage') AS int) AS code_page
            FROM {sys}.columns AS c WHERE c.object_id = OBJECT_ID(@table) ORDER BY c.column_id;

            SELECT CAST(i.type AS int), i.ignore_dup_key, CAST(k.column_id AS int)
            FROM {sys}.indexes AS i
            LEFT JOIN {sys}.index_columns AS k
                ON k.object_id = i.object_id AND k.index_id = i.index_id AND i.is_primary_key = 1 AND k.key_ordinal > 0
            WHERE i.object_id = OBJECT_ID(@table) AND i.is_disabled = 0 AND i.is_hypothetical = 0;

            {facts}
            """;
    }

    private static async Task<(bool Exists, TargetTable Table)> ReadAsync(
        SqlDataReader reader, TableName table, CancellationToken cancellationToken)
    {
        List<CatalogRow> columns = await CatalogRow.ReadAllAsync(reader, cancellationToken).ConfigureAwait(false);
        var indexes = new List<(int Type, bool IgnoresDuplicates, int? KeyColumn)>();
        await reader.NextResultAsync(cancellationToken).ConfigureAwait(false);
        while (await reader.ReadAsync(cancellationToken).ConfigureAwait(false))
        {
            indexes.Add((reader.GetInt32(0), reader[1] is true, reader[2] as int?));
        }

        await reader.NextResultAsync(cancellationToken).ConfigureAwait(false);
        await reader.ReadAsync(cancellationToken).ConfigureAwait(false);
        bool exists = reader[0] is not DBNull;
        bool hasTriggers = reader.GetInt32(1) > 0;
        bool referencesItself = reader.GetInt32(2) > 0;
        bool isExternal = reader.GetInt32(3) > 0;

        // The driver matches names as a result spells them, and Babelfish's catalogue has them in lower case.
        bool isSpelt = await reader.NextResultAsync(cancellationToken).ConfigureAwait(false)
            && reader.FieldCount == columns.Count;
        TargetColumn[] described = [.. columns.Select((row, i) => row.ToColumn(isSpelt ? reader.GetName(i) : row.Name))];
        return (exists, new TargetTable(table, described)
        {
            Shape = ShapeOf([.. indexes.Select(index => index.Type).Distinct()]),
            PrimaryKey =
            [
                .. described.Where(column => indexes.Exists(index => index.KeyColumn == column.Id)).Select(column => column.Name),
            ],
            DiscardsDuplicates = indexes.Exists(index => index.IgnoresDuplicates),
            HasTriggers = hasTriggers,
            ReferencesItself = referencesItself,
            IsExternal = isExternal,
        });
    }

    private static TableShape ShapeOf(int[] indexTypes) => indexTypes switch
    {
        [] => TableShape.Unknown,
        [0] => TableShape.Heap,
        [1] => TableShape.Clustered,
        [5] => TableShape.Columnstore,
        _ => TableShape.Indexed,
    };
}
