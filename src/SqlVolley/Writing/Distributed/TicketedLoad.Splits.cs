using SqlVolley.Connections;
using SqlVolley.Sources;

namespace SqlVolley.Writing;

internal sealed partial class TicketedLoad
{
    public async Task<WriteResult> WriteSplitAsync(
        int split, Func<WriteOptions, RowSource> openSource, SplitOptions local, Tally tally, CancellationToken cancellationToken)
    {
        if (State is not LoadState.Open)
        {
            throw Ended(State);
        }

        WriteOptions options = OptionsFor(_load.Spec, local);
        RowSource source = openSource(options);
        OptionRules.Check(options, _load.Spec.Target, isJoined: false, isDistributed: true);
        if (source.OwnTable is not null && _load.Spec.Source is not null && source.OwnTable != _load.Spec.Source)
        {
            throw new LoadConflictException($"The ticket is for records of table {_load.Spec.Source}, not of {source.OwnTable}.");
        }

        Target target = await Target.ReadAsync(_connector, _session, source, options, cancellationToken).ConfigureAwait(false);
        Blueprint blueprint = new Planner(source, options, target) { IsDistributed = true }.Plan();
        if (_load.Spec.DifferenceFrom(LoadSpec.Of(blueprint)) is { } difference)
        {
            throw new LoadConflictException($"This split does not fit load '{_load.Ledger.LoadId}': {difference}.");
        }

        var context = new LoadContext(_connector, _session, blueprint, tally);
        try
        {
            await StagedLoad.WriteSplitAsync(context, _load, split, cancellationToken).ConfigureAwait(false);
        }
        catch (Exception error)
            when (error is not (LoadException or SourceFailure or OperationCanceledException) && !SqlErrors.IsTransient(error))
        {
            // A load that ends drops its staging table, and the server's word for that would not help.
            LoadState now = StateOf(await _load.Ledger.ReadHeadAsync(_session, cancellationToken).ConfigureAwait(false));
            if (now is not LoadState.Open)
            {
                throw Ended(now);
            }

            throw;
        }

        return tally.Result(context.Encoder, Published.Inserted(0));
    }

    private static WriteOptions OptionsFor(LoadSpec spec, SplitOptions local) => new()
    {
        Table = spec.Table,
        Mode = spec.Mode,
        Reliability = Reliability.NoDuplicates,
        KeyColumns = spec.Mode.MatchesByKey
            ? [.. spec.Columns.Where(column => column.IsKey).Select(column => column.Name)]
            : null,
        ColumnTypes = spec.ColumnTypes,
        CheckSchema = spec.CheckSchema,
        Values = spec.Values,
        PartitionRows = spec.PartitionRows,
        PartitionBytes = spec.PartitionBytes,
        BatchSize = spec.BatchSize,
        StagingSchema = spec.StagingSchema,
        IsolationLevel = spec.IsolationLevel,
        Timeout = spec.Timeout,
        FireTriggers = spec.FireTriggers,
        KeepNulls = spec.KeepNulls,
        KeepIdentity = spec.KeepIdentity,
        MaxConnections = local.MaxConnections,
        Encoder = local.Encoder,
        OnRejectedRow = local.OnRejectedRow,
        MaxRejectedRows = local.MaxRejectedRows,
        LeaveBatchesOpen = local.LeaveBatchesOpen,
    };
}
