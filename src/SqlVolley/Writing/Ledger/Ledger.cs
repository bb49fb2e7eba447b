using Microsoft.Data.SqlClient;
using SqlVolley.Connections;
using SqlVolley.Schema;

namespace SqlVolley.Writing;

/// <summary>
/// One load's rows in a ledger table. Every transaction of the load starts by inserting or updating one of them, so it waits for
/// any rival, and a second run of it learns from the server how the first one ended.
/// </summary>
internal sealed partial class Ledger(TableName table, string loadId, string attempt)
{
    private const string IsHead = "load_id = @load AND split = -1 AND part = -1";

    // READPAST passes row locks only, and under READ_COMMITTED_SNAPSHOT it needs READCOMMITTEDLOCK.
    private const string SkipLocked = " WITH (READCOMMITTEDLOCK, READPAST, ROWLOCK)";

    public TableName Table { get; } = table;

    public string LoadId { get; } = loadId;

    /// <inheritdoc cref="LedgerHead.Attempt"/>
    public string Attempt { get; set; } = attempt;

    /// <summary>Names this run, so that it can tell its own commits from another process's.</summary>
    public string Writer { get; } = NewToken();

    public static string NewToken() => Guid.NewGuid().ToString("N");

    public Task<LedgerHead?> ReadHeadAsync(Session session, CancellationToken cancellationToken) =>
        ReadCommittedAsync(session, () => QueryHeadAsync(session, cancellationToken), cancellationToken);

    /// <summary>If the load is there, fails with a duplicate key, or returns false where keys are not enforced.</summary>
    public Task<bool> InsertHeadAsync(Session session, string spec, CancellationToken cancellationToken) => ChangeAsync(
        session,
        With(
            $"""
            INSERT INTO {Table} (load_id, split, part, format_version, attempt, state, writer, written_at, spec)
            SELECT @load, -1, -1, {LedgerTable.Version}, @attempt, '{LedgerState.Open}', @writer, SYSUTCDATETIME(), @spec
            """,
            ("@spec", spec)),
        head => Task.FromResult(head is null),
        cancellationToken);

    /// <summary>Stores a resumed load's options, which also shows that it is alive.</summary>
    public Task RenewHeadAsync(Session session, string spec, CancellationToken cancellationToken) => session.ExecuteAsync(
        With(
            $"UPDATE {Table} SET spec = @spec, written_at = SYSUTCDATETIME() WHERE {IsHead} AND attempt = @attempt",
            ("@spec", spec)),
        cancellationToken);

    /// <summary>Changes the load's state, and returns whether it was in the expected one.</summary>
    public Task<bool> MoveAsync(Session session, string from, string to, CancellationToken cancellationToken) =>
        ChangeAsync(
            session,
            With(
                $"""
                UPDATE {Table} SET state = @to, writer = @writer, written_at = SYSUTCDATETIME()
                WHERE {IsHead} AND attempt = @attempt AND state = @from
                """,
                ("@from", from),
                ("@to", to)),
            head => Task.FromResult(IsIn(head, from)),
            cancellationToken);

    /// <summary>Moves an open load on and records its rows, in one statement. Returns whether it was open.</summary>
    public Task<bool> MoveWithRowsAsync(Session session, string to, long rows, CancellationToken cancellationToken) =>
        ChangeAsync(
            session,
            With(
                $"""
                UPDATE {Table} SET state = @to, writer = @writer, written_at = SYSUTCDATETIME(),
                    row_count = @rows, rows_updated = 0, rows_deleted = 0
                WHERE {IsHead} AND attempt = @attempt AND state = '{LedgerState.Open}'
                """,
                ("@to", to),
                ("@rows", rows)),
            head => Task.FromResult(IsIn(head, LedgerState.Open)),
            cancellationToken);

    public Task RecordCountsAsync(Session session, PublishCounts counts, CancellationToken cancellationToken) =>
        session.ExecuteAsync(
            With(
                $"UPDATE {Table} SET row_count = @inserted, rows_updated = @updated, rows_deleted = @deleted WHERE {IsHead}",
                ("@inserted", counts.Inserted),
                ("@updated", counts.Updated),
                ("@deleted", counts.Deleted)),
            cancellationToken);

