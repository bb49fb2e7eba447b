using System.Collections.Concurrent;
using System.Data.Common;
using System.Net;
using System.Net.Sockets;
using SqlVolley.Testing.Protocol;
using SqlVolley.Testing.Storage;

namespace SqlVolley.Testing;

/// <summary>
/// A stand-in for SQL Server that runs in this process and listens on loopback. Unmodified drivers connect to it. It runs a subset
/// of T-SQL, and answers the rest with error 40517.
/// </summary>
public sealed class LocalSqlServer : IAsyncDisposable
{
    private const int FirstSessionId = 51;
    private static readonly TimeSpan CancellationCheckInterval = TimeSpan.FromMilliseconds(50);

    private readonly TcpListener _listener;
    private readonly ServerContext _context;
    private readonly ConcurrentDictionary<int, Connection> _connections = new();
    private readonly CancellationTokenSource _stopping = new();
    private readonly Timer _cancellationCheck;
    private readonly Task _accepting;
    private readonly Lazy<Task> _stopped;

    private LocalSqlServer(TcpListener listener, ServerContext context)
    {
        _listener = listener;
        _context = context;
        Port = context.Port;
        ConnectionString = new DbConnectionStringBuilder
        {
            ["Server"] = $"127.0.0.1,{Port}",
            ["Database"] = Catalog.Database,
            ["User ID"] = ServerContext.User,
            ["Password"] = context.Password,
            ["Encrypt"] = true,
            ["TrustServerCertificate"] = true,
        }.ConnectionString;
        _cancellationCheck = new Timer(
            _ => InterruptCancelledQueries(),
            null,
            CancellationCheckInterval,
            CancellationCheckInterval);
        _stopped = new(StopAsync);
        _accepting = AcceptAsync();
    }

    /// <summary>Raised on the session's thread with the text of each batch or parameterised command, before it runs.</summary>
    public event Action<string>? StatementReceived
    {
        add => _context.StatementReceived += value;
        remove => _context.StatementReceived -= value;
    }

    /// <summary>Raised with each whole bulk load message, less its packet headers. It is buffered only for a handler.</summary>
    internal event Action<ReadOnlyMemory<byte>>? BulkDataReceived
    {
        add => _context.BulkDataReceived += value;
        remove => _context.BulkDataReceived -= value;
    }

    /// <summary>A connection string that works as it is. It trusts the server's self-signed certificate.</summary>
    public string ConnectionString { get; }

    /// <summary>The TCP port on 127.0.0.1.</summary>
    public int Port { get; }

    /// <summary>The failures to inject. They can be changed while the server runs.</summary>
    public FaultCollection Faults => _context.Faults;

    /// <summary>How many connections are open, idle ones in a client's pool included.</summary>
    public int OpenConnections => _connections.Count;

    /// <summary>How many connections have begun a transaction and not ended it.</summary>
    public int OpenTransactions => _connections.Values.Count(connection => connection.InTransaction);

    internal ServerContext Context => _context;

    /// <summary>Starts a server that is empty, or has the data in <see cref="LocalSqlServerOptions.DataDirectory"/>.</summary>
    /// <exception cref="ArgumentException">An option has a value that the server cannot use.</exception>
    /// <exception cref="SocketException">The port is taken.</exception>
    /// <exception cref="InvalidDataException">The data directory has a format version that this server does not know.</exception>
    /// <exception cref="IOException">The data directory is in use by another server, or cannot be read.</exception>
    public static Task<LocalSqlServer> StartAsync(
        LocalSqlServerOptions? options = null,
        CancellationToken cancellationToken = default) => Task.Run(() => Start(options ?? new()), cancellationToken);

    /// <summary>Closes every connection, which rolls back its transaction, and stops the server.</summary>
    public ValueTask DisposeAsync() => new(_stopped.Value);

    private static LocalSqlServer Start(LocalSqlServerOptions options)
    {
        var listener = new TcpListener(IPAddress.Loopback, options.Port);
        try
        {
            listener.Start();
            return new LocalSqlServer(listener, new ServerContext(options, ((IPEndPoint)listener.LocalEndpoint).Port));
        }
        catch
        {
            listener.Dispose();
            throw;
        }
    }

    private async Task AcceptAsync()
    {
        while (!_stopping.IsCancellationRequested)
        {
            try
            {
                Socket socket = await _listener.AcceptSocketAsync(_stopping.Token).ConfigureAwait(false);
                int id = Enumerable.Range(FirstSessionId, short.MaxValue).First(candidate => !_connections.ContainsKey(candidate));
                Connection connection = _connections[id] = new Connection(_context, socket, id);
                connection.Start(onClosed: () => _connections.TryRemove(id, out _));
            }
            catch (Exception error) when (error is OperationCanceledException or SocketException)
            {
                // The server is stopping, or a client left before it was accepted.
            }
        }
    }

    private void InterruptCancelledQueries()
    {
        foreach (var (_, connection) in _connections)
        {
            connection.InterruptIfCancelled();
        }
    }

    private async Task StopAsync()
    {
        await _stopping.CancelAsync().ConfigureAwait(false);
        await _accepting.ConfigureAwait(false);
        _listener.Dispose();
        Connection[] connections = [.. _connections.Values];
        Array.ForEach(connections, connection => connection.Close());
        await Task.WhenAll(connections.Select(connection => connection.Closed)).ConfigureAwait(false);
        await _cancellationCheck.DisposeAsync().ConfigureAwait(false);
        _stopping.Dispose();
        _context.Stop();
    }
}
