using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SqlVolley.Columns;

namespace SqlVolley.Encoders;

/// <summary>Writes one column's cells into a block of rows. Going column by column keeps each loop free of type tests.</summary>
internal abstract class WireColumn
{
    /// <summary>The bytes of a cell before <see cref="Measure"/> corrects them.</summary>
    public abstract int UsualSize { get; }

    /// <summary>Adds to each row's size what its cell has more or less than <see cref="UsualSize"/>.</summary>
    public abstract void Measure(int start, Span<int> sizes);

    /// <summary>Writes each row's cell at that row's cursor, and advances the cursor.</summary>
    public abstract void Write(int start, Span<int> cursors, Span<byte> block);
}

/// <summary>A NOT NULL column with a fixed-length token: the value alone.</summary>
internal sealed class BareColumn<T, TValue>(ColumnBuffer column, TValue format) : WireColumn
    where T : struct
    where TValue : struct, IWireValue<T>
{
    public override int UsualSize => format.Size;

    public override void Measure(int start, Span<int> sizes)
    {
    }

    public override void Write(int start, Span<int> cursors, Span<byte> block)
    {
        ReadOnlySpan<T> values = column.Values<T>(start, cursors.Length);
        TValue value = format;
        for (int i = 0; i < values.Length; i++)
        {
            int cursor = cursors[i];
            cursors[i] = cursor + value.Size;
            value.Write(values[i], block.Slice(cursor, value.Size));
        }
    }
}

/// <summary>A column with a nullable token: a length byte, which is 0 for NULL, and the value.</summary>
internal sealed class PrefixedColumn<T, TValue>(ColumnBuffer column, TValue format) : WireColumn
    where T : struct
    where TValue : struct, IWireValue<T>
{
    public override int UsualSize => 1 + format.Size;

    public override void Measure(int start, Span<int> sizes)
    {
        int end = start + sizes.Length;
        ReadOnlySpan<byte> validity = column.ValidityBits;
        for (int row = start; (row = Bitmap.NextNull(validity, row, end)) < end; row++)
        {
            sizes[row - start] -= format.Size;
        }
    }

    public override void Write(int start, Span<int> cursors, Span<byte> block)
    {
        ReadOnlySpan<T> values = column.Values<T>(start, cursors.Length);
        ReadOnlySpan<byte> validity = column.ValidityBits;
        for (int i = 0; i < values.Length; i++)
        {
            int run = Bitmap.NextNull(validity, start + i, start + values.Length) - start - i;
            WriteRun(format, values.Slice(i, run), cursors.Slice(i, run), block);
            i += run;
            if (i < values.Length)
            {
                block[cursors[i]++] = 0;
            }
        }
    }

    // A method of its own, so that everything in the hottest loop of a load stays in registers.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void WriteRun(TValue format, ReadOnlySpan<T> values, Span<int> cursors, Span<byte> block)
    {
        cursors = cursors[..values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            int cursor = cursors[i];
            cursors[i] = cursor + 1 + format.Size;
            Span<byte> cell = block.Slice(cursor, 1 + format.Size);
            cell[0] = (byte)format.Size;
            format.Write(values[i], cell[1..]);
        }
    }
}

/// <summary>Sized text or bytes: a 16-bit length, which is all ones for NULL, and the value.</summary>
internal sealed class SizedColumn(ColumnBuffer column) : WireColumn
{
    public override int UsualSize => sizeof(ushort);

    public override void Measure(int start, Span<int> sizes)
    {
        ReadOnlySpan<int> offsets = column.Offsets(start, sizes.Length);
        int i = 0;
        for (; i <= sizes.Length - Vector<int>.Count; i += Vector<int>.Count)
        {
            Prefetch.At(MemoryMarshal.AsBytes(offsets[i..]), Prefetch.Far);
            (new Vector<int>(sizes[i..]) + new Vector<int>(offsets[(i + 1)..]) - new Vector<int>(offsets[i..])).CopyTo(sizes[i..]);
        }

        for (; i < sizes.Length; i++)
        {
            sizes[i] += offsets[i + 1] - offsets[i];
        }
    }

    public override void Write(int start, Span<int> cursors, Span<byte> block)
    {
        WriteValues(column.Offsets(start, cursors.Length), column.Data.Array, cursors, block);
        for (int row = start, end = start + cursors.Length; (row = Bitmap.NextNull(column.ValidityBits, row, end)) < end; row++)
        {
            BinaryPrimitives.WriteUInt16LittleEndian(block[(cursors[row - start] - sizeof(ushort))..], ushort.MaxValue);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void WriteValues(ReadOnlySpan<int> offsets, ReadOnlySpan<byte> data, Span<int> cursors, Span<byte> block)
    {
        int from = offsets[0];
        offsets = offsets.Slice(1, cursors.Length);
        for (int i = 0; i < offsets.Length; i++)
        {
            int length = offsets[i] - from;
            int to = cursors[i] + sizeof(ushort);
            cursors[i] = to + length;
            ShortCopy.Blend(data[from..], block[to..], length);
            BinaryPrimitives.WriteUInt16LittleEndian(block[(to - sizeof(ushort))..], (ushort)length);
            from += length;
        }
    }
}

/// <summary>
/// A (max) column, as the driver writes it: "length unknown", the value as one chunk unless it is empty, and an empty chunk.
/// </summary>
internal sealed class MaxColumn(ColumnBuffer column) : WireColumn
{
    private const ulong Null = ulong.MaxValue;
    private const ulong UnknownLength = ulong.MaxValue - 1;

    public override int UsualSize => sizeof(ulong);

    public override void Measure(int start, Span<int> sizes)
    {
        ReadOnlySpan<int> offsets = column.Offsets(start, sizes.Length);
        for (int i = 0; i < sizes.Length; i++)
        {
            sizes[i] = checked(sizes[i] + ChunksSize(start + i, offsets[i + 1] - offsets[i]));
        }
    }

    public override void Write(int start, Span<int> cursors, Span<byte> block)
    {
        ReadOnlySpan<int> offsets = column.Offsets(start, cursors.Length);
        ReadOnlySpan<byte> data = column.Data.Array;
        for (int i = 0; i < cursors.Length; i++)
        {
            ReadOnlySpan<byte> value = data[offsets[i]..offsets[i + 1]];
            Span<byte> cell = block.Slice(cursors[i], sizeof(ulong) + ChunksSize(start + i, value.Length));
            cursors[i] += cell.Length;
            bool isNull = cell.Length == sizeof(ulong);
            BinaryPrimitives.WriteUInt64LittleEndian(cell, isNull ? Null : UnknownLength);
            if (!isNull)
            {
                BinaryPrimitives.WriteInt32LittleEndian(cell[sizeof(ulong)..], value.Length);
                ShortCopy.Copy(value, cell[(sizeof(ulong) + sizeof(int))..]);
                BinaryPrimitives.WriteInt32LittleEndian(cell[^sizeof(int)..], 0);
            }
        }
    }

    private int ChunksSize(int row, int length) => length > 0 ? length + (2 * sizeof(int)) : column.IsNull(row) ? 0 : sizeof(int);
}
