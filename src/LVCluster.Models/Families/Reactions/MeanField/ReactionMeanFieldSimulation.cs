namespace LVCluster.Models.Reactions;

/// <summary>One run of the rate equations. Its seasons are those of the same replica on the lattice.</summary>
internal sealed class ReactionMeanFieldSimulation : Simulation
{
    /// <summary>Below this a number has lost digits, and may stop falling.</summary>
    public const double Underflow = 1e-290;

    private const double Tolerance = 1e-10;

    private readonly MassAction equations;
    private readonly Seasons? seasons;
    private readonly Philox seasonDraws;
    private readonly Integrator integrator;
    private readonly Evaluator? measured;

    /// <summary>A step near the middle of the run, at the same time of the year as its end.</summary>
    private readonly int earlierStep;

    private readonly double[] earlierDensities;
    private int step;
    private Season season;

    public ReactionMeanFieldSimulation(Run run, IReadOnlyList<Reaction> reactions, ReactionRule rule)
    {
        (equations, seasons, seasonDraws) = (new MassAction(reactions, rule), rule.Seasons, run.Blocks((int)Channel.Seasons));
        integrator = new Integrator(equations, equations.Start(), Tolerance);
        measured = rule.Compiled is { } compiled ? new Evaluator(compiled, run.Point, rule.Patches, run) : null;
        var cycle = seasons is { IsRandom: false } ? seasons.Period : 1;
        earlierStep = Math.Max(0, run.Steps - cycle * Math.Max(1, run.Steps / 2 / cycle));
        earlierDensities = new double[rule.Start.Count];
        ReadDensities(earlierDensities);
    }

    /// <summary>The integrator bounds absolute errors only. Short pieces keep the tiniest densities right too, and positive.</summary>
    public static int PiecesOfAStep(MassAction equations) => (int)Math.Max(1, Math.Ceiling(equations.FastestLoss));

    public override void Step()
    {
        season = Surroundings.SeasonAfter(seasons, step, season, seasonDraws);
        if (season != equations.Season)
        {
            equations.Season = season;
            integrator.Restart(integrator.State, step);
        }
        var pieces = PiecesOfAStep(equations);
        for (var piece = 1; piece <= pieces; piece++)
        {
            var end = step + (double)piece / pieces;
            integrator.Reach(end, limit: end);
        }
        if (++step == earlierStep) ReadDensities(earlierDensities);
    }

    public override void ReadDensities(Span<double> densities)
    {
        for (var species = 0; species < densities.Length; species++) densities[species] = equations.DensityOf(species + 1, integrator.State);
    }

    /// <summary>Densities only tend to zero. A species is lost if it shrinks when rare, and is already falling at least half that fast.</summary>
    public override bool? Survives(int species)
    {
        var density = equations.DensityOf(species + 1, integrator.State);
        if (density < Underflow) return false;
        if (density >= earlierDensities[species]) return true;
        var growth = RareGrowth.Of(equations, seasons, species + 1, integrator.State.ToArray());
        return !(growth < 0 && PortableMath.Log(density / earlierDensities[species]) / (step - earlierStep) <= growth / 2);
    }

    public override void Transfer(StateArchive archive)
    {
        integrator.Transfer(archive);
        archive.Value(ref step);
        archive.Value(ref season);
        archive.Values(earlierDensities.AsSpan());
        equations.Season = season;
    }

    internal override void ReadStepMeasures(Span<double> measures)
    {
        if (measured is not null) MeanFieldMeasures.Read(this, measured, step, measures);
    }
}
