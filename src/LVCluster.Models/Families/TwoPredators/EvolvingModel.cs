namespace LVCluster.Models.Evolving;

/// <summary>Two predators whose efficacy and death rate evolve (Chen, Dobramysl and Täuber 2018, sections 3 and 4).</summary>
internal sealed class EvolvingModel() : CommunityModel(competes: true), IPeriodicModel
{
    private static readonly RealParameter
        EtaA = Parameter.Probability("eta_a", 0.5, "Efficacy of the first predators A"),
        EtaB = Parameter.Probability("eta_b", 0.5, "Efficacy of the first predators B"),
        EtaC = Parameter.Probability("eta_c", 0, "Efficacy of the first prey; prey with a low one are hard to catch"),
        MuA = Parameter.Probability("mu_a", 0.125, "Chance of death of the first predators A"),
        MuB = Parameter.Probability("mu_b", 0.125, "Chance of death of the first predators B"),
        OmegaEtaA = Width("omega_eta_a", 0.1, "A's efficacy"),
        OmegaEtaB = Width("omega_eta_b", 0.15, "B's efficacy"),
        OmegaEtaC = Width("omega_eta_c", 0, "the prey's efficacy"),
        OmegaMuA = Width("omega_mu_a", 0.147, "A's chance of death"),
        OmegaMuB = Width("omega_mu_b", 0.1, "B's chance of death"),
        MuFloor = Parameter.Probability("mu_floor", 0.001, "Least chance of death that a mutation can give");

    private static readonly IntegerParameter SwapPeriod = new(
        "swap_period", 0, "Time between exchanges of omega_eta_a and omega_eta_b, half a full cycle; 0 is never")
    { Unit = "steps" };

    public override string Name => "evolving";

    public override string Summary => "Two predators and one prey on a lattice, with inherited efficacy and death rate";

    internal override ParameterSet StartingPoint => DefaultPoint.With(Steps.Name, 20_000);

    internal override IReadOnlyList<Symbol> Symbols =>
    [
        Symbol.Size, NoCapacity, new("T", "swap_period"), new("ω_C", "omega_eta_c"),
        Symbol.Refused("ω_A", "A has two widths: set omega_eta_a for its efficacy, or omega_mu_a for its death rate."),
        Symbol.Refused("ω_B", "B has two widths: set omega_eta_b for its efficacy, or omega_mu_b for its death rate."),
    ];

    public override IReadOnlyList<Parameter> Parameters => field ??=
    [
        LatticeShape.SizeParameter, Sigma, StartDensity, Competition, Counterattack, WellMixed, EtaA, EtaB, EtaC, MuA, MuB,
        OmegaEtaA, OmegaEtaB, OmegaEtaC, OmegaMuA, OmegaMuB, MuFloor, SwapPeriod,
    ];

    public override IReadOnlyList<Column> Measures { get; } =
        [.. Survey.MeasuredTraits.Select(measured => MeanOf(measured.Species, measured.Trait))];

    public override IReadOnlyList<Recording> Recordings { get; } =
        [.. StandardRecordings.OfLattices, .. StandardRecordings.OfSeasons, .. StandardRecordings.OfTraits];

    public double PeriodOf(ParameterSet point) => 2.0 * point[SwapPeriod];

    public override double SeasonCycle(ParameterSet point) => PeriodOf(point);

    internal override CommunityRule RuleOf(ParameterSet point)
    {
        Individual[] founders =
        [
            Founder(Occupant.PredatorA, point[EtaA], point[MuA]),
            Founder(Occupant.PredatorB, point[EtaB], point[MuB]),
            Founder(Occupant.Prey, point[EtaC], 0),
        ];
        MutationWidths[] widths =
            [new(point[OmegaEtaA], point[OmegaMuA]), new(point[OmegaEtaB], point[OmegaMuB]), new(point[OmegaEtaC], 0)];
        return RuleWith(point, founders, captureDivisor: 2, new Heredity(widths, point[MuFloor], point[SwapPeriod]));
    }

    protected override (double NanosecondsPerAttempt, long LatticeBytes) BundleNeeds(int sites, int lanes) =>
        (15 + 1.7 * lanes, EvolvingBundle.BytesFor(sites, lanes));

    protected override int BundleLanes(int sites) => EvolvingBundle.LanesFor(sites);

    protected override Engine StartBundle(IReadOnlyList<RunObserver> runs, CommunityRule[] rules, VectorWidth width) =>
        new EvolvingBundle(runs, rules, width);

    protected override double MutantsPerAttempt(ParameterSet point)
    {
        // Births balance deaths, and selection keeps an evolving death rate low. An urn has more meetings.
        var turnover = point[OmegaMuA] > 0 && point[OmegaMuB] > 0 ? 0.006 : 0.016;
        return turnover * (point[OmegaEtaC] > 0 ? 2 : 1) * (point[WellMixed] ? 2.7 : 1);
    }

    private static RealParameter Width(string name, double defaultValue, string trait) => new(
        name, defaultValue, $"Standard deviation of mutations of {trait}; 0 copies the parent and inf draws uniformly")
    { Max = double.PositiveInfinity };

    private static Column MeanOf(Occupant species, Trait trait)
    {
        var (symbol, meaning) = trait == Trait.Eta ? ("eta", "efficacy") : ("mu", "chance of death");
        var (letter, whose) = species switch
        {
            Occupant.PredatorA => ("a", "predators A"),
            Occupant.PredatorB => ("b", "predators B"),
            _ => ("c", "the prey"),
        };
        return Column.Real($"mean_{symbol}_{letter}", $"Mean {meaning} of {whose} after the last step; null if extinct", "probability");
    }
}
