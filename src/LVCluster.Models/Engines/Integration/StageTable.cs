using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LVCluster.Models;

// Layout: one array of rows, each with a cell for every variable and then zeros up to a multiple of eight cells, so
// that vectors of any width cover a row exactly. Arithmetic is cell by cell, so the width changes no result.

/// <summary>The rows of numbers that a Runge-Kutta method combines. The first rows are its stages.</summary>
internal sealed class StageTable(int rows, int variables)
{
    private readonly int stride = Padded(variables);
    private readonly double[] cells = new double[rows * Padded(variables)];

    public Span<double> this[int row] => cells.AsSpan(row * stride, variables);

    /// <summary>Sets row <paramref name="target"/> to row <paramref name="origin"/> plus a weighted sum of stages times a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Combine(int target, int origin, double step, (int Stage, double Weight)[] terms)
    {
        ref var first = ref MemoryMarshal.GetArrayDataReference(cells);
        nuint row = (nuint)stride, half = (nuint)Vector<double>.Count;
        for (nuint i = 0; i < row; i += 2 * half)
        {
            // Two vectors at a time; with eight cells to a vector the second may lie past the row and is then left out.
            var second = i + half < row ? half : 0;
            Vector<double> low = default, high = default;
            foreach (var (stage, weight) in terms)
            {
                low += Vector.LoadUnsafe(ref first, (nuint)stage * row + i) * weight;
                high += Vector.LoadUnsafe(ref first, (nuint)stage * row + i + second) * weight;
            }
            (Vector.LoadUnsafe(ref first, (nuint)origin * row + i) + low * step).StoreUnsafe(ref first, (nuint)target * row + i);
            (Vector.LoadUnsafe(ref first, (nuint)origin * row + i + second) + high * step).StoreUnsafe(ref first, (nuint)target * row + i + second);
        }
    }

    public void Transfer(StateArchive archive) => archive.Values(cells.AsSpan());

    private static int Padded(int count) => (count + 7) & ~7;
}
