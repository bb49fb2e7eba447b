using System.Collections.Concurrent;
using System.Data.Common;
using System.Runtime.CompilerServices;
using System.Threading.Channels;
using ParquetSharp;
using SqlVolley.Reading.Execution;

namespace SqlVolley.Synapse;

/// <summary>
/// Reads a folder's Parquet files in parallel. Each waits in a temporary file, since the pool alone decides how large they are.
/// </summary>
internal static class Downloads
{
    public static async IAsyncEnumerable<TChunk> ChunksAsync<TChunk>(
        BlobFolder folder,
        long expectedRows,
        IReadOnlyList<DbColumn> columns,
        int parallelism,
        Func<DbDataReader, IChunkBuilder<TChunk>> bind,
        [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        List<string> names = await folder.ListAsync(cancellationToken).ConfigureAwait(false);
        var files = new ConcurrentQueue<string>(names.Where(name => !StorageUrl.IsHidden(Path.GetFileName(name))));
        long rows = 0;
        var chunks = Channel.CreateBounded<TChunk>(2);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);

        async Task WorkAsync()
        {
            try
            {
                using var reader = new ExportReader(columns);
                IChunkBuilder<TChunk> builder = bind(reader);
                while (files.TryDequeue(out string? name))
                {
                    using FileStream copy = File.Create(Path.GetTempFileName(), bufferSize: 4096, FileOptions.DeleteOnClose);
                    await folder.DownloadAsync(name, copy, stop.Token).ConfigureAwait(false);
                    long fileRows = 0;
                    for (reader.Open(copy); reader.Read(); fileRows++)
                    {
                        builder.AppendRow();
                        if (builder.IsFull)
                        {
                            await chunks.Writer.WriteAsync(builder.Take(builder.Rows), stop.Token).ConfigureAwait(false);
                        }
                    }

                    Interlocked.Add(ref rows, fileRows);
                }

                if (builder.Rows > 0)
                {
                    await chunks.Writer.WriteAsync(builder.Take(builder.Rows), stop.Token).ConfigureAwait(false);
                }
            }
            catch (Exception error)
            {
                chunks.Writer.TryComplete(error is ParquetException
                    ? new LakeException($"A file that the pool exported cannot be read: {error.Message}", error)
                    : error);
            }
        }

        async Task RunAsync()
        {
            int workers = Math.Clamp(files.Count, 1, parallelism);
            await Task.WhenAll([.. Enumerable.Range(0, workers).Select(_ => Task.Run(WorkAsync, CancellationToken.None))])
                .ConfigureAwait(false);
            chunks.Writer.TryComplete(rows == expectedRows
                ? null
                : new SqlVolleyException($"The pool exported {expectedRows} rows, but the files in {folder.Url} hold {rows}."));
        }

        Task running = RunAsync();
        try
        {
            await foreach (TChunk chunk in chunks.Reader.ReadAllAsync(cancellationToken).ConfigureAwait(false))
            {
                yield return chunk;
            }
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);
            await running.ConfigureAwait(false);
            while (chunks.Reader.TryRead(out TChunk? unread))
            {
                (unread as IDisposable)?.Dispose();
            }
        }
    }
}
