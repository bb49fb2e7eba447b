using Apache.Arrow;
using ParquetSharp;
using ParquetSharp.Arrow;

namespace SqlVolley.Cli.Files;

/// <summary>Makes a row group of each batch. The stored Arrow schema carries each column's SQL type.</summary>
internal sealed class ParquetBatchWriter : IBatchWriter
{
    private readonly ArrowSchema _stored;
    private readonly FileWriter _writer;

    public ParquetBatchWriter(Stream stream, ArrowSchema schema, Codec codec)
    {
        using var parquet = new WriterPropertiesBuilder();
        using var arrow = new ArrowWriterPropertiesBuilder();
        using WriterProperties properties = parquet.Compression(codec switch
        {
            Codec.Snappy => Compression.Snappy,
            Codec.Zstd => Compression.Zstd,
            Codec.Lz4 => Compression.Lz4,
            Codec.Gzip => Compression.Gzip,
            _ => Compression.Uncompressed,
        }).Build();
        using ArrowWriterProperties arrowProperties = arrow.StoreSchema().Build();
        _stored = ParquetVectors.ToStored(schema);
        _writer = new FileWriter(stream, _stored, properties, arrowProperties, leaveOpen: true);
    }

    public void Write(RecordBatch batch)
    {
        using RecordBatch stored = ParquetVectors.Convert(batch, _stored);
        _writer.WriteRecordBatch(stored);
    }

    public void Finish() => _writer.Close();

    public void Dispose() => _writer.Dispose();
}
