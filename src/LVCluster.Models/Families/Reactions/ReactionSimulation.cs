namespace LVCluster.Models.Reactions;

/// <summary>The plain engine, which defines every lattice model written as reactions: one attempt after another on one lattice.</summary>
internal sealed class ReactionSimulation : Simulation, ILatticeState
{
    private readonly PairTable pairs;
    private readonly ReactionRule rule;
    private readonly Philox seasonDraws;
    private readonly byte[] states;
    private readonly Habitat[] habitats;
    private readonly Schedule schedule;
    private int step;
    private Season season;

    public ReactionSimulation(Run run, PairTable pairs, ReactionRule rule)
    {
        (this.pairs, this.rule, seasonDraws) = (pairs, rule, run.Blocks((int)Channel.Seasons));
        schedule = Schedule.For(run, rule.Space, pairs.BusiestRate(rule));

        var (startDraws, habitatDraws) = (run.Random((int)Channel.Start), run.Random((int)Channel.Habitats));
        double[] chances = [.. rule.Start];
        (states, habitats) = (new byte[rule.Shape.Sites], new Habitat[rule.Shape.Sites]);
        for (var site = 0; site < states.Length; site++)
        {
            states[site] = Surroundings.StartingState(chances, startDraws.Uniform());
            habitats[site] = rule.Patches is { } patches ? Surroundings.HabitatOf(patches, rule.Shape, site, habitatDraws.Uniform()) : Habitat.Rich;
        }
        if (rule.Founder is { } founder) states[Surroundings.MiddleSite(rule.Shape)] = founder;
    }

    public override void Step()
    {
        season = Surroundings.SeasonAfter(rule.Seasons, step, season, seasonDraws);
        for (var burst = step * schedule.BurstsPerStep; burst < (step + 1) * schedule.BurstsPerStep; burst++)
            foreach (var (words, draw) in schedule.Attempts(burst, before: 0)) Attempt(words, draw);
        step++;
    }

    public override void ReadDensities(Span<double> densities)
    {
        for (var species = 0; species < densities.Length; species++)
            densities[species] = (double)states.AsSpan().Count((byte)(species + 1)) / states.Length;
    }

    public void ReadSites(int species, Span<int> counts)
    {
        for (var site = 0; site < states.Length; site++) counts[site] = states[site] == species + 1 ? 1 : 0;
    }

    public override void Transfer(StateArchive archive)
    {
        archive.Value(ref step);
        archive.Value(ref season);
        archive.Values(states.AsSpan());
    }

    private void Attempt(AttemptWords words, double draw)
    {
        if (schedule.Space.Pick(words) is not var (picked, second, third, _)) return;
        var reaction = pairs.Choose(states[picked], states[second], rule, season, habitats[picked], draw, schedule.AttemptRate);
        if (reaction is null || (reaction.Before.Length == 3 && states[third] != reaction.Before[2])) return;
        ReadOnlySpan<int> line = [picked, second, third];
        for (var i = 0; i < reaction.After.Length; i++) states[line[i]] = reaction.After[i];
    }
}
