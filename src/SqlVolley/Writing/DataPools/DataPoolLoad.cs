using Microsoft.Data.SqlClient;
using SqlVolley.Columns;
using SqlVolley.Connections;
using SqlVolley.Schema;

namespace SqlVolley.Writing;

/// <summary>
/// Writes partitions straight to the nodes of a SQL Server 2019 data pool: each to the next node, or to all of them.
/// </summary>
internal sealed class DataPoolLoad(LoadContext context, DataPoolOptions pool)
{
    private const string Location = "sqldatapool://controller-svc/default";
    private const int ReplicatedType = 1;
    private const int RoundRobinType = 2;

    private readonly Session _master = context.Session;
    private readonly TableName _table = context.Blueprint.Table.Name;

    public async Task<Published> RunAsync(CancellationToken cancellationToken)
    {
        SqlConnector[] nodes = await _master.RetryAsync(() => FindNodesAsync(cancellationToken), cancellationToken)
            .ConfigureAwait(false);
        await _master.RetryAsync(() => PrepareAsync(cancellationToken), cancellationToken).ConfigureAwait(false);
        BulkSender sender = context.SendTo(_table);
        SqlConnector[] NodesFor(Partition partition) =>
            pool.Distribution is Distribution.Replicate ? nodes : [nodes[partition.Number % nodes.Length]];

        await context.WriteAllAsync(
            (_, partition, stop) => WriteAsync(sender, NodesFor(partition), partition, stop), cancellationToken)
            .ConfigureAwait(false);
        return Published.Inserted(context.Tally.RowsSent);
    }

    private async Task WriteAsync(BulkSender sender, SqlConnector[] nodes, Partition partition, CancellationToken stop)
    {
        foreach (SqlConnector node in nodes)
        {
            var session = new Session(node) { Timeout = _master.Timeout };
            Task CommitAsync() => session.InTransactionAsync(
                context.Options.IsolationLevel, isSafeToRepeat: false, () => sender.SendAsync(session, partition, stop), stop);

            await using (session.ConfigureAwait(false))
            {
                try
                {
                    await session.RetryAsync(CommitAsync, stop).ConfigureAwait(false);
                }
                catch (Exception error) when (error is CommitInDoubtException || node != nodes[0])
                {
                    // Some replicas may have the rows, and others not.
                    context.Tally.CountInDoubt(partition.SourceRows, partition.Rows);
                    throw;
                }
            }
        }

        context.Count(partition, isOurs: true, isCommitted: true);
    }

    private async Task<SqlConnector[]> FindNodesAsync(CancellationToken cancellationToken)
    {
        List<string> addresses;
        try
        {
            string query = $"SELECT address FROM {Catalog.Views(_table)}.dm_db_data_pool_nodes ORDER BY address";
            addresses = await _master.QueryAsync(query, row => row.GetString(0), cancellationToken).ConfigureAwait(false);
        }
        catch (SqlException error) when (SqlErrors.Has(error, SqlErrors.InvalidObject))
        {
            addresses = [];
        }

        return addresses.Count > 0
            ? [.. addresses.Select(address => new SqlConnector(context.Connector, address))]
            : throw new SqlVolleyException("DataPool is set, but the server has no data pool.");
    }

    private async Task PrepareAsync(CancellationToken cancellationToken)
    {
        var find = new Sql(
            $"SELECT COUNT(*) FROM {Catalog.Views(_table)}.external_data_sources WHERE name = @name", ("@name", pool.DataSource));
        if (context.Blueprint.Plan.CreateTable is not null
            && await _master.NumberAsync(find, cancellationToken).ConfigureAwait(false) == 0)
        {
            await _master.ExecuteAsync(Ddl.CreateExternalDataSource(pool.DataSource!, Location), cancellationToken)
                .ConfigureAwait(false);
        }

        await context.CreateTargetAsync(cancellationToken).ConfigureAwait(false);
        var distribution = new Sql(
            $"SELECT distribution_type FROM {Catalog.Views(_table)}.external_tables WHERE object_id = OBJECT_ID(@table)",
            ("@table", _table.ToString()));
        int wanted = pool.Distribution is Distribution.Replicate ? ReplicatedType : RoundRobinType;
        if (await _master.NumberAsync(distribution, cancellationToken).ConfigureAwait(false) != wanted)
        {
            throw new SqlVolleyException(
                $"Table {_table} is not a data pool table with the distribution {Ddl.DataPoolDistribution(pool.Distribution)}.");
        }
    }
}
