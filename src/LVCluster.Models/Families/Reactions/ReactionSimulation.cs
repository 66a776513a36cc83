namespace LVCluster.Models.Reactions;

/// <summary>The plain engine, which defines every lattice model written as reactions: one attempt after another on one lattice.</summary>
internal sealed class ReactionSimulation : Simulation, ILatticeState
{
    private readonly PairTable pairs;
    private readonly ReactionRule rule;
    private readonly Geometry geometry;
    private readonly CompiledRun? compiled;
    private readonly Philox seasonDraws;
    private readonly Habitat[] habitats;
    private readonly Schedule schedule;
    private readonly int member;

    /// <summary>By cell, and then for what is outside.</summary>
    private readonly byte[] states;

    private int step;
    private long attempts;
    private Season season;

    public ReactionSimulation(Run run, PointRates rates)
    {
        (pairs, rule, geometry, seasonDraws) = (rates.Pairs, rates.Rule, rates.Geometry, run.Blocks((int)Channel.Seasons));
        (schedule, member) = (Schedule.For(run, rates.Space, rates.Pace), run.Settings.IsBundled ? Bundle.MemberOf(run.Replica) : 0);
        compiled = rule.Compiled is null ? null : new CompiledRun(run, rule, new Landscape(rule.Compiled), rates.Pace);

        var (startDraws, habitatDraws) = (run.Random((int)Channel.Start), run.Random((int)Channel.Habitats));
        var (local, width) = (compiled?.LocalStart(new Landscape(rule.Compiled!)), Surroundings.WidthOf(geometry));
        double[] everywhere = [.. rule.Start];
        (states, habitats) = (new byte[geometry.Cells + 1], new Habitat[geometry.Cells]);
        for (var cell = 0; cell < geometry.Cells; cell++)
        {
            var state = Surroundings.StartingState(local is null ? everywhere : Array.ConvertAll(local, chances => chances[cell]), startDraws.Uniform());
            states[cell] = geometry.IsSite(cell) ? state : pairs.Wall;
            habitats[cell] = rule.Patches is { } patches ? Surroundings.HabitatOf(patches, width, cell, habitatDraws.Uniform()) : Habitat.Rich;
        }
        states[geometry.Outside] = pairs.Wall;
        if (rule.Founder is { } founder) states[geometry.MiddleSite] = founder;
    }

    private int[] Populations => [.. Enumerable.Range(1, pairs.Species).Select(state => states.AsSpan().Count((byte)state))];

    public override void Step()
    {
        season = Surroundings.SeasonAfter(rule.Seasons, step, season, seasonDraws);
        compiled?.MoveTo(step, season, Populations);
        compiled?.BeginStep();
        for (schedule.Pass = 0; schedule.Pass < (compiled?.Passes ?? 1); schedule.Pass++)
        {
            for (var burst = step * schedule.BurstsPerStep; burst < (step + 1) * schedule.BurstsPerStep; burst++)
                foreach (var (words, draw) in schedule.Attempts(burst, before: attempts)) Attempt(words, draw, burst);
        }
        step++;
    }

    public override void ReadDensities(Span<double> densities)
    {
        foreach (var (species, population) in Populations.Index()) densities[species] = (double)population / geometry.Sites;
    }

    public void ReadSites(int species, Span<int> counts)
    {
        for (var cell = 0; cell < geometry.Cells; cell++) counts[cell] = states[cell] == species + 1 ? 1 : 0;
    }

    public override void Transfer(StateArchive archive)
    {
        archive.Value(ref step);
        archive.Value(ref attempts);
        archive.Value(ref season);
        archive.Values(states.AsSpan(0, geometry.Cells));
    }

    internal override void ReadStepMeasures(Span<double> measures)
    {
        compiled?.MoveTo(step, season, Populations);
        compiled?.ReadMeasures(measures, (mean, factors, tallies) => rule.Compiled!.Means[mean].Tally(geometry, StateAt, factors, tallies));
    }

    private int StateAt(int cell) => states[cell];

    private void Attempt(AttemptWords words, double draw, long burst)
    {
        attempts++;
        if (schedule.Space.Pick(words) is not { } line) return;
        var reaction = compiled?.Rates is { } seen
            ? seen.Choose(line, StateAt, draw, schedule.AttemptRate, compiled.Passes, new SecondDraw(words, burst, member))
            : pairs.Choose(states[line.Picked], states[line.Second], rule, season, habitats[line.Picked], draw, schedule.AttemptRate);
        if (reaction is null || (reaction.Before.Length == 3 && states[line.Third] != reaction.Before[2])) return;
        ReadOnlySpan<int> sites = [line.Picked, line.Second, line.Third];
        for (var i = 0; i < reaction.After.Length; i++) states[sites[i]] = reaction.After[i];
    }
}
