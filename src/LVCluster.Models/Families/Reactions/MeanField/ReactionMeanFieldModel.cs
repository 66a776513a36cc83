namespace LVCluster.Models.Reactions;

/// <summary>A `model { }` block with `level = mean-field`. It has the parameters and columns of the lattice.</summary>
/// <param name="hasRandomSeasons">Whether some point of the sweep has them, so that replicas differ.</param>
internal sealed class ReactionMeanFieldModel(string name, DefinedRule rule, bool hasRandomSeasons) : Model, IPeriodicModel
{
    private const double HighestRate = 2e4;

    public override string Name => name;
    public override string Summary => $"The rate equations of reactions of {string.Join(", ", Species)}";
    public override int EngineVersion => DefinedRule.EngineVersion;
    public override IReadOnlyList<string> Species => rule.Definition.Species;
    public override IReadOnlyList<Parameter> Parameters => rule.Parameters;
    public override bool IsDeterministic => !hasRandomSeasons;

    public override IReadOnlyList<Recording> Recordings { get; } =
        [.. StandardRecordings.OfDensities, .. rule.HasSeasons ? StandardRecordings.OfSeasons : []];

    internal override ModelDefinition Definition => rule.Definition;
    internal override IReadOnlyList<Symbol> Symbols => rule.Symbols;

    public double PeriodOf(ParameterSet point) => rule.PeriodOf(point);

    public bool HasEqualPeriods(ParameterSet point) => !rule.At(point).NeedsExactSeasons(point[Steps]);

    public override double SeasonCycle(ParameterSet point) => rule.HasSeasons ? rule.At(point).SeasonCycle : 0;

    public override Simulation Start(Run run) => new ReactionMeanFieldSimulation(run, rule.Reactions, rule.At(run.Point));

    public override Objection? Check(ParameterSet point)
    {
        if (rule.Check(point) is { } objection) return objection;
        var fastest = EquationsAt(point).FastestLoss;
        if (fastest <= HighestRate) return null;
        return new Objection("reactions", $"the rates that remove one kind of site add up to {fastest:G6}, and the rate equations allow "
            + $"{HighestRate}. Divide all rates by one number, and multiply steps by it.");
    }

    public override Footprint Estimate(IReadOnlyList<ParameterSet> points)
    {
        const double PerRun = 5e-4, PerStep = 6e-7, PerReactionAndStep = 1.2e-7;
        var seconds = points.Select(point => (Steps: point[Steps], Equations: EquationsAt(point))).Sum(run =>
            PerRun + (double)run.Steps * ReactionMeanFieldSimulation.PiecesOfAStep(run.Equations)
                * (PerStep + PerReactionAndStep * run.Equations.Reactions.Count));
        return new Footprint(seconds, Integrator.Bytes(2 * (Species.Count + 1)));
    }

    internal override int CorrectionAt(ParameterSet point) => rule.HasSeasons && !HasEqualPeriods(point) ? 1 : 0;

    internal override double? MeanFieldGrowth(ParameterSet point, string species) => RareGrowth.Of(rule, point, species);

    private MassAction EquationsAt(ParameterSet point) => new(rule.Reactions, rule.At(point));
}
