// Layout: real and imaginary parts lie apart, in the order of LatticeGeometry. The last axis is transformed, so that a butterfly
// works on whole layers, a vector at a time. A transposition then makes it the first.
using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>
/// The Fourier transform of real numbers on a grid, in borrowed memory, by Stockham's method. MathNet's managed code has
/// only single lines, with which a lattice takes several times as long, or many times if a side is no power of two.
/// </summary>
internal sealed class LatticeTransform(IReadOnlyList<int> sides) : IDisposable
{
    /// <summary>A pass costs its factor for each cell, so from about here on <see cref="Spectra.Transform"/> is quicker.</summary>
    private const int LargestFactor = 1000;

    private Planes data = new(CellsOf(sides)), spare = new(CellsOf(sides));

    /// <summary>To fill before <see cref="Power"/>.</summary>
    public Span<double> Input => data.Real.AsSpan(0, CellsOf(sides));

    public static long Bytes(IReadOnlyList<int> sides) => 8L * sizeof(double) * CellsOf(sides);

    public static double Seconds(IReadOnlyList<int> sides)
    {
        const double PerTwiddle = 4e-8, PerCell = 3e-9, PerTerm = 4.5e-10;
        var terms = sides.Sum(side => Math.Min(LargestFactor, Factors(side).Sum(factor => factor == 2 ? 1 : factor)));
        return PerTwiddle * sides.Sum() + CellsOf(sides) * (PerCell + PerTerm * terms);
    }

    /// <summary>The squared magnitudes, in the order of the cells. Along the last axis they end at half the side, since the rest mirrors them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> Power()
    {
        var cells = CellsOf(sides);
        data.Imaginary.AsSpan(0, cells).Clear();
        for (var axis = sides.Count - 1; axis >= 0; axis--)
        {
            var (side, layer) = (sides[axis], cells / sides[axis]);
            TransformLastAxis(side, layer);
            var kept = axis == sides.Count - 1 ? side / 2 + 1 : side;
            cells = kept * layer;
            if (axis == 0)
            {
                for (var cell = 0; cell < cells; cell++) data.Real[cell] = data.Real[cell] * data.Real[cell] + data.Imaginary[cell] * data.Imaginary[cell];
            }
            else
            {
                Transpose(data.Imaginary, kept, layer, spare.Imaginary);
            }
            Transpose(data.Real, kept, layer, spare.Real);
            (data, spare) = (spare, data);
        }
        return data.Real.AsSpan(0, cells);
    }

    public void Dispose()
    {
        foreach (var plane in new[] { data.Real, data.Imaginary, spare.Real, spare.Imaginary }) ArrayPool<double>.Shared.Return(plane);
    }

    private static int CellsOf(IReadOnlyList<int> sides) => sides.Aggregate((a, b) => a * b);

    private static IEnumerable<int> Factors(int number)
    {
        for (var factor = 2; factor * factor <= number; factor++)
            for (; number % factor == 0; number /= factor) yield return factor;
        if (number > 1) yield return number;
    }

    /// <summary>exp(−2πi × part / whole)</summary>
    private static Complex Turn(long part, int whole)
    {
        var (sin, cos) = double.SinCosPi(2.0 * (part % whole) / whole);
        return new Complex(cos, -sin);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Transpose(double[] source, int rows, int columns, double[] target)
    {
        const int RowsAtOnce = 8;
        for (var first = 0; first < rows; first += RowsAtOnce)
        {
            var last = Math.Min(rows, first + RowsAtOnce);
            for (var column = 0; column < columns; column++)
                for (var row = first; row < last; row++) target[column * rows + row] = source[row * columns + column];
        }
    }

    private void TransformLastAxis(int side, int layer)
    {
        if (Factors(side).Any(factor => factor > LargestFactor))
        {
            TransformLineByLine(side, layer);
            return;
        }
        var (length, block) = (side, layer);
        foreach (var factor in Factors(side))
        {
            var parts = length / factor;
            Complex[] roots = [.. Enumerable.Range(0, factor).Select(power => Turn(power, factor))];
            for (var part = 0; part < parts; part++)
            {
                if (factor == 2) Butterfly(part * block, (part + parts) * block, 2 * part * block, block, Turn(part, length));
                else Combine(part, parts, roots, block);
            }
            (data, spare, length, block) = (spare, data, parts, block * factor);
        }
    }

    /// <summary>Writes the sum of two blocks, and after it their difference times the twiddle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Butterfly(int first, int second, int target, int block, Complex twiddle)
    {
        var (from, to, i) = (data, spare, 0);
        for (; i + Vector<double>.Count <= block; i += Vector<double>.Count)
        {
            var ((a, b), (c, d)) = (from.VectorAt(first + i), from.VectorAt(second + i));
            to.Store(target + i, a + c, b + d);
            to.Store(target + block + i, (a - c) * twiddle.Real - (b - d) * twiddle.Imaginary, (b - d) * twiddle.Real + (a - c) * twiddle.Imaginary);
        }
        for (; i < block; i++) (to[target + i], to[target + block + i]) = (from[first + i] + from[second + i], (from[first + i] - from[second + i]) * twiddle);
    }

    /// <summary>As <see cref="Butterfly"/> for any factor: each block written is a weighted sum of those read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Combine(int part, int parts, Complex[] roots, int block)
    {
        var (from, to, factor) = (data, spare, roots.Length);
        for (var output = 0; output < factor; output++)
        {
            var (target, twiddle) = ((factor * part + output) * block, Turn((long)part * output, parts * factor));
            to.Real.AsSpan(target, block).Clear();
            to.Imaginary.AsSpan(target, block).Clear();
            for (var input = 0; input < factor; input++)
            {
                var (source, weight, i) = ((part + parts * input) * block, twiddle * roots[input * output % factor], 0);
                for (; i + Vector<double>.Count <= block; i += Vector<double>.Count)
                {
                    var ((a, b), (c, d)) = (from.VectorAt(source + i), to.VectorAt(target + i));
                    to.Store(target + i, c + (a * weight.Real - b * weight.Imaginary), d + (b * weight.Real + a * weight.Imaginary));
                }
                for (; i < block; i++) to[target + i] += from[source + i] * weight;
            }
        }
    }

    private void TransformLineByLine(int side, int layer)
    {
        var line = new Complex[side];
        for (var first = 0; first < layer; first++)
        {
            for (var i = 0; i < side; i++) line[i] = data[first + i * layer];
            Spectra.Transform(line);
            for (var i = 0; i < side; i++) data[first + i * layer] = line[i];
        }
    }

    private readonly struct Planes(int cells)
    {
        public double[] Real { get; } = ArrayPool<double>.Shared.Rent(cells);

        public double[] Imaginary { get; } = ArrayPool<double>.Shared.Rent(cells);

        public Complex this[int cell]
        {
            get => new(Real[cell], Imaginary[cell]);
            set => (Real[cell], Imaginary[cell]) = (value.Real, value.Imaginary);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public (Vector<double> Real, Vector<double> Imaginary) VectorAt(int cell) => (new(Real, cell), new(Imaginary, cell));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Store(int cell, Vector<double> real, Vector<double> imaginary)
        {
            real.CopyTo(Real, cell);
            imaginary.CopyTo(Imaginary, cell);
        }
    }
}
