using SqlVolley.Cli.Csv;

namespace SqlVolley.Cli.Files;

/// <summary>The CSV file of rejected rows: where each was, why it was left out, and its cells.</summary>
internal sealed class Rejects : IDisposable
{
    private readonly OutputFile _file;
    private readonly CsvWriter _writer;
    private readonly long _limit;

    public Rejects(string path, long limit, ArrowSchema schema, bool isExact)
    {
        (_file, _limit) = (new OutputFile(path), limit);
        _writer = new CsvWriter(_file.Stream, new CsvStyle { IsExact = isExact });
        string[] leading = ["rejected_file", "rejected_line", "rejected_column", "rejected_reason"];
        _writer.Header(leading.Concat(schema.FieldsList.Select(field => field.Name)));
    }

    public long Count { get; private set; }

    public void Add(Place place, string? column, string reason, Action<CsvWriter> writeCells)
    {
        if (Count == _limit)
        {
            throw place.Refuse(
                column, Invariant($"{reason}. More than {_limit:N0} rows are rejected; --max-rejects raises the limit"));
        }

        Count++;
        _writer.Text(place.File);
        _writer.Value(Invariant($"{place.Number}"));
        _writer.Text(column ?? "");
        _writer.Text(Messages.InFlags(reason));
        writeCells(_writer);
        _writer.EndRow();
    }

    public void Commit()
    {
        _writer.Flush();
        _file.Commit();
    }

    public void Dispose() => _file.Dispose();
}
