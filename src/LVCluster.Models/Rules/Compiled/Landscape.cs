using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>A formula's value at every place: a cell, or if it reads the partner, a cell and a direction. It is 0 where there is no site.</summary>
/// <param name="Least">Among the sites. It and <paramref name="Greatest"/> are NaN if any value is.</param>
internal sealed record SiteValues(double[] Values, double Least, double Greatest, bool IsByDirection)
{
    private readonly double size = Math.Max(Math.Abs(Least), Math.Abs(Greatest));

    /// <summary>The first bits of each <see cref="ShareAt"/>, as <see cref="LaneRows.Threshold"/> gives them. They never move in memory.</summary>
    public short[] Thresholds => field ??= FindThresholds();

    /// <summary>Of the largest.</summary>
    public double ShareAt(int place) => size > 0 ? Math.Abs(Values[place]) / size : 0;

    public int PlaceOf(Geometry geometry, Line line) => IsByDirection ? geometry.DirectionsBefore(line.Picked) + line.Direction : line.Picked;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private short[] FindThresholds()
    {
        var thresholds = GC.AllocateUninitializedArray<short>(Values.Length, pinned: true);
        for (var place = 0; place < thresholds.Length; place++) thresholds[place] = LaneRows.Threshold(ShareAt(place));
        return thresholds;
    }
}

/// <summary>Works out formulas on every site, for the runs of one engine. Runs for which one is the same share its values.</summary>
internal class Landscape(CompiledRule rule)
{
    private readonly Dictionary<int, List<Entry>> known = [];
    private readonly Dictionary<(NodeKind Kind, int Which), double[]> draws = [];
    private int drawnReplica = -1;

    protected Geometry Geometry => rule.Geometry;

    public SiteValues ValuesOf(int node, Evaluator run)
    {
        var plan = rule.PlanFor(node);
        var chance = rule.Formulas.VariesWith(node, Varies.Replica) ? (run.Run?.Replica, run.Patches) : default;
        var shared = Array.ConvertAll(plan.Shared, each => run[each]);
        if (!known.TryGetValue(node, out var entries)) known[node] = entries = [];
        if (entries.Find(entry => entry.Chance == chance && entry.Shared.AsSpan().SequenceEqual(shared)) is not { } found)
        {
            entries.RemoveAll(entry => entry.LastUsed < run.Time - 1);
            entries.Add(found = new Entry(chance, shared, WorkOut(node, plan, run)));
        }
        found.LastUsed = run.Time;
        return found.Values;
    }

    /// <summary>The values of some terms' factors. The first, which is one, has none.</summary>
    /// <param name="factors">As they were found before, if at all. Those that cannot have changed are left.</param>
    public void Refresh(Terms terms, Evaluator run, SiteValues?[] factors)
    {
        for (var factor = 1; factor < factors.Length; factor++)
        {
            var node = terms.Factors[factor];
            if (factors[factor] is null || rule.Formulas.VariesWith(node, Varies.Steps)) factors[factor] = ValuesOf(node, run);
        }
    }

    /// <summary>Each with its place among <paramref name="count"/>.</summary>
    protected virtual IEnumerable<(int Place, int Site, int Partner)> Places(bool isByDirection, out int count)
    {
        var sites = Enumerable.Range(0, Geometry.Cells).Where(Geometry.IsSite);

        // Void attempts read the places just past the last.
        count = isByDirection ? Geometry.DirectionsBefore(Geometry.Cells) + Math.Max(1, Geometry.DirectionsAt(0)) : Geometry.Cells + 1;
        return !isByDirection ? sites.Select(site => (site, site, site)) : sites
            .SelectMany(site => Enumerable.Range(0, Geometry.DirectionsAt(site)), (site, direction) =>
                (Place: Geometry.DirectionsBefore(site) + direction, Site: site, Partner: Geometry.Neighbour(site, direction)))
            .Where(place => Geometry.IsSite(place.Partner));
    }

