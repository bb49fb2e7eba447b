using Apache.Arrow;

namespace SqlVolley.Cli.Files;

/// <summary>Writes batches in one format, and leaves the stream open.</summary>
internal interface IBatchWriter : IDisposable
{
    void Write(RecordBatch batch);

    /// <summary>Writes what marks the file as complete.</summary>
    void Finish();
}
