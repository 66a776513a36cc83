using System.Buffers;

namespace LVCluster.Models;

/// <summary>Correlates fields along the straight lines of bonds of any lattice, on which all true distances are whole numbers.</summary>
internal sealed class LineCorrelator(LatticeGeometry lattice, int maxDistance) : Correlator(lattice)
{
    private const int AnyParity = 2;

    private static readonly int[][] TriangularLines = [[1, 0], [0, 1], [1, -1]];

    /// <summary>From an even cell, the next site on the line is at distance 1, and the one after that at 3.</summary>
    private static readonly (int[] Bond, int[] Period)[] HoneycombLines = [([0, 1], [0, 2]), ([1, 0], [3, -1]), ([-1, 0], [-3, -1])];

    public override int Reach
    {
        get
        {
            // No layers are further apart than 1.5.
            var reach = (int)Math.Min(maxDistance, (lattice.Tiling == Tiling.Honeycomb ? 1.5 : 1) * (lattice.Sides.Max() / 2) + 1);
            while (reach > 0 && !DisplacementsAt(reach).Any()) reach--;
            return reach;
        }
    }

    public override double NearestPairs => lattice.Sites * (lattice.Tiling == Tiling.Honeycomb ? 0.5 : 1) * Math.Max(1, DisplacementsAt(1).Count());

    public override long Bytes(int fields) => 2L * sizeof(int) * lattice.Cells * (2 * fields + 4);

    public override double Seconds(int fields, bool sharesSites)
    {
        const double PerRow = 4e-8, PerProduct = 3e-11;
        var multiplied = sharesSites ? fields + 1 : fields;
        return (Reach + 1.0) * DisplacementsAt(1).Count() * multiplied * lattice.Cells * (PerRow / lattice.Sides[0] + PerProduct * multiplied);
    }

    public override void Add(SiteCounts counts, double[][] correlations)
    {
        using var sites = SiteCounts.SitesOf(lattice);
        var (holes, ones) = (counts.Fields - 1, counts.Fields);
        SiteField[] fields = [.. Enumerable.Range(0, counts.Fields).Select(field => counts[field]), sites];

        // Where no site holds two, the fields add up to 1 on every site, and the sums with holes follow from the others.
        var isExclusive = fields[..ones].Sum(field => field.Total) == sites.Total;
        int[] multiplied = [.. Enumerable.Range(0, fields.Length).Where(field => !isExclusive || field != holes)];
        var byParity = lattice.Tiling == Tiling.Honeycomb ? new[] { OfParity(fields, 0), OfParity(fields, 1), fields } : [[], [], fields];
        for (var distance = 0; distance < correlations[0].Length; distance++)
        {
            var products = new long[fields.Length, fields.Length];
            foreach (var (displacement, parity) in DisplacementsAt(distance))
            {
                foreach (var there in multiplied)
                {
                    using var shifted = Shifted(fields[there], displacement);
                    foreach (var here in multiplied) products[here, there] += byParity[parity][here].SumOfProducts(shifted);
                }
            }
            if (isExclusive) FillInHoles(products, holes);
            AddCentred(counts, products, distance, correlations);
        }
        foreach (var field in byParity[0].Concat(byParity[1])) field.Dispose();
    }

    private static void FillInHoles(long[,] products, int holes)
    {
        var (species, ones) = (Enumerable.Range(0, holes), holes + 1);
        foreach (var field in species.Append(ones)) products[field, holes] = products[field, ones] - species.Sum(other => products[field, other]);
        for (var field = 0; field <= ones; field++) products[holes, field] = products[ones, field] - species.Sum(other => products[other, field]);
    }

    /// <summary>One for each line, unless it is more than half a side. On the honeycomb it may hold only for cells with x + y of one parity.</summary>
    private IEnumerable<(int[] Displacement, int Parity)> DisplacementsAt(int distance)
    {
        var (periods, rest) = Math.DivRem(distance, 3);
        var axes = Enumerable.Range(0, lattice.Dimensions);
        IEnumerable<(int[] Displacement, int Parity)> all = lattice.Tiling switch
        {
            Tiling.Honeycomb => HoneycombLines.Select(line => rest switch
            {
                0 => (Sum(periods, line.Period, 0, line.Bond), AnyParity),
                1 => (Sum(periods, line.Period, 1, line.Bond), 0),
                _ => (Sum(periods + 1, line.Period, -1, line.Bond), 1),
            }),
            Tiling.Triangular => TriangularLines.Select(line => (Array.ConvertAll(line, step => step * distance), AnyParity)),
            _ => axes.Select(line => (axes.Select(axis => axis == line ? distance : 0).ToArray(), AnyParity)),
        };
        return all.Where(entry => axes.All(axis => Math.Abs(entry.Displacement[axis]) <= lattice.Sides[axis] / 2));

        static int[] Sum(int periods, int[] period, int bonds, int[] bond) => [periods * period[0] + bonds * bond[0], periods * period[1] + bonds * bond[1]];
    }

    private SiteField[] OfParity(SiteField[] fields, int parity) => Array.ConvertAll(fields, field => SiteField.From(lattice.Cells, counts =>
    {
        for (int y = 0, cell = 0, width = lattice.Sides[0]; y < lattice.Sides[1]; y++)
            for (var x = 0; x < width; x++, cell++) counts[cell] = ((x + y) & 1) == parity ? field[cell] : 0;
    }));

    /// <summary>On each cell, the count that lies a displacement away; 0 beyond a closed edge.</summary>
    private SiteField Shifted(SiteField field, int[] displacement)
    {
        if (!field.IsSmall) return SiteField.From(lattice.Cells, counts => Shift(field.Large, displacement, counts));
        var shifted = ArrayPool<byte>.Shared.Rent(lattice.Cells);
        Shift(field.Small, displacement, shifted);
        return new SiteField(shifted, lattice.Cells);
    }

    private void Shift<T>(ReadOnlySpan<T> counts, int[] displacement, Span<T> shifted)
    {
        var width = lattice.Sides[0];
        var cut = (displacement[0] + width) % width;
        var beyondEdge = !lattice.IsClosed(0) ? default : displacement[0] < 0 ? ..(width - cut) : (width - cut)..;
        for (var start = 0; start < counts.Length; start += width)
        {
            var row = shifted.Slice(start, width);
            if (lattice.RowAfter(start, displacement) is >= 0 and var source)
            {
                counts.Slice(source + cut, width - cut).CopyTo(row);
                counts.Slice(source, cut).CopyTo(row[(width - cut)..]);
                row[beyondEdge].Clear();
            }
            else
            {
                row.Clear();
            }
        }
    }
}