    /// <summary>
    /// Returns false if the load is no longer open. If the entry is there, it ends as <see cref="InsertHeadAsync"/> does.
    /// </summary>
    public Task<bool> InsertEntryAsync(Session session, LedgerEntry entry, CancellationToken cancellationToken) =>
        ChangeAsync(
            session,
            With(
                $"""
                INSERT INTO {Table} (load_id, split, part, format_version, attempt, state, writer, written_at, row_count, fingerprint)
                SELECT load_id, @split, @part, {LedgerTable.Version}, attempt, @state, @writer, SYSUTCDATETIME(), @rows, @fingerprint
                FROM {Table} WHERE {IsHead} AND attempt = @attempt AND state = '{LedgerState.Open}'
                """,
                ("@split", entry.Split),
                ("@part", entry.Part),
                ("@state", entry.State),
                ("@rows", entry.Rows),
                ("@fingerprint", entry.Fingerprint)),
            async head => IsIn(head, LedgerState.Open)
                && await QueryEntriesAsync(session, entry.Split, entry.Part, hint: "", cancellationToken)
                    .ConfigureAwait(false) is [],
            cancellationToken);

    /// <summary>The entries of the whole load, of one split, or of one partition.</summary>
    public Task<List<LedgerEntry>> ReadEntriesAsync(
        Session session, int? split, int? part, CancellationToken cancellationToken) =>
        ReadCommittedAsync(session, () => QueryEntriesAsync(session, split, part, hint: "", cancellationToken), cancellationToken);

    /// <summary>
    /// The load's entries, without waiting for partitions in flight, except on a pool. It can miss one that a rival is repeating.
    /// </summary>
    public Task<List<LedgerEntry>> PeekEntriesAsync(Session session, CancellationToken cancellationToken) => session.IsWarehouse
        ? ReadEntriesAsync(session, split: null, part: null, cancellationToken)
        : QueryEntriesAsync(session, split: null, part: null, SkipLocked, cancellationToken);

    /// <summary>Removes every row of one attempt.</summary>
    public Task ForgetAsync(Session session, string attempt, CancellationToken cancellationToken) =>
        session.ExecuteAsync(
            With($"DELETE FROM {Table} WHERE load_id = @load AND attempt = @old", ("@old", attempt)), cancellationToken);

    private async Task<LedgerHead?> QueryHeadAsync(Session session, CancellationToken cancellationToken) =>
        (await session.QueryAsync(
            With(
                "SELECT format_version, attempt, state, writer, spec, row_count, rows_updated, rows_deleted "
                + $"FROM {Table} WHERE {IsHead}"),
            ReadHead,
            cancellationToken).ConfigureAwait(false)).SingleOrDefault();

    /// <summary>No number means every one, from 0 up.</summary>
    private static string Operator(int? number) => number is null ? ">=" : "=";

    private Task<List<LedgerEntry>> QueryEntriesAsync(
        Session session, int? split, int? part, string hint, CancellationToken cancellationToken) =>
        session.QueryAsync(
            With(
                $"""
                SELECT split, part, state, row_count, fingerprint, writer FROM {Table}{hint}
                WHERE load_id = @load AND attempt = @attempt AND split {Operator(split)} @split AND part {Operator(part)} @part
                """,
                ("@split", split ?? 0),
                ("@part", part ?? 0)),
            row => new LedgerEntry(row.GetInt32(0), row.GetInt32(1), row.GetString(2), row.GetInt64(3), row.GetString(4))
            {
                Writer = row.GetString(5),
            },
            cancellationToken);

    private Sql With(string text, params (string, object?)[] parameters) =>
        new(text, [("@load", LoadId), ("@attempt", Attempt), ("@writer", Writer), .. parameters]);

    private LedgerHead ReadHead(SqlDataReader row) => row.GetInt32(0) == LedgerTable.Version
        ? new LedgerHead(
            row.GetString(1),
            row.GetString(2),
            row.GetString(3),
            row.GetString(4),
            new PublishCounts(row[5] as long? ?? 0, row[6] as long? ?? 0, row[7] as long? ?? 0))
        : throw new LoadConflictException(
            $"Load '{LoadId}' is in ledger {Table} in format {row.GetInt32(0)}, "
            + $"and this release reads format {LedgerTable.Version}. Upgrade SqlVolley.");
}
