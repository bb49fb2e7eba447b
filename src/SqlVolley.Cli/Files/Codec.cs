namespace SqlVolley.Cli.Files;

internal enum Codec
{
    None,
    Snappy,
    Zstd,
    Lz4,
    Gzip,
}
