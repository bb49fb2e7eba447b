using System.Data;
using System.Data.Common;
using LinqToDB;
using LinqToDB.Data;
using LinqToDB.DataProvider.SqlServer;
using Microsoft.Data.SqlClient;

namespace SqlVolley.Benchmarks;

internal sealed record PeerSettings(bool IsAsync, int PacketSize, bool Streaming);

/// <summary>The other loaders. Each starts from the same records and sends them as one batch, on a pooled connection.</summary>
internal static class Peers
{
    public const int DefaultPacket = 8_000;
    public const int LargestPacket = 32_767;

    public static string[] Names { get; } = ["datatable", "fastmember", "linq2db", "dapper-aot"];

    /// <summary>
    /// The <c>tune</c> command tries synchronous and asynchronous calls, 8 KB and 32 KB packets, and streaming on and off.
    /// Asynchronous calls are slower, and streaming gains nothing. The packet size matters less than the noise, so the fastest
    /// peer enters with both.
    /// </summary>
    public static PeerSettings Best { get; } = new(IsAsync: false, LargestPacket, Streaming: false);

    /// <summary>The peers of a race, by the names that it shows.</summary>
    public static OrderedDictionary<string, (string Peer, PeerSettings Settings)> Entrants { get; } =
        new(Names.Select(name => KeyValuePair.Create(name, (name, Best))))
        {
            ["dapper-8k"] = ("dapper-aot", Best with { PacketSize = DefaultPacket }),
        };

    /// <summary>Streaming applies to readers alone, and linq2db has no switch for it.</summary>
    public static IEnumerable<PeerSettings> Candidates(string name) =>
        from isAsync in (bool[])[false, true]
        from packetSize in (int[])[DefaultPacket, LargestPacket]
        from streaming in (bool[])(name is "fastmember" or "dapper-aot" ? [false, true] : [false])
        select new PeerSettings(isAsync, packetSize, streaming);

    public static Contender Prepare(string name, Table table, string connectionString, PeerSettings settings)
    {
        connectionString = Database.WithPacketSize(connectionString, settings.PacketSize);
        return new Contender(table, name switch
        {
            "datatable" => BulkCopy(table.ToDataTable, connectionString, table.SqlName, settings),
            "fastmember" => BulkCopy(table.OpenFastMemberReader, connectionString, table.SqlName, settings),
            "dapper-aot" => BulkCopy(table.PrepareDapperReader(), connectionString, table.SqlName, settings),
            _ => Linq2Db(table, connectionString, settings.IsAsync),
        });
    }

    private static Func<Task<long>> BulkCopy(Func<IDisposable> open, string connectionString, string table, PeerSettings settings) =>
        async () =>
        {
            using IDisposable rows = open();
            using var connection = new SqlConnection(connectionString);
            connection.Open();
            using var copy = new SqlBulkCopy(connection, SqlBulkCopyOptions.TableLock, externalTransaction: null)
            {
                DestinationTableName = table,
                BulkCopyTimeout = 0,
                EnableStreaming = settings.Streaming,
            };

            if (settings.IsAsync)
            {
                await (rows is DataTable data ? copy.WriteToServerAsync(data) : copy.WriteToServerAsync((DbDataReader)rows));
            }
            else if (rows is DataTable data)
            {
                copy.WriteToServer(data);
            }
            else
            {
                copy.WriteToServer((DbDataReader)rows);
            }

            return copy.RowsCopied64;
        };

    private static Func<Task<long>> Linq2Db(Table table, string connectionString, bool isAsync)
    {
        DataOptions server = new DataOptions()
            .UseSqlServer(connectionString, SqlServerVersion.v2022, SqlServerProvider.MicrosoftDataSqlClient);
        var options = new BulkCopyOptions(
            BulkCopyType: BulkCopyType.ProviderSpecific, TableName: table.SqlName, TableLock: true, BulkCopyTimeout: 0);
        return async () =>
        {
            using var db = new DataConnection(server);
            return (await table.CopyAsync(db, options, isAsync)).RowsCopied;
        };
    }
}
