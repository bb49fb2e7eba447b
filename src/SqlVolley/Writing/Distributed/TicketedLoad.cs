using System.Security.Cryptography;
using System.Text;
using SqlVolley.Connections;
using SqlVolley.Schema;

namespace SqlVolley.Writing;

/// <summary>
/// A distributed load as one process sees it. It adds tickets and splits to the staged load that a single process runs.
/// </summary>
internal sealed partial class TicketedLoad
{
    public const int MostSplits = 1 << 22;

    private const int SplitsInMessage = 10;

    private readonly SqlConnector _connector;
    private readonly Session _session;
    private readonly LedgerLoad _load;
    private readonly LedgerHead _head;

    private TicketedLoad(SqlConnector connector, Session session, LedgerLoad load, LedgerHead head)
    {
        _connector = connector;
        _session = session;
        _load = load;
        _head = head;
    }

    private LoadState State => StateOf(_head);

    public static async Task<LoadTicket> BeginAsync(LoadRun run, CancellationToken cancellationToken)
    {
        LoadContext context = (await run.PlanAsync(cancellationToken).ConfigureAwait(false))!;
        LedgerLoad load = await run.BeginInLedgerAsync(context, cancellationToken).ConfigureAwait(false);
        await StagedLoad.CreateStagingAsync(context, load, cancellationToken).ConfigureAwait(false);
        return new LoadTicket(
            load.Ledger.LoadId, load.Spec.Table, load.Ledger.Table.ToString(), load.Ledger.Attempt, SealOf(load.Spec));
    }

    public static async Task<TicketedLoad> OpenAsync(
        SqlConnector connector, Session session, LoadTicket ticket, CancellationToken cancellationToken)
    {
        var ledger = new Ledger(OptionRules.ParseTable(ticket.Ledger, "The ticket's ledger"), ticket.LoadId, ticket.Attempt);
        await session.RetryAsync(() => session.IdentifyAsync(ledger.Table, cancellationToken), cancellationToken)
            .ConfigureAwait(false);
        LedgerHead head = await session.RetryAsync(
            async () => await Catalog.ExistsAsync(session, ledger.Table, cancellationToken).ConfigureAwait(false)
                ? await ledger.ReadHeadAsync(session, cancellationToken).ConfigureAwait(false)
                : null,
            cancellationToken).ConfigureAwait(false)
            ?? throw new LoadConflictException(
                $"Ledger {ledger.Table} has no load '{ticket.LoadId}'. It was pruned, or the ticket is for another database.");

        var spec = LoadSpec.Parse(head.SpecJson);
        if (head.Attempt == ticket.Attempt && (spec.Table != ticket.Table || SealOf(spec) != ticket.Seal))
        {
            throw new LoadConflictException(spec.Table != ticket.Table
                ? $"The ticket is for table {ticket.Table}, but load '{ticket.LoadId}' writes to {spec.Table}."
                : $"Load '{ticket.LoadId}' now has other SQL to run than when this ticket was issued. "
                    + "Begin it again for a new ticket.");
        }

        session.Timeout = spec.Timeout;
        return new TicketedLoad(connector, session, new LedgerLoad(session, connector.Logger, ledger, spec), head);
    }

    public async Task<WriteResult> CommitAsync(IReadOnlySet<int> expected, Tally tally, CancellationToken cancellationToken)
    {
        if (State is LoadState.Aborted)
        {
            throw Ended(State);
        }

        long rows = await CountRowsAsync(expected, cancellationToken).ConfigureAwait(false);
        Published published = State is LoadState.Committed
            ? Published.ByAnother(_head.Counts)
            : await PublishAsync(rows, tally, cancellationToken).ConfigureAwait(false);
        if (State is LoadState.Committed && _load.Swap is { } swap)
        {
            await swap.CompleteAsync(_head.Counts.Inserted, cancellationToken).ConfigureAwait(false);
        }

        await CleanUp.RunAsync(_session, _connector.Logger, _load.Staging.ToString(), _load.CloseAsync).ConfigureAwait(false);
        await _load.FinishAsync(cancellationToken).ConfigureAwait(false);
        return tally.Result(RowEncoder.Auto, published);
    }

