using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SqlVolley.Columns;

/// <summary>Growable memory, rented from the shared pool.</summary>
internal sealed class ByteBuffer : IDisposable
{
    public byte[] Array { get; private set; } = [];

    /// <summary>Makes room for at least this many bytes, keeping what is there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reserve(int bytes)
    {
        if (bytes > Array.Length)
        {
            Grow(bytes);
        }
    }

    /// <summary>A window of elements, counted in <typeparamref name="T"/>; the buffer grows to hold it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Window<T>(int start, int count)
        where T : struct
    {
        Reserve(checked((start + count) * Unsafe.SizeOf<T>()));
        return MemoryMarshal.Cast<byte, T>(Array.AsSpan()).Slice(start, count);
    }

    /// <summary>Copies bytes to <paramref name="end"/>, and advances that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append(ReadOnlySpan<byte> bytes, ref int end)
    {
        int start = end;
        Reserve(end = checked(start + bytes.Length));
        ShortCopy.Copy(bytes, Array.AsSpan(start));
    }

    /// <summary>Makes room for at least this many bytes, where what is there is no longer needed.</summary>
    public void Renew(long bytes)
    {
        if (bytes > Array.Length)
        {
            Replace(ArrayPool<byte>.Shared.Rent((int)bytes));
        }
    }

    public void Dispose() => Replace([]);

    private void Grow(int bytes)
    {
        byte[] larger = ArrayPool<byte>.Shared.Rent(Math.Max(bytes, (int)Math.Min(2L * Array.Length, System.Array.MaxLength)));
        Array.CopyTo(larger, 0);
        Replace(larger);
    }

    private void Replace(byte[] array)
    {
        if (Array.Length > 0)
        {
            ArrayPool<byte>.Shared.Return(Array);
        }

        Array = array;
    }
}
