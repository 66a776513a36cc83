namespace LVCluster.Models.Reactions;

/// <summary>The plain engine of `engine = lanes` with a capacity: one attempt after another on one lattice of counts.</summary>
internal sealed class CrowdSimulation : Simulation, ILatticeState, IOccupants
{
    private readonly ReactionRule rule;
    private readonly Geometry geometry;
    private readonly CrowdRates rates;
    private readonly Schedule schedule;
    private readonly Philox seasonDraws;
    private readonly int member;

    /// <summary>For each species, by cell and then for what is outside.</summary>
    private readonly int[][] counts;

    private int step;
    private Season season;

    public CrowdSimulation(Run run, ReactionRule rule, double pace)
    {
        var (start, values) = (new OpenStart(run, rule, new Landscape(rule.Compiled!)), new Evaluator(rule.Compiled!, run.Point, rule.Patches, run));
        (this.rule, geometry, seasonDraws) = (rule, rule.Compiled!.Geometry, run.Blocks((int)Channel.Seasons));
        (schedule, member) = (CrowdModel.ScheduleFor(run, rule.NewSpace(), pace), run.Settings.IsBundled ? Bundle.MemberOf(run.Replica) : 0);
        rates = new CrowdRates(new OpenRun(values, new Landscape(rule.Compiled), start.Possible), run, pace);
        counts = [.. rule.Start.Select(_ => new int[geometry.Cells + 1])];
        start.Place((cell, state) => counts[state - 1][cell]++);
    }

    private IEnumerable<int> Totals => Enumerable.Range(0, geometry.Cells).Where(geometry.IsSite).Select(TotalAt);

    public int CountAt(int cell, int state) => counts[state - 1][cell];

    public int TotalAt(int cell) => counts.Sum(ofSpecies => ofSpecies[cell]);

    public override void Step()
    {
        season = Surroundings.SeasonAfter(rule.Seasons, step, season, seasonDraws);
        TakeMoment();
        rates.BeginStep(Totals.Max());
        for (schedule.Pass = 0; schedule.Pass < rates.Passes; schedule.Pass++)
        {
            for (var burst = step * schedule.BurstsPerStep; burst < (step + 1) * schedule.BurstsPerStep; burst++)
                foreach (var (words, draw) in schedule.Attempts(burst, before: 0)) Attempt(words, draw, burst);
        }
        step++;
    }

    public override void ReadDensities(Span<double> densities)
    {
        for (var species = 0; species < densities.Length; species++) densities[species] = (double)counts[species].Sum() / geometry.Sites;
    }

    public void ReadSites(int species, Span<int> counts) => this.counts[species].AsSpan(0, geometry.Cells).CopyTo(counts);

    public override void Transfer(StateArchive archive)
    {
        archive.Value(ref step);
        archive.Value(ref season);
        foreach (var ofSpecies in counts) archive.Values(ofSpecies.AsSpan());
    }

    internal override void ReadStepMeasures(Span<double> measures)
    {
        TakeMoment();
        rates.Open.ReadMeasures(this, measures);
    }

    private void TakeMoment() => rates.Open.MoveTo(step, season, [Totals.Count(total => total == 0), .. counts.Select(ofSpecies => ofSpecies.Sum())]);

    private void Attempt(AttemptWords words, double draw, long burst)
    {
        if (schedule.Space.Pick(words) is not var (site, partner, _, _) || !geometry.IsSite(site)) return;
        if (rates.Choose(this, site, partner, draw, new SecondDraw(words, burst, member)) is not { } reaction) return;
        foreach (var (state, where) in reaction.Reactants) counts[state - 1][where == 0 ? site : partner]--;
        foreach (var (state, where) in reaction.Products) counts[state - 1][where == 0 ? site : partner]++;
    }
}
