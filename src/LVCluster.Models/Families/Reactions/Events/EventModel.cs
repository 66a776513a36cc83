namespace LVCluster.Models.Reactions;

/// <summary>A `model { }` block under `engine = events`, one run at a time.</summary>
internal sealed class EventModel(string name, DefinedRule rule) : ReactionModel(name, rule), ITraitModel
{
    /// <summary>In nanoseconds.</summary>
    private const double PerTry = 14, PerWeighedTry = 25, PerStartedIndividual = 40;

    /// <summary>The most that each takes. Individuals that share sites take 15, and more only if nearly all are on one.</summary>
    private const int BytesOfASingleSite = 5, BytesOfASharedSite = 14, BytesOfASingleIndividual = 4, BytesOfASharingIndividual = 21;

    public override int EngineVersion => 3;

    public override bool TakesBundles => false;

    public IReadOnlyList<string> Traits { get; } = [.. rule.Definition.Traits.Select(trait => trait.Name)];

    public override IReadOnlyList<Column> Measures => field ??=
        [.. Species.Index().SelectMany(species => Written.TraitsOf(species.Index + 1).SelectMany(trait => TraitStatistics.Columns(species.Item, Traits[trait])))];

    public override IReadOnlyList<Recording> Recordings => field ??= [.. base.Recordings, .. StandardRecordings.OfTraitsOf(this)];

    public bool Carries(int species, int trait) => Written.Traits[trait].Start[species] is not null;

    public (double Low, double High) RangeOf(ParameterSet point, int trait) => (Written.Traits[trait].Low.At(point), Written.Traits[trait].High.At(point));

    public override Simulation Start(Run run) => new EventSimulation(run, RuleAt(run.Point));

    public override LaneGroup GroupOf(ParameterSet point, bool isBundled) => LaneGroup.Alone;

    internal override LatticeReading ReadingOf(LatticeShape shape) => new(2e-9 * shape.Sites, SharesSites: Written.Capacity is not null);

    internal override Engine StartEngine(IReadOnlyList<RunObserver> runs, VectorWidth width) => new SimulationEngine(runs.Single(), Start(runs[0].Run));

    /// <summary>Its time is for a population that stays as it starts, or from a founder, gains one individual a step. Its memory is for the greatest.</summary>
    protected override Cost CostOf(Load load) => load.Points.Select(point =>
    {
        var (numbers, survey, steps) = (RuleAt(point), Rule.SurveyAt(point), point[Steps]);
        var (geometry, reactions, sharesSites) = (numbers.Compiled!.Geometry, numbers.Compiled.Open!.Reactions, Written.Capacity is not null);
        var visitsEmptySites = Array.Exists(reactions, reaction => reaction.Mechanism.Reactants.Length == 0 && reaction.Causes is null);
        var individuals = Math.Max(survey.Density * geometry.Sites, visitsEmptySites ? geometry.Sites : Math.Min(steps, geometry.Sites) / 2.0);
        var each = Array.TrueForAll(reactions, reaction => reaction.Rate.IsUniform) && Traits.Count == 0 ? PerTry : PerWeighedTry;
        var most = Math.Min((long)survey.Capacity * geometry.Sites + 1, sharesSites ? RuleLimits.IndividualsOn(geometry.Sites) : long.MaxValue);
        var bytes = (long)geometry.Cells * (sharesSites ? BytesOfASharedSite : BytesOfASingleSite) + Adjacency.BytesFor(geometry)
            + most * ((sharesSites ? BytesOfASharingIndividual : BytesOfASingleIndividual) + sizeof(double) * Traits.Count);
        return Cost.OfAttempts(individuals * survey.Pace * steps, each, (long)individuals * BytesOfASharingIndividual) + new Cost(PerStartedIndividual * individuals, bytes)
            + ReactionCost.OfFormulas(new Load([point]), numbers, numbers.Compiled);
    }).Aggregate((sum, next) => sum + next);
}