    /// <summary>Returns false if the load is committed.</summary>
    public async Task<bool> AbortAsync(CancellationToken cancellationToken) =>
        !await _load.CloseAsync(cancellationToken).ConfigureAwait(false);

    public async Task<LoadStatus> GetStatusAsync(CancellationToken cancellationToken)
    {
        List<LedgerEntry> entries = await (State is LoadState.Open
            ? _session.RetryAsync(() => _load.Ledger.PeekEntriesAsync(_session, cancellationToken), cancellationToken)
            : ReadEntriesAsync(cancellationToken)).ConfigureAwait(false);
        return new LoadStatus(State, [.. Finished(entries).Order()], RowsOf(entries));
    }

    private static IEnumerable<int> Finished(List<LedgerEntry> entries) =>
        entries.GroupBy(entry => entry.Split)
            .Where(split => split.Any(entry => entry.State is LedgerState.End && entry.Part == split.Count() - 1))
            .Select(split => split.Key);

    private static long RowsOf(List<LedgerEntry> entries) =>
        entries.Where(entry => entry.State is LedgerState.Part).Sum(entry => entry.Rows);

    private static string SealOf(LoadSpec spec)
    {
        string covered = string.Join('\0', spec.Table, spec.Mode, spec.CreateTable, spec.AfterSql);
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(covered)));
    }

    private static string List(int[] splits) =>
        string.Join(", ", splits.Take(SplitsInMessage)) + (splits.Length > SplitsInMessage ? " and more" : "");

    /// <summary>A load that the ledger has forgotten, or has under another attempt, was aborted.</summary>
    private LoadState StateOf(LedgerHead? head) =>
        head?.Attempt != _load.Ledger.Attempt || head.State is LedgerState.Aborted ? LoadState.Aborted
        : head.IsCommitted ? LoadState.Committed
        : LoadState.Open;

    /// <summary>The rows of the expected splits, provided that they are all finished and there is no other.</summary>
    private async Task<long> CountRowsAsync(IReadOnlySet<int> expected, CancellationToken cancellationToken)
    {
        List<LedgerEntry> entries = await ReadEntriesAsync(cancellationToken).ConfigureAwait(false);
        int[] missing = [.. expected.Except(Finished(entries)).Order()];
        IEnumerable<int> written = State is LoadState.Open ? entries.Select(entry => entry.Split) : Finished(entries);
        int[] unexpected = [.. written.Except(expected).Order()];
        if (missing.Length > 0 || unexpected.Length > 0)
        {
            string verdict = State is LoadState.Open
                ? "cannot be committed yet, and stays open"
                : "was committed with other splits";
            throw new LoadConflictException($"Load '{_load.Ledger.LoadId}' {verdict}. " + (missing.Length > 0
                ? $"These splits are missing or unfinished: {List(missing)}."
                : $"These splits were written but are not among those expected: {List(unexpected)}."));
        }

        return RowsOf(entries);
    }

    private async Task<Published> PublishAsync(long rows, Tally tally, CancellationToken cancellationToken)
    {
        tally.Count(new RowRange(0, rows), rows, isOurs: false, isCommitted: false);
        try
        {
            Published published = await _load.PublishAsync(rows, recount: true, cancellationToken).ConfigureAwait(false);
            tally.CommitPending();
            return published;
        }
        catch (CommitInDoubtException)
        {
            tally.DoubtPending();
            throw;
        }
    }

    private Task<List<LedgerEntry>> ReadEntriesAsync(CancellationToken cancellationToken) =>
        _session.RetryAsync(
            () => _load.Ledger.ReadEntriesAsync(_session, split: null, part: null, cancellationToken), cancellationToken);

    private LoadConflictException Ended(LoadState state) => new(
        $"Load '{_load.Ledger.LoadId}' has been {(state is LoadState.Committed ? "committed" : "aborted")}, "
        + "so it takes no more rows.");
}
