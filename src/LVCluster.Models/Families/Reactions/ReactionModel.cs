namespace LVCluster.Models.Reactions;

/// <summary>A `model { }` block on the lattice. <see cref="ReactionSimulation"/> has its law.</summary>
internal class ReactionModel(string name, DefinedRule rule) : ReactionLatticeModel, IPeriodicModel, IWrittenModel, IFieldModel, ISpreadingModel
{
    public override string Name => name;
    public override string Summary => $"Reactions of {string.Join(", ", Species)} on a lattice";
    public override int EngineVersion => DefinedRule.EngineVersion;
    public override IReadOnlyList<string> Species => rule.Definition.Species;
    public override IReadOnlyList<Parameter> Parameters => rule.Parameters;
    public override IReadOnlyList<Reaction> Reactions => rule.Reactions;

    public override IReadOnlyList<Recording> Recordings => field ??=
        [.. StandardRecordings.OfLatticesWith(Fields), .. rule.IsDriven ? StandardRecordings.OfSeasons : []];

    public ModelDefinition Written => rule.Definition;

    public IReadOnlyList<string> Fields { get; } = [.. rule.Definition.Fields.Select(one => one.Name), .. rule.HasPatches ? [Expression.Call.Patchy] : Array.Empty<string>()];

    internal override IReadOnlyList<string> StepMeasures { get; } = [.. rule.Definition.Measures.Select(measure => measure.Name)];
    internal override string Definition { get; } = rule.Definition.Text;
    internal override IReadOnlyList<Symbol> Symbols => rule.Symbols;

    protected override PairTable Pairs => rule.Pairs;

    public DefinedRule Rule => rule;

    public override string? LackOfWideNoise =>
        Written.Capacity is not null ? "this rule has a capacity"
        : Written.UsesEvents ? "this rule runs as events"
        : rule.RatesSee ? "this rule's rates read the lattice or the time"
        : rule.HasSeasons || rule.HasPatches ? $"this rule has {(rule.HasSeasons ? "seasons" : "patches")}"
        : null;

    private EndlessRule Endless => field ??= new EndlessRule(rule);

    /// <summary>The one with the engine that a rule asks for.</summary>
    public static ReactionModel Of(string name, DefinedRule rule) =>
        rule.Definition.UsesEvents ? new EventModel(name, rule) : rule.IsOpen ? new CrowdModel(name, rule) : new ReactionModel(name, rule);

    public override ReactionRule RuleAt(ParameterSet point) => rule.At(point);

    public override LatticeShape ShapeOf(ParameterSet point) => DefinedSpace.ShapeOf(point);

    public double PeriodOf(ParameterSet point) => rule.PeriodOf(point);

    public bool HasEqualPeriods(ParameterSet point) => !rule.At(point).NeedsExactSeasons(point[Steps]);

    public override double SeasonCycle(ParameterSet point) => rule.SeasonCycleAt(point);

    public double[] ValuesOf(Run run, int field)
    {
        var compiled = rule.CompiledAt(run.Point);
        return new Landscape(compiled).ValuesOf(compiled.Fields[field], new Evaluator(compiled, run.Point, rule.At(run.Point).Patches, run)).Values[..^1];
    }

    public string? LackOfBackground(ParameterSet point, int species) => Endless.LackOfBackground(point, species);

    public double PaceOfSpreading(ParameterSet point) => Endless.PaceAt(point);

    public Invasion StartInvasion(ParameterSet point, int species, int growths) => Endless.Start(point, species, growths);

    public override Objection? Check(ParameterSet point) => rule.Check(point) ?? base.Check(point);

    internal override int CorrectionAt(ParameterSet point) =>
        !rule.IsCompiled && ((rule.HasSeasons && !HasEqualPeriods(point)) || (rule.HasSums && ResidueMatters(point))) ? 1 : 0;

    internal override bool CanLose(ParameterSet point, int species, int survivors) => rule.CanLose(point, species, survivors);

    internal override double? MeanFieldGrowth(ParameterSet point, string species) => rule.HasMassAction ? RareGrowth.Of(rule, point, species) : null;

    internal override Geometry GeometryOf(ParameterSet point) => rule.Space.GeometryAt(point);

    protected override double PaceAt(ParameterSet point, ReactionRule numbers) => rule.RatesSee || rule.IsOpen ? rule.SurveyAt(point).Pace : base.PaceAt(point, numbers);

    /// <summary>Whether a run would differ if sums kept their rounding errors. No draw is fine enough to see one, unless it sets the pace of attempts.</summary>
    private bool ResidueMatters(ParameterSet point)
    {
        const double Unseen = 1e-14;
        var (tidy, raw) = (rule.At(point), rule.At(point, keepsResidue: true));
        var distance = tidy.DistanceTo(raw);
        if (distance == 0) return false;
        var (busiest, rawBusiest) = (Pairs.BusiestRate(tidy), Pairs.BusiestRate(raw));
        bool ChangesPace(bool isBundled) => Schedule.AttemptRateFor(busiest, isBundled) != Schedule.AttemptRateFor(rawBusiest, isBundled);
        return !(distance < Unseen) || ChangesPace(isBundled: true) || ChangesPace(isBundled: false);
    }
}
