using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>Gives each lane the start that <see cref="ReactionSimulation"/> has.</summary>
internal static class LatticeStart
{
    /// <summary>So few stay in the cache from lane to lane, and a replica's draws serve all its points.</summary>
    private const int CellsAtOnce = 256;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill(ByteLattice lattice, ReactionLane[] lanes)
    {
        Span<double> startDraws = stackalloc double[CellsAtOnce], habitatDraws = stackalloc double[CellsAtOnce];
        Span<byte> cells = stackalloc byte[CellsAtOnce];
        var (geometry, width) = (lattice.Geometry, Surroundings.WidthOf(lattice.Geometry));
        var landscape = lanes[0].Rates.Rule.Compiled is { } compiled ? new Landscape(compiled) : null;
        var replicas = lanes.GroupBy(lane => lane.Run.Replica).Select(sharing => (
            Start: sharing.First().Run.Random((int)Channel.Start),
            Habitats: sharing.First().Run.Random((int)Channel.Habitats),
            Starts: Alike(sharing, landscape))).ToList();
        var isPatchy = replicas[0].Starts[0].Patches is not null;
        for (var first = 0; first < geometry.Cells; first += CellsAtOnce)
        {
            var count = Math.Min(CellsAtOnce, geometry.Cells - first);
            foreach (var replica in replicas)
            {
                for (var i = 0; i < count; i++) startDraws[i] = replica.Start.Uniform();
                for (var i = 0; isPatchy && i < count; i++) habitatDraws[i] = replica.Habitats.Uniform();
                foreach (var (chances, local, patches, alike) in replica.Starts)
                {
                    for (var i = 0; i < count; i++)
                    {
                        for (var species = 0; species < local.Length; species++) chances[species] = local[species][first + i];
                        cells[i] = Surroundings.StartingState(chances, startDraws[i]);
                    }
                    for (var i = 0; patches is not null && i < count; i++)
                        cells[i] |= (byte)(Surroundings.HabitatOf(patches, width, first + i, habitatDraws[i]) == Habitat.Poor ? ByteLattice.IsPoor : 0);
                    for (var i = 0; geometry.Sites < geometry.Cells && i < count; i++) cells[i] = geometry.IsSite(first + i) ? cells[i] : lattice.Wall;
                    foreach (var lane in alike) lattice.Write(cells[..count], first, lane);
                }
            }
        }
        if (lanes[0].Rates.Rule.Founder is not { } founder) return;
        var middle = geometry.MiddleSite;
        foreach (var lane in lanes) lattice.SetState(middle, lane.Index, founder);
    }

    /// <summary>The distinct starts among some lanes.</summary>
    private static List<Start> Alike(IEnumerable<ReactionLane> lanes, Landscape? landscape)
    {
        List<Start> starts = [];
        foreach (var lane in lanes)
        {
            // Rates that see have their habitats among their factors.
            var (rule, local) = (lane.Rates.Rule, lane.Compiled?.LocalStart(landscape!) ?? []);
            var patches = lane.Seen is null ? rule.Patches : null;
            var known = starts.Find(start => start.Patches == patches && start.Chances.SequenceEqual(rule.Start) && start.Local.SequenceEqual(local));
            if (known is null) starts.Add(known = new Start([.. rule.Start], local, patches, []));
            known.Lanes.Add(lane.Index);
        }
        return starts;
    }

    /// <param name="Local">Each species' chance on each cell, or none if those are the same on all.</param>
    private sealed record Start(double[] Chances, double[][] Local, Patches? Patches, List<int> Lanes);
}
