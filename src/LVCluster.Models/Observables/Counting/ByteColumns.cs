// Layout: the input is rows of equal length, one after another. The output has the same bytes, column after column.
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace LVCluster.Models;

/// <summary>Takes columns out of a table of bytes, such as the lanes out of a batch's lattice.</summary>
internal static unsafe class ByteColumns
{
    /// <summary>So many columns take little longer than one.</summary>
    public const int AtOnce = 16;

    /// <param name="first">The column's byte in the first row.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void CopyOne(byte* first, nint rowBytes, Span<byte> column)
    {
        for (var row = 0; row < column.Length; row++, first += rowBytes) column[row] = *first;
    }

    /// <summary>Copies up to <see cref="AtOnce"/> neighbouring columns. It reads nothing beyond the last one's byte in the last row.</summary>
    /// <param name="spacing">From the start of one column in the target to that of the next.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Copy(byte* first, nint rowBytes, int rows, int columns, byte* target, nint spacing)
    {
        var overhangingRows = (AtOnce - columns + rowBytes - 1) / rowBytes;
        var square = stackalloc Vector128<byte>[AtOnce];
        var row = 0;
        for (; row + AtOnce + overhangingRows <= rows; row += AtOnce, first += AtOnce * rowBytes)
        {
            for (var i = 0; i < 4; i++) InterleaveFour(first + i * rowBytes, 4 * rowBytes, square + i, 4);
            for (var i = 0; i < columns; i += 4) InterleaveFour((byte*)(square + i), AtOnce, square + i, 1);
            for (var column = 0; column < columns; column++) square[column].Store(target + column * spacing + row);
        }
        for (var column = 0; column < columns; column++) CopyOne(first + column, rowBytes, new Span<byte>(target + column * spacing + row, rows - row));
    }

    /// <summary>Two of the four rounds that transpose a square. Each round exchanges one bit of a byte's row for one of its column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void InterleaveFour(byte* source, nint sourceSpacing, Vector128<byte>* target, int targetSpacing)
    {
        var (first, third) = Interleave(Vector128.Load(source), Vector128.Load(source + 2 * sourceSpacing));
        var (second, fourth) = Interleave(Vector128.Load(source + sourceSpacing), Vector128.Load(source + 3 * sourceSpacing));
        (target[0], target[targetSpacing]) = Interleave(first, second);
        (target[2 * targetSpacing], target[3 * targetSpacing]) = Interleave(third, fourth);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector128<byte> Low, Vector128<byte> High) Interleave(Vector128<byte> even, Vector128<byte> odd)
    {
        if (Sse2.IsSupported) return (Sse2.UnpackLow(even, odd), Sse2.UnpackHigh(even, odd));
        var low = Vector128.WidenLower(even) | Vector128.WidenLower(odd) << 8;
        var high = Vector128.WidenUpper(even) | Vector128.WidenUpper(odd) << 8;
        return (low.AsByte(), high.AsByte());
    }
}
