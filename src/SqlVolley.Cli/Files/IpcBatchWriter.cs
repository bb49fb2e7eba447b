using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;

namespace SqlVolley.Cli.Files;

internal sealed class IpcBatchWriter : IBatchWriter
{
    private readonly ArrowStreamWriter _writer;

    public IpcBatchWriter(Stream stream, ArrowSchema schema, Codec codec, bool hasFooter)
    {
        var options = new IpcOptions
        {
            CompressionCodecFactory = new CompressionCodecFactory(),
            CompressionCodec =
                codec switch { Codec.Zstd => CompressionCodecType.Zstd, Codec.Lz4 => CompressionCodecType.Lz4Frame, _ => null },
        };
        _writer = hasFooter
            ? new ArrowFileWriter(stream, schema, leaveOpen: true, options)
            : new ArrowStreamWriter(stream, schema, leaveOpen: true, options);
        _writer.WriteStart();
    }

    public void Write(RecordBatch batch) => _writer.WriteRecordBatch(batch);

    public void Finish() => _writer.WriteEnd();

    public void Dispose() => _writer.Dispose();
}
