using System.IO.Compression;
using Apache.Arrow;
using SqlVolley.Cli.Csv;
using SqlVolley.Schema;

namespace SqlVolley.Cli.Files;

internal sealed class CsvBatchWriter : IBatchWriter
{
    private readonly ArrowText _text = new();
    private readonly GZipStream? _gzip;
    private readonly CsvWriter _writer;
    private readonly SqlType[] _types;
    private readonly Reporter _reporter;

    public CsvBatchWriter(Stream stream, ArrowSchema schema, Codec codec, CsvStyle style, Reporter reporter)
    {
        _gzip = codec is Codec.Gzip ? new GZipStream(stream, CompressionLevel.Optimal, leaveOpen: true) : null;
        (_writer, _types, _reporter) = (new CsvWriter(_gzip ?? stream, style), ArrowText.TypesOf(schema), reporter);
        if (style.HasHeader)
        {
            _writer.Header(schema.FieldsList.Select(field => field.Name));
        }
    }

    public void Write(RecordBatch batch)
    {
        for (int row = 0; row < batch.Length; row++)
        {
            _text.WriteRow(batch, _types, row, _writer);
            _writer.EndRow();
        }
    }

    public void Finish()
    {
        _writer.Flush();
        _gzip?.Dispose();
        if (_writer.Formulas > 0)
        {
            _reporter.Note(
                $"An apostrophe keeps {Reporter.Count(_writer.Formulas, "value")} from running as a formula in a spreadsheet. "
                + "Give --exact to write text unchanged.");
        }

        if (_writer.BlankRows > 0)
        {
            _reporter.Note($"The file has {Reporter.Count(_writer.BlankRows, "row")} of NULLs alone, which a load skips as blank "
                + "unless it is given --exact.");
        }
    }

    public void Dispose() => _gzip?.Dispose();
}
