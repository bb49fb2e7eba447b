using System.Buffers;
using System.Collections.Frozen;
using System.Net.Sockets;
using System.Security.Authentication;
using Microsoft.Data.SqlClient;

namespace SqlVolley.Connections;

/// <summary>What the server's and the driver's errors mean.</summary>
internal static class SqlErrors
{
    public const int Timeout = -2;
    public const int InvalidColumn = 207;
    public const int InvalidObject = 208;
    public const int PermissionDenied = 229;
    public const int CannotOpenDatabase = 4060;
    public const int LoginFailed = 18456;

    private const int DuplicateInUniqueIndex = 2601;
    private const int DuplicateKey = 2627;
    private const int BabelfishUnmapped = 33_557_097;
    private const byte FatalSeverity = 20;

    // A network failure is known by its fatal severity. Its number is the system's, and may mean something else on the server.
    private static readonly FrozenSet<int> TransientNumbers =
    [
        1204, 1205, 1222, // Out of locks, deadlock, lock timeout.
        3960, 3961, 24556, 24706, // A snapshot conflicts with another transaction's rows or DDL.
        41301, 41302, 41305, 41325, 41839, // The same on a memory-optimized table.
        4891, // The table's schema changed under a bulk copy, as it does when another one leaves a constraint untrusted.
        976, 983, 988, 3947, 3948, // An availability group or a replica changes state.
        596, 941, 952, 6005, 18401, // The session is killed, or the server or the database is stopping or starting.
        615, 926, 4221, 40143, 40197, 40501, 40540, 40613, 42108, 42109, 49918, 49919, 49920, // Azure fails over or is busy.
        10928, 10929, 10936, // Azure's resource limits.
    ];

    private static readonly SearchValues<string> ValueIntroductions =
        SearchValues.Create([" The duplicate key value", " Truncated value"], StringComparison.Ordinal);

    public static bool Has(Exception? exception, params ReadOnlySpan<int> numbers)
    {
        if (exception is SqlException sql)
        {
            foreach (SqlError error in sql.Errors)
            {
                if (numbers.Contains(error.Number))
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>
    /// Whether the same work may succeed on a new connection. A refused login, certificate or database will not, unless another
    /// error gives a passing reason: a server that shuts down also says that the login failed, even to a pooled connection.
    /// </summary>
    public static bool IsTransient(Exception exception) => exception switch
    {
        SqlException sql when Has(sql, Timeout) || sql.InnerException is AuthenticationException => false,
        SqlException sql when sql.Errors.Cast<SqlError>().Any(error => TransientNumbers.Contains(error.Number)) => true,
        SqlException sql => IsFatal(sql) && !Has(sql, LoginFailed, CannotOpenDatabase),
        ConnectionLostException lost => lost.IsTransient,
        CommitInDoubtException doubt => doubt.IsSafeToRepeat,
        _ => false,
    };

    /// <summary>Whether opening a connection found no server at all at the address.</summary>
    public static bool IsUnreachable(Exception? exception) => exception is not null
        && (exception is SocketException { SocketErrorCode: SocketError.HostNotFound or SocketError.ConnectionRefused }
            || Has(exception, -1, 2, 53, 1225, 10061, 11001) // On Windows: no such instance, pipe, path, listener or host.
            || IsUnreachable(exception.InnerException));

    /// <summary>Whether an error ends its connection. The exception's own severity is only that of its first error.</summary>
    public static bool IsFatal(Exception exception) =>
        (exception as SqlException ?? exception.InnerException as SqlException)?.Errors.Cast<SqlError>()
            .Any(error => error.Class >= FatalSeverity) is true;

    public static bool IsDuplicate(Exception exception) => Has(exception, DuplicateKey, DuplicateInUniqueIndex);

    /// <summary>Whether the server answered a COMMIT with an error that means it rolled back.</summary>
    public static bool IsRefusedCommit(Exception exception) =>
        IsDuplicate(exception) || Has(exception, 547, 1205, 3930, 3940, 3960, 24556, 24706, 41301, 41305, 41325);

    /// <summary>An error's message, less any cell value that the server quoted in it.</summary>
    public static string WithoutValues(Exception exception)
    {
        if (exception is not SqlException sql)
        {
            return exception.InnerException is SqlException inner
                ? $"{exception.Message} {WithoutValues(inner)}"
                : exception.Message;
        }

        SqlError error = sql.Errors[0];
        if (!IsDuplicate(sql) && !Has(sql, 220, 232, 244, 245, 248, 1505, 2628, 4819, 6926, 6937, 13609, BabelfishUnmapped))
        {
            return $"{error.Message} (error {error.Number})";
        }

        int value = error.Message.AsSpan().IndexOfAny(ValueIntroductions);
        string summary = value > 0 ? error.Message[..value]
            : IsDuplicate(sql) ? "A key is already in the table."
            : "The server refused it, in words that may quote a value.";
        return $"{summary} (error {error.Number}; the inner exception has the server's full message)";
    }

    /// <summary>
    /// Whether the driver, rather than the source or our own checks, may have raised this about a broken connection. It closes
    /// one in the background, and a call that races with that can meet a null field.
    /// </summary>
    public static bool MayComeFromDriver(Exception exception) =>
        exception is InvalidOperationException or IOException or SocketException or NullReferenceException;
}
