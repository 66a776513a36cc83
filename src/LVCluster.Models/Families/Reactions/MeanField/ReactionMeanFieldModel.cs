using System.Collections.Concurrent;

namespace LVCluster.Models.Reactions;

/// <summary>A `model { }` block with `level = mean-field`. It has the parameters and columns of the lattice.</summary>
/// <param name="hasRandomSeasons">Whether some point of the sweep has them, so that replicas differ.</param>
internal sealed class ReactionMeanFieldModel(string name, DefinedRule rule, bool hasRandomSeasons) : Model, IPeriodicModel, IWrittenModel
{
    private const double HighestRate = 2e4;

    private readonly ConcurrentDictionary<string, bool> hasOtherAbsences = new();

    public override string Name => name;
    public override string Summary => $"The rate equations of reactions of {string.Join(", ", Species)}";
    public override int EngineVersion => DefinedRule.EngineVersion;
    public override IReadOnlyList<string> Species => rule.Definition.Species;
    public override IReadOnlyList<Parameter> Parameters => rule.Parameters;
    public override bool IsDeterministic => !hasRandomSeasons;

    public override IReadOnlyList<Recording> Recordings { get; } =
        [.. StandardRecordings.OfDensities, .. rule.IsDriven ? StandardRecordings.OfSeasons : []];

    public ModelDefinition Written => rule.Definition;

    internal override IReadOnlyList<string> StepMeasures { get; } = [.. rule.Definition.Measures.Select(measure => measure.Name)];
    internal override string Definition { get; } = rule.Definition.Text;
    internal override IReadOnlyList<Symbol> Symbols => rule.Symbols;

    /// <param name="fastest">The rates that remove one kind of site, added up.</param>
    public static Objection? ObjectionTo(double fastest) => fastest <= HighestRate ? null
        : new Objection("reactions", $"the rates that remove one kind of site add up to {fastest:G6}, and the rate equations allow "
            + $"{HighestRate}. Divide all rates by one number, and multiply steps by it.");

    public double PeriodOf(ParameterSet point) => rule.PeriodOf(point);

    public bool HasEqualPeriods(ParameterSet point) => !rule.At(point).NeedsExactSeasons(point[Steps]);

    public override double SeasonCycle(ParameterSet point) => rule.SeasonCycleAt(point);

    public override Simulation Start(Run run) => rule.RatesSee
        ? new SeeingSimulation(run, rule.At(run.Point), (int)PeriodOf(run.Point))
        : new ReactionMeanFieldSimulation(run, rule.Reactions, rule.At(run.Point));

    public override Objection? Check(ParameterSet point) => rule.Check(point) ?? ObjectionTo(rule.RatesSee ? rule.SurveyAt(point).Pace : EquationsAt(point).FastestLoss);

    public override Footprint Estimate(IReadOnlyList<ParameterSet> points)
    {
        const double PerRun = 5e-4, PerStep = 6e-7, PerReactionAndStep = 1.2e-7, ReactionsInACase = 4;
        (int Pieces, double Reactions) WorkAt(ParameterSet point)
        {
            if (rule.RatesSee) return (SeeingSimulation.PiecesOfAStep(rule.SurveyAt(point).Pace), ReactionsInACase * rule.CompiledAt(point).Rates!.Cases.Count);
            var equations = EquationsAt(point);
            return (ReactionMeanFieldSimulation.PiecesOfAStep(equations), equations.Reactions.Count);
        }

        var seconds = points.Select(point => (Steps: point[Steps], Work: WorkAt(point)))
            .Sum(run => PerRun + (double)run.Steps * run.Work.Pieces * (PerStep + PerReactionAndStep * run.Work.Reactions));
        return new Footprint(seconds, Integrator.Bytes(2 * (Species.Count + 1)));
    }

    internal override int CorrectionAt(ParameterSet point)
    {
        if (rule.IsCompiled) return 0;
        var numbers = rule.At(point);
        var keptResidue = rule.HasSums && numbers.DistanceTo(rule.At(point, keepsResidue: true)) != 0;
        return numbers.NeedsExactSeasons(point[Steps]) || keptResidue || IsHardToJudge(EquationsAt(point)) ? 1 : 0;
    }

    internal override bool CanLose(ParameterSet point, int species, int survivors) => rule.CanLose(point, species, survivors);

    internal override double? MeanFieldGrowth(ParameterSet point, string species) => rule.HasMassAction ? RareGrowth.Of(rule, point, species) : null;

    private MassAction EquationsAt(ParameterSet point) => new(rule.Reactions, rule.At(point));

    /// <summary>
    /// Whether version 0.2 could misjudge who survives. It followed the residents for a few thousand times of the fastest reaction,
    /// and knew one way to be lost: the fewest species that no reaction makes without one of them, whether or not it ever happens.
    /// </summary>
    private bool IsHardToJudge(MassAction equations)
    {
        const double Stiff = 300;
        if (equations.SlowestRate > 0 && equations.FastestLoss > Stiff * equations.SlowestRate) return true;

        // The rest depends only on which rates and starting shares are zero, and is too slow to find for every point.
        var (start, habitats) = (equations.Start(), Enumerable.Range(0, equations.Habitats).ToList());
        var pattern = string.Concat(equations.Reactions.Select(reaction =>
                $"{reaction.Rate}:{habitats.Sum(habitat => equations.RatesOf(reaction, habitat).Any(rate => rate > 0) ? 1 << habitat : 0)},"))
            + string.Concat(start.Select(share => share > 0 ? '1' : '0'));
        return hasOtherAbsences.GetOrAdd(pattern, _ => Enumerable.Range(1, Species.Count).Any(state =>
        {
            var absences = new Absences(equations, state, start);
            var closed = Enumerable.Range(0, 1 << Species.Count).Select(species => species << 1).Where(set => Has(set, state) && equations.Reactions.All(
                reaction => reaction.Before.Any(held => Has(set, held)) || !reaction.After.Any(held => Has(set, held)))).OrderBy(int.PopCount);
            var isAbsentThroughout = (start.Index().Sum(share => share.Item > 0 ? 1 << share.Index : 0) & absences.Everywhere(state)) == 0
                && !equations.Reactions.Any(reaction => reaction.After.Contains((byte)state) && !reaction.Before.Contains((byte)state));
            var fewest = closed.Take(1).Select(set => Enumerable.Range(0, equations.States).Where(held => Has(set, held)).Sum(absences.Everywhere));
            return !isAbsentThroughout && !absences.Sets.SequenceEqual(fewest);
        }));

        static bool Has(int set, int state) => (set >> state & 1) == 1;
    }
}
