using System.Collections.Concurrent;
using Microsoft.Data.SqlClient;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using SqlVolley.Connections;
using SqlVolley.Diagnostics;
using SqlVolley.Schema;

namespace SqlVolley;

/// <summary>
/// Writes rows to one database and reads them back. It is thread-safe and holds no connection: make one and keep it.
/// </summary>
public sealed partial class SqlConnector
{
    private readonly ConcurrentDictionary<string, ServerFacts> _serverFacts = new();

    /// <summary>Makes a connector from a connection string.</summary>
    /// <param name="connectionString">The driver's connection string.</param>
    public SqlConnector(string connectionString)
        : this(new ConnectorOptions { ConnectionString = connectionString })
    {
    }

    /// <summary>Makes a connector from options, which it copies.</summary>
    /// <param name="options">How to reach the server.</param>
    public SqlConnector(ConnectorOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        Options = options with { Storage = options.Storage is { } storage ? storage with { } : null };
        Logger = options.LoggerFactory?.CreateLogger(Telemetry.Name) ?? NullLogger.Instance;
        Connections = new ConnectionSource(Options);
        Retrier = new Retrier(options.Retry, Logger);
    }

    internal ConnectorOptions Options { get; }

    internal ILogger Logger { get; }

    internal ConnectionSource Connections { get; }

    internal Retrier Retrier { get; }

    /// <summary>Whether a load has reached the server yet.</summary>
    internal bool HasConnected { get; set; }

    /// <summary>Asks once for each database. The caller's own connection may lead anywhere, so it is always asked.</summary>
    internal async ValueTask<ServerFacts> GetServerFactsAsync(
        Session session, TableName table, CancellationToken cancellationToken)
    {
        SqlConnection connection = await session.OpenAsync(cancellationToken).ConfigureAwait(false);
        string database = table.IsTemporary ? "tempdb" : table.Database ?? connection.Database;
        if (!session.IsBorrowed && _serverFacts.TryGetValue(database, out ServerFacts? known))
        {
            return known;
        }

        ServerFacts facts = await ServerFacts.ReadAsync(session, database, Options.Dialect, cancellationToken)
            .ConfigureAwait(false);
        if (facts.Collation is null && table.IsTemporary)
        {
            // Azure SQL Database tells only of the current database, whose collation then stands in for tempdb's.
            facts = await ServerFacts.ReadAsync(session, connection.Database, Options.Dialect, cancellationToken)
                .ConfigureAwait(false);
        }

        // No collation means that the database is not there, or not online, as yet.
        return session.IsBorrowed || facts.Collation is null ? facts : _serverFacts[database] = facts;
    }
}
