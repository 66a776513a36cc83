using LVCluster.Models.Evolving;

namespace LVCluster.Models.TwoPredator;

/// <summary>Two predators with fixed rates (Chen, Dobramysl and Täuber 2018, section 2): `evolving` without mutations.</summary>
internal sealed class TwoPredatorModel() : CommunityModel(competes: false)
{
    private static readonly RealParameter
        LambdaA = Parameter.Probability("lambda_a", 0.5, "Chance that a predator A which picks prey replaces it"),
        LambdaB = Parameter.Probability("lambda_b", 0.5, "Chance that a predator B which picks prey replaces it"),
        MuA = Parameter.Probability("mu_a", 0.125, "Chance of death of a predator A"),
        MuB = Parameter.Probability("mu_b", 0.125, "Chance of death of a predator B");

    public override string Name => "two-predator";

    public override string Summary => "Two predators and one prey on a lattice, with fixed rates";

    internal override IReadOnlyList<Symbol> Symbols => [Symbol.Size, NoCapacity];

    public override IReadOnlyList<Parameter> Parameters => field ??=
        [LatticeShape.SizeParameter, LambdaA, LambdaB, MuA, MuB, Sigma, StartDensity, Competition, Counterattack, WellMixed];

    public override IReadOnlyList<Recording> Recordings => StandardRecordings.OfLattices;

    internal override CommunityRule RuleOf(ParameterSet point) => RuleWith(
        point,
        [
            Founder(Occupant.PredatorA, point[LambdaA], point[MuA]),
            Founder(Occupant.PredatorB, point[LambdaB], point[MuB]),
            Founder(Occupant.Prey, 0, 0),
        ],
        captureDivisor: 1,
        Heredity.Cloning);

    /// <summary>The growth rate of a rare predator where the prey and the other predator, if it can live, are in equilibrium.</summary>
    internal override double? MeanFieldGrowth(ParameterSet point, string species)
    {
        if (species == Species[(int)Occupant.Prey] || point[Sigma] == 0) return null;
        (double Lambda, double Mu) a = (point[LambdaA], point[MuA]), b = (point[LambdaB], point[MuB]);
        var (rare, resident) = species == Species[(int)Occupant.PredatorA] ? (a, b) : (b, a);

        var prey = resident.Mu < resident.Lambda ? resident.Mu / resident.Lambda : 1;
        var residents = point[Sigma] * (1 - prey) / (point[Sigma] + resident.Lambda);
        var contests = !point[Competition] ? 0 : point[Counterattack] ? 2 : 1;
        return (rare.Lambda * prey - rare.Mu + contests * (rare.Lambda - resident.Lambda) * residents) / Attempts.Channels;
    }

    protected override (double NanosecondsPerAttempt, long LatticeBytes) BundleNeeds(int sites, int lanes) => (25, OccupantLattice.BytesFor(sites));

    protected override int BundleLanes(int sites) => Bundle.Replicas;

    protected override Engine StartBundle(IReadOnlyList<RunObserver> runs, CommunityRule[] rules, VectorWidth width) =>
        new FixedRateBundle(runs, rules, width);
}
