using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SqlVolley.Columns;

/// <summary>
/// One column of a partition, in Arrow's layout on pooled memory: a validity bitmap, and either fixed-width values or offsets
/// and data. The partition keeps the row count, so rows written past it are simply written over.
/// </summary>
internal sealed class ColumnBuffer : IDisposable
{
    private readonly ByteBuffer _validity = new();
    private readonly ByteBuffer _values = new();

    public ColumnBuffer(ColumnFormat format)
    {
        Format = format;
        Width = format.Width;
        Values<int>(0, 1)[0] = 0;
    }

    public ColumnFormat Format { get; }

    /// <inheritdoc cref="ColumnFormat.Width"/>
    public int Width { get; }

    /// <summary>The bytes of variable-width values.</summary>
    public ByteBuffer Data { get; } = new();

    /// <summary>The whole bitmap, which can be searched a word at a time up to the last row.</summary>
    public ReadOnlySpan<byte> ValidityBits => _validity.Array;

    /// <summary>The bitmap of the first rows.</summary>
    public Span<byte> Validity(int rows) => _validity.Window<byte>(0, Bitmap.BytesFor(rows));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Values<T>(int start, int count)
        where T : struct => _values.Window<T>(start, count);

    /// <summary>For readers that go row by row, and so follow more columns than the processor can foresee.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T ValueAt<T>(int row)
        where T : struct
    {
        ReadOnlySpan<byte> bytes = _values.Array.AsSpan(row * Unsafe.SizeOf<T>());
        Prefetch.At(bytes, Prefetch.Near);
        return MemoryMarshal.Read<T>(bytes);
    }

    /// <summary>Where each of these rows starts in <see cref="Data"/>, and where the last one ends.</summary>
    public Span<int> Offsets(int start, int count) => Values<int>(start, count + 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsNull(int row) => Bitmap.IsNull(_validity.Array, row);

    public bool HasNulls(int start, int count) => Bitmap.NextNull(ValidityBits, start, start + count) < start + count;

    public ReadOnlySpan<byte> BytesAt(int row)
    {
        int start = ValueAt<int>(row);
        ReadOnlySpan<byte> bytes = Data.Array.AsSpan(start, ValueAt<int>(row + 1) - start);
        Prefetch.At(bytes, bytes.Length + Prefetch.Near);
        return bytes;
    }

    /// <summary>The size of the first rows' values.</summary>
    public long BytesOf(int rows) => Width > 0 ? (long)rows * Width : ((long)rows * sizeof(int)) + DataBytesOf(rows);

    /// <summary>Empties the column and makes room, so that it need not be copied again and again as it grows.</summary>
    public void Renew(int rows, long dataBytes)
    {
        _validity.Renew(Bitmap.BytesFor(rows));
        _values.Renew(Width > 0 ? (long)rows * Width : (rows + 1L) * sizeof(int));
        Data.Renew(dataBytes);
        Values<int>(0, 1)[0] = 0;
    }

    /// <summary>The size of the first rows' variable-width values.</summary>
    public int DataBytesOf(int rows) => Width > 0 ? 0 : Offsets(rows, 0)[0];

    /// <summary>Feeds the first rows to a hash. Ledgers store the result, so these bytes are a stored format.</summary>
    public void AddTo(XxHash128 hash, int rows)
    {
        Span<byte> validity = Validity(rows);
        if (rows % 8 != 0)
        {
            validity[^1] &= (byte)((1 << (rows % 8)) - 1);
        }

        hash.Append(validity);
        hash.Append(Width > 0 ? Values<byte>(0, rows * Width) : MemoryMarshal.AsBytes(Offsets(0, rows)));
        hash.Append(Data.Window<byte>(0, DataBytesOf(rows)));
    }

    public void Dispose()
    {
        _validity.Dispose();
        _values.Dispose();
        Data.Dispose();
    }
}
