using System.Diagnostics;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace SqlVolley.Cli;

/// <summary>Prints a command's result on standard output, and its progress, notes and error on standard error.</summary>
internal sealed class Reporter(Terminal terminal) : IDisposable
{
    private const int BarWidth = 16;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
    };

    private readonly Lock _gate = new();
    private readonly List<string> _notes = [];
    private Timer? _timer;
    private int _drawn;

    public bool IsJson { get; set; }

    public bool IsQuiet { get; set; }

    /// <summary>Whether standard output carries a file, so that the result must go to standard error.</summary>
    public bool IsOutputTaken { get; set; }

    public IReadOnlyList<string> Notes => _notes;

    public static string Count(long count, string noun) => Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    public static string Speed(long rows, TimeSpan time) =>
        Invariant($"{time.TotalSeconds:0.0} s ({rows / Math.Max(time.TotalSeconds, 0.001):N0} rows/s)");

    /// <summary>Tells of something that the command did to the data unasked, or left undone.</summary>
    public void Note(string note)
    {
        lock (_gate)
        {
            _notes.Add(note);
            EraseBar();
            terminal.Error.WriteLine($"note: {Messages.OneLine(note)}");
        }
    }

    /// <summary>
    /// Shows the rows so far, and the share of the work if that is known, until the next call or the command's end.
    /// </summary>
    public void Track(string activity, Func<(long Rows, double? Fraction)> measure)
    {
        lock (_gate)
        {
            StopTracking();
            long start = Stopwatch.GetTimestamp();
            TimeSpan interval = terminal.ProgressInterval;
            _timer = IsQuiet
                ? null
                : new Timer(_ => Draw(activity, measure(), Stopwatch.GetElapsedTime(start)), null, interval, interval);
        }
    }

    public void Succeed(string text, object json) => Print(IsJson ? JsonSerializer.Serialize(json, Json) : text);

    public void Fail(Failure failure)
    {
        Dispose();
        if (!IsJson || !IsOutputTaken)
        {
            terminal.Error.WriteLine($"error: {failure.Message}");
        }

        if (IsJson)
        {
            Print(JsonSerializer.Serialize(
                new { Error = failure.Message, ExitCode = (int)failure.Code, failure.RowsCommitted, failure.RowsInDoubt }, Json));
        }
    }

    public void Print(string text)
    {
        Dispose();
        if (IsOutputTaken)
        {
            terminal.Error.WriteLine(text);
            return;
        }

        terminal.Output.Write(Encoding.UTF8.GetBytes((text + "\n").ReplaceLineEndings()));
        terminal.Output.Flush();
    }

    public void Dispose()
    {
        lock (_gate)
        {
            StopTracking();
        }
    }

    private void Draw(string activity, (long Rows, double? Fraction) done, TimeSpan time)
    {
        string line = $"{Count(done.Rows, "row")} in {Speed(done.Rows, time)}";
        if (done.Fraction is { } fraction)
        {
            string bar = new string('#', (int)(fraction * BarWidth)).PadRight(BarWidth, '-');
            line = Invariant($"{(terminal.IsInteractive ? $"[{bar}] " : "")}{fraction * 100:0}%, {line}");
        }

        line = $"{activity}: {line}";
        lock (_gate)
        {
            if (_timer is null)
            {
                return;
            }

            terminal.Error.Write(terminal.IsInteractive ? $"\r{line.PadRight(_drawn)}" : line + Environment.NewLine);
            _drawn = terminal.IsInteractive ? line.Length : 0;
        }
    }

    private void StopTracking()
    {
        _timer?.Dispose();
        _timer = null;
        EraseBar();
    }

    private void EraseBar()
    {
        if (_drawn > 0)
        {
            terminal.Error.Write($"\r{new string(' ', _drawn)}\r");
            _drawn = 0;
        }
    }
}
