using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>
/// The structure factor of a lattice at its wave vectors up to a length of π, in the true geometry. It is averaged twice: over
/// shells as wide as the least wavenumber, for the table, and over bands of nearly equal k², for the fit.
/// </summary>
internal sealed class StructureFactor
{
    /// <summary>A band is told by the exponent of k² and five more bits, so it is at most 3% wide.</summary>
    private const int BitsBelowABand = 47;

    /// <summary>Sites of the honeycomb lie on every third of the rows that are half a bond apart, or on the next.</summary>
    private const int RowsPerHoneycombRow = 3;

    private const double RoundingError = 1e-9;

    private readonly LatticeGeometry lattice;
    private readonly int[] grid;

    /// <param name="Place">In <see cref="LatticeTransform.Power"/>.</param>
    /// <param name="Copies">2 if it stands for its mirror image too.</param>
    private readonly record struct Mode(int Place, int Shell, short Band, short Copies);

    private readonly List<Mode> modes = [];
    private readonly double[] modesByShell;

    public StructureFactor(LatticeGeometry lattice)
    {
        (this.lattice, grid) = (lattice, GridOf(lattice));
        var (least, shells, bands) = (LeastWavenumber(lattice), new Bins(), new Bins());
        for (int place = 0, places = grid[..^1].Aggregate(grid[^1] / 2 + 1, (a, b) => a * b); place < places; place++)
        {
            var (square, copies) = WaveAt(place);
            if (square == 0 || square > Math.PI * Math.PI + RoundingError) continue;
            var shell = shells.Add((long)(Math.Sqrt(square) / least + 0.5 + RoundingError), Math.Sqrt(square), copies);
            var band = bands.Add(BitConverter.DoubleToInt64Bits(square / (least * least) + RoundingError) >> BitsBelowABand, square, copies);
            modes.Add(new Mode(place, shell, (short)band, (short)copies));
        }
        (Wavenumbers, modesByShell) = (shells.Means, [.. shells.Modes]);
        Bands = [.. bands.Means.Zip(bands.Modes)];
    }

    /// <summary>The mean of each shell, in no order.</summary>
    public IReadOnlyList<double> Wavenumbers { get; }

    /// <summary>The mean k² of each band, and its number of wave vectors, in no order.</summary>
    public IReadOnlyList<(double Square, double Modes)> Bands { get; }

    public static long MostShells(LatticeGeometry lattice) => (long)(Math.PI / LeastWavenumber(lattice)) + 2;

    public static long Bytes(LatticeGeometry lattice) => LatticeTransform.Bytes(GridOf(lattice)) + (long)Unsafe.SizeOf<Mode>() * lattice.Cells;

    public static double Seconds(LatticeGeometry lattice) => LatticeTransform.Seconds(GridOf(lattice));

    /// <returns>The mean in each shell, and then in each band.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Of(SiteField counts)
    {
        var (means, shells) = (new double[Wavenumbers.Count + Bands.Count], Wavenumbers.Count);
        if (counts.Total == 0) return means;
        using var transform = new LatticeTransform(grid);
        WriteDeviations(counts, transform.Input);
        var power = transform.Power();
        foreach (var mode in modes)
        {
            means[mode.Shell] += mode.Copies * power[mode.Place];
            means[shells + mode.Band] += mode.Copies * power[mode.Place];
        }
        for (var bin = 0; bin < means.Length; bin++) means[bin] /= lattice.Sites * (bin < shells ? modesByShell[bin] : Bands[bin - shells].Modes);
        return means;
    }

    private static int[] GridOf(LatticeGeometry lattice) =>
        lattice.Tiling == Tiling.Honeycomb ? [lattice.Sides[0], RowsPerHoneycombRow * lattice.Sides[1]] : [.. lattice.Sides];

    private static double LeastWavenumber(LatticeGeometry lattice) => Math.Tau / lattice.Sides.Select((side, axis) => side * lattice.SpacingOf(axis)).Max();

    private (double Square, int Copies) WaveAt(int place)
    {
        Span<double> wave = stackalloc double[grid.Length];
        var (index, hasHalfTurn) = (0, false);
        for (var axis = 0; axis < grid.Length; axis++)
        {
            (place, index) = Math.DivRem(place, grid[axis]);
            hasHalfTurn |= 2 * index == grid[axis];
            wave[axis] = Math.Tau * (2 * index > grid[axis] ? index - grid[axis] : index) / (lattice.Sides[axis] * lattice.SpacingOf(axis));
        }

        // The triangular lattice's two kinds of layers have normals at 120°. Half a turn a layer can be read either way, and the shorter counts.
        var square = lattice.Tiling != Tiling.Triangular ? 0 : hasHalfTurn ? -Math.Abs(wave[0] * wave[1]) : -wave[0] * wave[1];
        foreach (var component in wave) square += component * component;
        return (square, index == 0 || 2 * index == grid[^1] ? 1 : 2);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteDeviations(SiteField counts, Span<double> deviations)
    {
        var (mean, width, isHoneycomb) = ((double)counts.Total / lattice.Sites, grid[0], lattice.Tiling == Tiling.Honeycomb);
        if (isHoneycomb) deviations.Clear();
        for (int row = 0, cell = 0; cell < lattice.Cells; row++)
        {
            for (var x = 0; x < width; x++, cell++)
            {
                var place = isHoneycomb ? (RowsPerHoneycombRow * row + 1 - ((x + row) & 1)) * width + x : cell;
                deviations[place] = lattice.IsSite(cell) ? counts[cell] - mean : 0;
            }
        }
    }

    /// <summary>Numbers the bins that occur, and averages a value over each one's wave vectors.</summary>
    private sealed class Bins
    {
        private readonly Dictionary<long, int> numbers = [];
        private readonly List<double> sums = [];

        public List<double> Modes { get; } = [];

        public double[] Means => [.. sums.Zip(Modes, (sum, modes) => sum / modes)];

        public int Add(long key, double value, int copies)
        {
            if (!numbers.TryGetValue(key, out var bin))
            {
                numbers[key] = bin = sums.Count;
                sums.Add(0);
                Modes.Add(0);
            }
            (sums[bin], Modes[bin]) = (sums[bin] + copies * value, Modes[bin] + copies);
            return bin;
        }
    }
}
