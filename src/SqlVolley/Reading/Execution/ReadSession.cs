using System.Data;
using Microsoft.Data.SqlClient;
using SqlVolley.Connections;
using SqlVolley.Reading.Planning;

namespace SqlVolley.Reading.Execution;

/// <summary>
/// One statement of a read, and the connection that it runs on. It leaves the connection fit for its next user.
/// </summary>
/// <param name="connection">An open connection. Unless it is the caller's, the session closes it.</param>
/// <param name="options">The read's options.</param>
/// <param name="isEnlisted">Whether the connection is in an ambient transaction, whose isolation level must stay.</param>
internal sealed class ReadSession(SqlConnection connection, ReadOptions options, bool isEnlisted) : IAsyncDisposable
{
    private const int ResetTimeoutSeconds = 5;

    private SqlCommand? _command;
    private SqlDataReader? _reader;

    public SqlDataReader Reader => _reader!;

    /// <summary>Prepares the connection and runs the statement, up to the description of its first result.</summary>
    public async Task StartAsync(Statement statement, CancellationToken cancellationToken)
    {
        string?[] setUp =
            [options.SessionInitStatement, options.IsolationLevel is { } level ? Statement.SetIsolation(level) : null];
        foreach (string text in setUp.OfType<string>())
        {
            using SqlCommand command = Command(text);
            await command.ExecuteNonQueryAsync(cancellationToken).ConfigureAwait(false);
        }

        _command = Command(statement.Text);
        _command.Parameters.AddRange([.. statement.Parameters.Select(Statement.Copy)]);
        _reader = await _command.ExecuteReaderAsync(cancellationToken).ConfigureAwait(false);
    }

    /// <summary>
    /// Gives the reader to a thread of its own. The driver's blocking calls cost less than its asynchronous ones, which parse a
    /// row again from its start each time it continues in another packet.
    /// </summary>
    public Task<T> ConsumeAsync<T>(Func<SqlDataReader, T> consume, CancellationToken cancellationToken) => Task.Factory.StartNew(
        () => Consume(consume, cancellationToken),
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);

    /// <summary>Whether an error is the driver's way of saying that the connection broke.</summary>
    public bool IsLost(Exception error) => SqlErrors.MayComeFromDriver(error) && connection.State is not ConnectionState.Open;

    public async ValueTask DisposeAsync()
    {
        CloseReader();
        _command?.Dispose();
        if (connection == options.Connection)
        {
            return;
        }

        bool mayHaveChanged = options.IsolationLevel is not null || options.SessionInitStatement is not null;
        if (mayHaveChanged && !isEnlisted && connection.State is ConnectionState.Open)
        {
            await ResetIsolationAsync().ConfigureAwait(false);
        }

        await connection.DisposeAsync().ConfigureAwait(false);
    }

    private static bool IsDriverError(Exception error) => error is SqlException || SqlErrors.MayComeFromDriver(error);

    private T Consume<T>(Func<SqlDataReader, T> consume, CancellationToken cancellationToken)
    {
        try
        {
            using CancellationTokenRegistration registration = cancellationToken.Register(Cancel);
            T result = consume(Reader);

            // An error can follow the last row.
            while (Reader.NextResult())
            {
            }

            return result;
        }
        catch
        {
            // Closing would otherwise read all the remaining rows.
            Cancel();
            throw;
        }
        finally
        {
            CloseReader();
        }
    }

    private void Cancel() => Quietly(_command!.Cancel);

    private void CloseReader() => Quietly(() => _reader?.Dispose());

    /// <summary>Runs a step of cleaning up, whose error must not replace the one that caused it.</summary>
    private static void Quietly(Action step)
    {
        try
        {
            step();
        }
        catch (Exception error) when (IsDriverError(error))
        {
            // The driver keeps a broken connection out of the pool.
        }
    }

    /// <summary>The pool resets every session setting but this one, which the opening statement may have changed too.</summary>
    private async Task ResetIsolationAsync()
    {
        try
        {
            using SqlCommand reset = Command(Statement.SetIsolation(IsolationLevel.ReadCommitted)!);
            reset.CommandTimeout = ResetTimeoutSeconds;
            await reset.ExecuteNonQueryAsync().ConfigureAwait(false);
        }
        catch (Exception error) when (IsDriverError(error))
        {
            // A dedicated SQL pool always refuses this level by name, so there only a new connection gets it back.
            SqlConnection.ClearPool(connection);
        }
    }

    private SqlCommand Command(string text) => new(text, connection, options.Transaction)
    {
        CommandTimeout = (int)Math.Clamp(Math.Ceiling(options.Timeout?.TotalSeconds ?? 0), 0, int.MaxValue),
    };
}
