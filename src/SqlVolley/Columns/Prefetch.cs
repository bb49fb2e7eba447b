using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace SqlVolley.Columns;

/// <summary>
/// Asks the processor for memory that is about to be used. It is a hint that never faults, so an address needs no pinning and may
/// lie past the end of an object.
/// </summary>
internal static unsafe class Prefetch
{
    /// <summary>How many bytes to look ahead in a loop that has much to do for each value.</summary>
    public const int Near = 128;

    /// <summary>How many to look ahead in one that only copies.</summary>
    public const int Far = 1536;

    private const int LineBytes = 64;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void At(ReadOnlySpan<byte> bytes, int offset) =>
        Line((nint)Unsafe.AsPointer(ref MemoryMarshal.GetReference(bytes)) + offset);

    /// <summary>The first lines of an object.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Object<T>(in T reference, int bytes)
    {
        nint address = Unsafe.As<T, nint>(ref Unsafe.AsRef(in reference));
        for (int offset = 0; offset < bytes; offset += LineBytes)
        {
            Line(address + offset);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Line(nint address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1((void*)address);
        }
    }
}
