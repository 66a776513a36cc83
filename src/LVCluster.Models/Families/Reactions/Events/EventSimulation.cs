namespace LVCluster.Models.Reactions;

/// <summary>One run under `engine = events`. It is its own definition: there is no second engine that must equal it.</summary>
internal sealed unsafe class EventSimulation : Simulation, ILatticeState, IWrittenTraitState, IDisposable
{
    /// <summary>A search for a jam reads every site, which only a well-filled lattice repays.</summary>
    private const int SitesForEachIndividual = 8;

    private readonly Run run;
    private readonly ReactionRule rule;
    private readonly OpenRun open;
    private readonly EventLoop events;
    private readonly CrowdJams? jams;
    private readonly Philox seasonDraws, seeds;
    private readonly int[] populations;
    private readonly TraitStatistics[] traits;
    private readonly bool ratesChange;
    private int step;
    private Season season;

    /// <summary>Whether nothing can happen any more.</summary>
    private bool isStuck;

    public EventSimulation(Run run, ReactionRule rule)
    {
        var compiled = rule.Compiled!;
        var start = new OpenStart(run, rule, new Landscape(compiled));
        (this.run, this.rule, seasonDraws, seeds) = (run, rule, run.Blocks((int)Channel.Seasons), run.Blocks((int)Channel.Events));
        open = new OpenRun(new Evaluator(compiled, run.Point, rule.Patches, run), new Landscape(compiled), start.Possible);
        (events, jams) = (new EventLoop(open, rule.IsWellMixed), compiled.Definition.Capacity is null ? null : new CrowdJams(open, rule));
        (populations, traits) = (new int[events.Kinds.Length], new TraitStatistics[events.Kinds.Sum(kind => kind.Traits.Length)]);
        ratesChange = Array.Exists(open.Rates, rate => (rate.Formula.Varies & (Varies.Time | Varies.Season)) != 0);
        try
        {
            start.Place(events.Add);
        }
        catch (ArithmeticException)
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Living traits are averaged step by step, which costs little once nothing happens.</summary>
    public override bool IsSettled =>
        isStuck && !rule.Compiled!.MeasuresReadTime && Array.TrueForAll(events.Kinds, kind => kind.Count == 0 || kind.Traits.Length == 0);

    public override void Step()
    {
        season = Surroundings.SeasonAfter(rule.Seasons, step, season, seasonDraws);
        var wasStuck = isStuck;
        if (!isStuck) MakeEvents();
        if (++step <= run.Discard) return;
        var next = 0;
        foreach (var kind in events.Kinds)
        {
            for (var carried = 0; carried < kind.Traits.Length; carried++, next++)
            {
                if (!wasStuck || step == run.Discard + 1) traits[next].Survey(kind.ValuesOf(carried));
                traits[next].Add();
            }
        }
    }

    public override void ReadDensities(Span<double> densities)
    {
        for (var species = 0; species < densities.Length; species++) densities[species] = (double)events.Kinds[species + 1].Count / open.Geometry.Sites;
    }

    public void ReadSites(int species, Span<int> counts)
    {
        counts[..open.Geometry.Cells].Clear();
        foreach (var cell in CellsOf(species)) counts[cell]++;
    }

    public ReadOnlySpan<int> CellsOf(int species) => new(events.Kinds[species + 1].Cells, events.Kinds[species + 1].Count);

    public ReadOnlySpan<double> ValuesOf(int species, int trait) => events.Kinds[species + 1].ValuesOf(Array.IndexOf(events.Kinds[species + 1].Traits, trait));

    public override void Measure(Span<double> measures)
    {
        for (var i = 0; i < traits.Length; i++) traits[i].Fill(measures[(i * TraitStatistics.Cells)..]);
    }

    public override void Transfer(StateArchive archive)
    {
        archive.Value(ref step);
        archive.Value(ref season);
        archive.Values(traits.AsSpan());
        events.Transfer(archive);
    }

    public void Dispose() => events.Dispose();

    internal override void ReadStepMeasures(Span<double> measures)
    {
        TakeMoment();
        open.ReadMeasures(events.Occupants, measures);
    }

    private void MakeEvents()
    {
        TakeMoment();
        open.BeginStep(open.Present);
        var hasTries = events.BeginStep();
        var isWellFilled = open.Geometry.Sites - populations[0] >= open.Geometry.Sites / SitesForEachIndividual;
        isStuck = !open.HasReactants || (!hasTries && !ratesChange) || (isWellFilled && jams?.IsJammed(events.Occupants, populations, season, events.Most) == true);
        if (hasTries && !isStuck) events.MakeStep(seeds.At((ulong)step).Low);
    }

    private void TakeMoment()
    {
        for (var state = 1; state < populations.Length; state++) populations[state] = events.Kinds[state].Count;
        populations[0] = events.EmptySites;
        open.MoveTo(step, season, populations);
    }
}
