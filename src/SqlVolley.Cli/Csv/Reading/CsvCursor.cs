using nietras.SeparatedValues;
using SqlVolley.Cli.Files;

namespace SqlVolley.Cli.Csv;

/// <summary>
/// Walks a file's rows. Sep splits them; this checks what Sep lets pass, and keeps quoted fields apart from bare ones.
/// </summary>
internal sealed class CsvCursor : IDisposable
{
    public const int MostFields = 16_384;

    private readonly TextDecoding _decoding = new();
    private readonly CsvFile _file;
    private readonly Stream _stream;
    private readonly TextReader _text;
    private readonly bool _trims;
    private SepReader? _reader;
    private char[] _unquoted = [];
    private long _nextLine;
    private int _sepLine = 1;
    private bool _hasQuotes;

    public CsvCursor(CsvFile file, Stream stream)
    {
        (_file, _stream, _trims, _nextLine) = (file, stream, !file.Settings.IsExact, file.SkipLines + 1);
        _text = _decoding.Open(stream, file.Encoding);
    }

    /// <summary>The line on which the row begins.</summary>
    public long Line { get; private set; }

    public int Count { get; private set; }

    public bool IsBlank { get; private set; }

    public int Length { get; private set; }

    public Place Place => new(_file.Input.Name, Line);

    public double? Fraction => InputFile.Fraction(_stream);

    /// <summary>Whether the row is data. Under <c>--exact</c>, one of empty fields is.</summary>
    public bool IsData => !IsBlank || (!_trims && Count >= _file.Width);

    public bool MoveNext()
    {
        Line = _nextLine;
        if (!Advance())
        {
            return false;
        }

        SepReader.Row row = _reader!.Current;
        ReadOnlySpan<char> text = row.Span;
        (_nextLine, _sepLine) = (_nextLine + (row.LineNumberToExcl - _sepLine), row.LineNumberToExcl);
        (Count, Length, IsBlank) = (row.ColCount, text.Length, !text.ContainsAnyExcept(_file.Delimiter, ' ', '\t'));
        _hasQuotes = _file.Settings.HasQuotes && text.Contains('"');
        if (_decoding.HasRefused && text.Contains(TextDecoding.Mark))
        {
            int field = Enumerable.Range(0, Count).First(i => _reader.Current[i].Span.Contains(TextDecoding.Mark));
            throw Refuse(
                field, $"it is not valid {_file.Encoding.WebName}. Name the file's code page, as in --encoding windows-1252");
        }

        return Count <= MostFields ? true : throw Place.Refuse(null, Invariant($"it has more than {MostFields:N0} fields"));
    }

    /// <summary>
    /// A field without its quotes and the spaces around it, and empty if the row ends before it. It is valid until the next call.
    /// </summary>
    public ReadOnlySpan<char> Cell(int field, out bool isQuoted)
    {
        ReadOnlySpan<char> cell = field < Count ? _reader!.Current[field].Span : [];
        if (_trims && cell is ([<= ' ', ..] or [.., <= ' ']))
        {
            cell = cell.Trim(" \t");
        }

        isQuoted = _hasQuotes && cell.StartsWith('"');
        return isQuoted ? Unquote(cell[1..], field)
            : _hasQuotes && cell.ContainsAny(_file.Delimiter, '\r', '\n')
                ? throw Refuse(field, "it has a stray quote. Quote the field and double that quote, or give --no-quotes")
            : cell;
    }

    /// <summary>Why the row has too few or too many fields, or null. Empty ones after the last column do not count.</summary>
    public string? Misshape(int fewest, int most)
    {
        int count = Count;
        while (count > most && Cell(count - 1, out _).IsEmpty)
        {
            count--;
        }

        return count >= fewest && count <= most
            ? null
            : $"it has {Reporter.Count(count, "field")} in place of {fewest}. Check its quotes, or give --delimiter or --skip-lines";
    }

    public ToolException Refuse(int field, string reason) => Place.Refuse(_file.NameOf(field), reason);

    public void Dispose()
    {
        _reader?.Dispose();
        _text.Dispose();
    }

    private bool Advance()
    {
        try
        {
            _reader ??= Start();
            return _reader.MoveNext();
        }
        catch (NotSupportedException)
        {
            throw Place.Refuse(null, "the row is longer than 16 million characters. A quote in it may never be closed");
        }
        catch (InvalidDataException)
        {
            throw _file.Input.BadGzip();
        }
    }

    private SepReader Start()
    {
        for (int lines = 0, next; lines < _file.SkipLines && (next = _text.Read()) >= 0;)
        {
            lines += next == '\n' || (next == '\r' && _text.Peek() != '\n') ? 1 : 0;
        }

        return new SepReaderOptions(new Sep(_file.Delimiter))
        {
            HasHeader = false,
            DisableColCountCheck = true,
            DisableQuotesParsing = !_file.Settings.HasQuotes,
        }.From(_text);
    }

    private ReadOnlySpan<char> Unquote(ReadOnlySpan<char> rest, int field)
    {
        if (rest.IndexOf('"') == rest.Length - 1 && !rest.IsEmpty)
        {
            return rest[..^1];
        }

        _unquoted = _unquoted.Length < rest.Length ? new char[rest.Length * 2] : _unquoted;
        for (int length = 0, quote; (quote = rest.IndexOf('"')) >= 0; rest = rest[(quote + 2)..])
        {
            rest[..(quote + 1)].CopyTo(_unquoted.AsSpan(length));
            length += quote + 1;
            if (quote == rest.Length - 1)
            {
                return _unquoted.AsSpan(0, length - 1);
            }

            if (rest[quote + 1] != '"')
            {
                break;
            }
        }

        throw Refuse(field, "its opening quote is not closed at the field's end. Close it, or give --no-quotes");
    }
}
