namespace LVCluster.Models.Exclusion;

/// <summary>The plain engine: one attempt after another on one lattice.</summary>
internal sealed class ExclusionSimulation : Simulation, ILatticeState
{
    private readonly AttemptRule rule;
    private readonly Schedule schedule;
    private readonly LatticeShape shape;
    private readonly Occupant[] sites;
    private long bursts, attempts;

    public ExclusionSimulation(Run run)
    {
        (rule, schedule, shape) = (new AttemptRule(run.Point), SequenceSchedule.Of(run), ExclusionRule.ShapeOf(run.Point));
        sites = new Occupant[shape.Sites];

        var mix = StartingMix.Of(run.Point);
        var random = SequenceSchedule.StartingDraws(run);
        for (var site = 0; site < sites.Length; site++) sites[site] = mix.OccupantAt(random.Uniform());
    }

    /// <summary>What the occupant of one site does to it and to a neighbour. Chasing, which looks further, is not included.</summary>
    public static (Occupant Here, Occupant There) React(Occupant here, Occupant there, Actions actions) => (here, there) switch
    {
        (Occupant.Predator, _) when actions.HasFlag(Actions.Die) => (Occupant.None, there),
        (Occupant.Predator, Occupant.Prey) when actions.HasFlag(Actions.Attack) => (here, Occupant.Predator),
        (Occupant.Prey, Occupant.None) when actions.HasFlag(Actions.Breed) => (here, Occupant.Prey),
        (_, Occupant.None) when actions.HasFlag(Actions.Hop) => (there, here),
        _ => (here, there),
    };

    public override void Step()
    {
        for (var end = bursts + schedule.BurstsPerStep; bursts < end; bursts++)
        {
            foreach (var (words, draw) in schedule.Attempts(bursts, before: attempts))
            {
                attempts++;
                if (schedule.Space.Pick(words) is { } line) Try(line, draw);
            }
        }
    }

    public override void ReadDensities(Span<double> densities)
    {
        densities[0] = (double)sites.Count(occupant => occupant == Occupant.Predator) / sites.Length;
        densities[1] = (double)sites.Count(occupant => occupant == Occupant.Prey) / sites.Length;
    }

    public void ReadSites(int species, Span<int> counts)
    {
        for (var site = 0; site < sites.Length; site++) counts[site] = sites[site] == (Occupant)species ? 1 : 0;
    }

    public override void Transfer(StateArchive archive)
    {
        archive.Value(ref bursts);
        archive.Value(ref attempts);
        archive.Values(sites.AsSpan());
    }

    private void Try(Line line, double draw)
    {
        var (here, there, _, direction) = line;
        var actions = rule.ActionsAt(AttemptRule.DrawOf(draw), alongX: direction == 0);
        if (actions.HasFlag(Actions.Chase) && sites[here] == Occupant.Predator && PreyAround(there) > PreyAround(here)) actions = Actions.Hop;
        (sites[here], sites[there]) = React(sites[here], sites[there], actions);
    }

    private int PreyAround(int site) =>
        Enumerable.Range(0, 2 * shape.Dimensions).Count(direction => sites[shape.Neighbour(site, direction)] == Occupant.Prey);
}
