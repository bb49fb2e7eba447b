using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SqlVolley.Columns;

/// <summary>
/// Copies a cell's bytes. The runtime's copy branches on the length several times, which the processor cannot predict for text.
/// This one always makes four moves at a time, and lets them overlap rather than pass the end.
/// </summary>
internal static class ShortCopy
{
    private const int Longest = 512;

    /// <summary>The two spans must not overlap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy(ReadOnlySpan<byte> source, Span<byte> target)
    {
        ref byte from = ref MemoryMarshal.GetReference(source);
        ref byte to = ref MemoryMarshal.GetReference(target[..source.Length]);
        if (source.Length is >= 16 and <= Longest)
        {
            nint start = 0;
            do
            {
                Prefetch.At(source, (int)start + Prefetch.Far);
                Prefetch.At(target, (int)start + Prefetch.Far);
                MoveFour<Vector128<byte>>(ref from, ref to, start, source.Length);
            }
            while ((start += 64) < source.Length);
        }
        else if (source.Length is >= sizeof(int) and < 16)
        {
            MoveFour<int>(ref from, ref to, 0, source.Length);
        }
        else
        {
            source.CopyTo(target);
        }
    }

    /// <summary>
    /// Copies the first bytes of a span, in fewer steps where both go on beyond them. The target's further bytes keep their values
    /// but may be written again, so no other thread may use them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Blend(ReadOnlySpan<byte> source, Span<byte> target, int length)
    {
        if (!Vector256.IsHardwareAccelerated || (uint)length > Longest || length + 64 > source.Length || length + 64 > target.Length)
        {
            source[..length].CopyTo(target);
            return;
        }

        ref byte from = ref MemoryMarshal.GetReference(source);
        ref byte to = ref MemoryMarshal.GetReference(target);
        nuint at = 0;
        for (; length > 64; length -= 64, at += 64)
        {
            Prefetch.At(source, (int)at + Prefetch.Far);
            Vector256.LoadUnsafe(ref from, at).StoreUnsafe(ref to, at);
            Vector256.LoadUnsafe(ref from, at + 32).StoreUnsafe(ref to, at + 32);
        }

        Prefetch.At(source, (int)at + Prefetch.Far);
        Vector256<sbyte> left = Vector256.Create((sbyte)length);
        BlendOne(ref from, ref to, at, Vector256.GreaterThan(left, Vector256<sbyte>.Indices));
        BlendOne(ref from, ref to, at + 32, Vector256.GreaterThan(left, Vector256.CreateSequence<sbyte>(32, 1)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void BlendOne(ref byte from, ref byte to, nuint at, Vector256<sbyte> wanted) =>
        Vector256.ConditionalSelect(wanted.AsByte(), Vector256.LoadUnsafe(ref from, at), Vector256.LoadUnsafe(ref to, at))
            .StoreUnsafe(ref to, at);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void MoveFour<T>(ref byte from, ref byte to, nint start, nint length)
    {
        nint last = length - Unsafe.SizeOf<T>();
        Move<T>(ref from, ref to, start - last, last);
        Move<T>(ref from, ref to, start - last + Unsafe.SizeOf<T>(), last);
        Move<T>(ref from, ref to, start - last + (2 * Unsafe.SizeOf<T>()), last);
        Move<T>(ref from, ref to, start - last + (3 * Unsafe.SizeOf<T>()), last);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Move<T>(ref byte from, ref byte to, nint beyondLast, nint last)
    {
        // Math.Min would be a branch inside a loop.
        nint at = last + (beyondLast & (nint)((long)beyondLast >> 63));
        Unsafe.WriteUnaligned(ref Unsafe.Add(ref to, at), Unsafe.ReadUnaligned<T>(ref Unsafe.Add(ref from, at)));
    }
}