    /// <summary>By site: uniform in [0, 1), or Gaussian with mean 0 and variance 1.</summary>
    protected virtual Func<int, double> DrawsOf(Node input, Run? run)
    {
        if (run!.Replica != drawnReplica) draws.Clear();
        drawnReplica = run.Replica;
        if (!draws.TryGetValue((input.Kind, input.A), out var drawn)) draws[(input.Kind, input.A)] = drawn = Draw(input, run);
        return site => drawn[site];
    }

    private static double UniformOf(ulong word) => (long)(word >> 11) * (1.0 / (1L << 53));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Draw(Node input, Run run)
    {
        const int AtOnce = 256;
        var drawn = new double[Geometry.Cells];
        if (input.Kind == NodeKind.IsPoor)
        {
            var habitats = run.Random((int)Channel.Habitats);
            for (var cell = 0; cell < drawn.Length; cell++) drawn[cell] = habitats.Uniform();
            return drawn;
        }

        var blocks = run.Blocks((int)Channel.Fields);
        Span<ulong> low = stackalloc ulong[AtOnce], high = stackalloc ulong[AtOnce];
        for (var cell = 0; cell < drawn.Length; cell++)
        {
            if (cell % AtOnce == 0) blocks.Fill((ulong)input.A << 32 | (uint)cell, low, high);
            var uniform = UniformOf(low[cell % AtOnce]);
            drawn[cell] = input.Kind == NodeKind.Uniform
                ? uniform
                : Math.Sqrt(-2 * PortableMath.Log(1 - uniform)) * Trigonometry.Cos(2 * Math.PI * UniformOf(high[cell % AtOnce]));
        }
        return drawn;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SiteValues WorkOut(int node, LocalPlan plan, Evaluator run)
    {
        var isByDirection = rule.Formulas.VariesWith(node, Varies.Partner);
        var inputs = Array.ConvertAll(plan.Inputs, input =>
            (Node: input, IsPartners: rule.Formulas.VariesWith(input, Varies.Partner), Read: ReaderOf(rule.Formulas.Nodes[input], run)));
        var places = Places(isByDirection, out var count);
        var (values, least, greatest) = (new double[count], double.PositiveInfinity, double.NegativeInfinity);
        foreach (var (place, site, partner) in places)
        {
            foreach (var (input, isPartners, read) in inputs) run.Set(input, read(isPartners ? partner : site));
            run.WorkOut(plan.Operations);
            values[place] = run[node];
            (least, greatest) = (Math.Min(least, run[node]), Math.Max(greatest, run[node]));
        }
        return least > greatest ? new(values, 0, 0, isByDirection) : new(values, least, greatest, isByDirection);
    }

    private Func<int, Amount> ReaderOf(Node input, Evaluator run)
    {
        switch (input.Kind)
        {
            case NodeKind.Coordinate:
                var lattice = (LatticeGeometry)Geometry;
                return site => Amount.Exact(lattice.Coordinate(site, input.A));
            case NodeKind.Degree:
                return site => Amount.Exact(Geometry.NeighboursOf(site).Count());
            case NodeKind.File:
                var cells = rule.Definition.Fields[input.A].Raster!.Values;
                return site => Amount.Of(cells[site]);
            case NodeKind.IsPoor:
                var (patches, habitats, width) = (run.Patches!, DrawsOf(input, run.Run), Surroundings.WidthOf(Geometry));
                return site => Amount.Exact(Surroundings.HabitatOf(patches, width, site, habitats(site)) == Habitat.Poor ? 1 : 0);
            default:
                var drawn = DrawsOf(input, run.Run);
                return site => Amount.Of(drawn(site));
        }
    }

    private sealed record Entry((int? Replica, Patches? Patches) Chance, double[] Shared, SiteValues Values)
    {
        public int LastUsed { get; set; }
    }
}
