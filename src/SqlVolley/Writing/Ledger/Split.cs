using System.Runtime.CompilerServices;
using SqlVolley.Columns;
using SqlVolley.Connections;
using static System.FormattableString;

namespace SqlVolley.Writing;

/// <summary>
/// Writes one stream of rows under a ledger, so that each partition counts once however often, and by whomever, it is run.
/// </summary>
/// <param name="context">The run.</param>
/// <param name="ledger">The load's ledger.</param>
/// <param name="number">Which of the load's streams this is. A load on one machine has only split 0.</param>
/// <param name="send">Sends a partition inside the session's transaction.</param>
internal sealed partial class Split(
    LoadContext context, Ledger ledger, int number, Func<Session, Partition, CancellationToken, Task> send)
{
    /// <summary>Staged row numbers carry their split above this bit.</summary>
    private const int RowNumberBits = 40;

    private int _partitions;
    private long _rows;

    /// <summary>Where partitions are uploaded before their entries commit, if they go as files.</summary>
    public IStagedFiles? Files { get; init; }

    /// <summary>The split that a staged row came from, and its position there.</summary>
    public static (long Split, long Row) Locate(long rowNumber) =>
        (rowNumber >> RowNumberBits, rowNumber & ((1L << RowNumberBits) - 1));

    /// <param name="isNew">Whether the ledger is known to hold nothing of this split.</param>
    /// <param name="cancellationToken">Stops the writing.</param>
    public async Task WriteAsync(bool isNew, CancellationToken cancellationToken)
    {
        Session session = context.Session;
        List<LedgerEntry> recorded = isNew
            ? []
            : await session.RetryAsync(
                () => ledger.ReadEntriesAsync(session, number, part: null, cancellationToken), cancellationToken)
                .ConfigureAwait(false);

        using var partitioner = new Partitioner(context.Blueprint, context.Tally.CountRejected)
        {
            FirstRowNumber = (long)number << RowNumberBits,
        };
        await new Workers(context, WritePartitionAsync).RunAsync(
            Unrecorded(partitioner, recorded.ToDictionary(entry => entry.Part), cancellationToken),
            partitioner.Recycle,
            cancellationToken).ConfigureAwait(false);
        await CommitEndAsync(session, cancellationToken).ConfigureAwait(false);
        context.Tally.IsAllSent = true;
    }

    /// <summary>
    /// Checks the input against what the ledger holds, and passes on what it lacks. Gaps between recorded partitions are held
    /// back until the last of those has matched, so that a changed input is refused before any of it is written.
    /// </summary>
    private async IAsyncEnumerable<Partition> Unrecorded(
        Partitioner partitioner,
        Dictionary<int, LedgerEntry> recorded,
        [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        var held = new Queue<Partition>();
        await foreach (Partition partition in partitioner.ReadAsync(cancellationToken).ConfigureAwait(false))
        {
            _partitions++;
            _rows += partition.Rows;
            if (recorded.Remove(partition.Number, out LedgerEntry? earlier))
            {
                Compare(EntryFor(partition), earlier);
                Count(partition, isOurs: false);
                partitioner.Recycle(partition);
            }
            else
            {
                held.Enqueue(partition);
            }

            while (recorded.Count == 0 && held.TryDequeue(out Partition? next))
            {
                yield return next;
            }
        }

        if (recorded.Count > 0)
        {
            Compare(End(), recorded.Values.MaxBy(entry => entry.Part)!);
        }

        foreach (Partition partition in held)
        {
            yield return partition;
        }
    }

    private void Count(Partition partition, bool isOurs) =>
        context.Count(partition, isOurs, isCommitted: !context.Blueprint.IsStaged);

    private LedgerEntry EntryFor(Partition partition) =>
        new(number, partition.Number, LedgerState.Part, partition.Rows, partition.Fingerprint());

    private LedgerEntry End() => new(number, _partitions, LedgerState.End, _rows, "");

    private void Compare(LedgerEntry ours, LedgerEntry recorded)
    {
        if (ours.Part != recorded.Part || !ours.HasSameContent(recorded))
        {
            string difference = ours.State is LedgerState.End && recorded.Part >= ours.Part ? "it is shorter"
                : recorded.State is LedgerState.End ? "it is longer"
                : Invariant($"partition {ours.Part} holds other rows");
            string inSplit = number > 0 ? Invariant($", split {number},") : "";
            throw new LoadConflictException(
                Invariant($"The input of load '{ledger.LoadId}'{inSplit} has changed since an earlier run: {difference}. ")
                + "Give it the same rows in the same order, or use a new LoadId.");
        }
    }
}
