using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>Sorts the sites into bins: the layers along an axis, or ranges of a field's value.</summary>
internal abstract class ProfileBins(double[] positions, int[] sites)
{
    /// <summary>Ascending.</summary>
    public IReadOnlyList<double> Positions => positions;

    /// <summary>A bin may have none.</summary>
    public IReadOnlyList<int> Sites => sites;

    public static ProfileBins Along(LatticeGeometry lattice, int axis) => new Layers(lattice, axis);

    /// <summary>
    /// A bin for each value if there are few enough, and otherwise equal ones. Those cover the values of replica 0, so that all
    /// replicas have the same bins; the outer two take what lies beyond.
    /// </summary>
    public static ProfileBins ByField(Run run, Geometry geometry, int field, int bins)
    {
        var values = ((IFieldModel)run.Model).ValuesOf(run, field);
        double[] distinct = [.. OnSites(values).Select(value => value + 0.0).Distinct().Take(bins + 1).Order()];
        if (distinct.Length <= bins) return Sorted(distinct, value => Array.BinarySearch(distinct, value));

        var ofFirst = run.Replica == 0 ? values : ((IFieldModel)run.Model).ValuesOf(new Run(run.Settings, run.Point, 0), field);
        var covered = OnSites(OnSites(ofFirst).Distinct().Skip(1).Any() ? ofFirst : values);
        var (least, most) = (covered.Min(), covered.Max());

        // The ends are rounded outwards to the second or third digit of the range, so that the middles are round numbers.
        var scale = 1.0;
        while ((most - least) * scale < 20) scale *= 10;
        var (from, to) = (Math.Floor(least * scale), Math.Ceiling(most * scale));
        double[] middles = [.. Enumerable.Range(0, bins).Select(bin => (from + (bin + 0.5) * (to - from) / bins) / scale)];
        return Sorted(middles, value => (int)Math.Clamp((value * scale - from) * bins / (to - from), 0, bins - 1));

        IEnumerable<double> OnSites(double[] ofCells) => ofCells.Where((value, cell) => geometry.IsSite(cell) && double.IsFinite(value));

        ProfileBins Sorted(double[] positions, Func<double, int> binOf)
        {
            int[] binOfCell = [.. values.Select((value, cell) => geometry.IsSite(cell) && double.IsFinite(value) ? binOf(value) : -1)];
            var sites = new int[positions.Length];
            foreach (var bin in binOfCell.Where(bin => bin >= 0)) sites[bin]++;
            return new Ranges(positions, sites, binOfCell);
        }
    }

    /// <summary>The mean count in each bin; NaN where it has no sites.</summary>
    public double[] Densities(SiteField counts)
    {
        var totals = new long[sites.Length];
        Add(counts, totals);
        var densities = new double[sites.Length];
        for (var bin = 0; bin < sites.Length; bin++) densities[bin] = (double)totals[bin] / sites[bin];
        return densities;
    }

    protected abstract void Add(SiteField counts, long[] totals);

    private sealed class Layers(LatticeGeometry lattice, int axis)
        : ProfileBins([.. Enumerable.Range(0, lattice.Sides[axis]).Select(layer => layer * lattice.SpacingOf(axis))], lattice.SitesByLayer(axis))
    {
        private const int RowsAtOnce = ushort.MaxValue / SmallCounts.Most;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        protected override void Add(SiteField counts, long[] totals)
        {
            var stride = lattice.StrideOf(axis);
            if (stride == 1 && counts.IsSmall)
            {
                AddRows(counts.Small, totals);
                return;
            }
            for (int start = 0, layer = 0; start < lattice.Cells; start += stride, layer = (layer + 1) % totals.Length)
                totals[layer] += counts.IsSmall ? SmallCounts.Total(counts.Small.Slice(start, stride)) : LargeCounts.Total(counts.Large.Slice(start, stride));
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void AddRows(ReadOnlySpan<byte> counts, long[] totals)
        {
            var recent = new ushort[totals.Length];
            while (!counts.IsEmpty)
            {
                for (var row = 0; row < RowsAtOnce && !counts.IsEmpty; row++, counts = counts[totals.Length..])
                    SmallCounts.AddTo(counts[..totals.Length], recent);
                for (var x = 0; x < totals.Length; x++) totals[x] += recent[x];
                Array.Clear(recent);
            }
        }
    }

    private sealed class Ranges(double[] positions, int[] sites, int[] binOfCell) : ProfileBins(positions, sites)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        protected override void Add(SiteField counts, long[] totals)
        {
            for (var cell = 0; cell < binOfCell.Length; cell++)
                if (binOfCell[cell] >= 0) totals[binOfCell[cell]] += counts[cell];
        }
    }
}
