namespace LVCluster.Models.EvolvingMeanField;

/// <summary>The quasi-species equations of Chen, Dobramysl and Täuber (2018): two predators and a prey in bins of efficacy.</summary>
internal sealed class EvolvingMeanFieldModel : Model
{
    public static readonly RealParameter MuA = MeanFieldParameters.PositiveRate("mu_a", 0.125, "Death rate of A");
    public static readonly RealParameter MuB = MeanFieldParameters.PositiveRate("mu_b", 0.125, "Death rate of B");
    public static readonly RealParameter Sigma = MeanFieldParameters.PositiveRate("sigma", 1, "Birth rate of prey");
    public static readonly RealParameter Capacity = MeanFieldParameters.Capacity("capacity", 1, "Carrying capacity K of all three species together");
    public static readonly FlagParameter Competition = new("competition", true, "Whether predators eat less efficient ones of the other species");
    public static readonly RealParameter StartDensity =
        MeanFieldParameters.PositiveStart("start", 0.3, "Each species at the start, spread evenly over the bins");
    public static readonly IntegerParameter Bins = new("bins", 100, "Equal bins of efficacy between 0 and 1") { Min = 1, Max = 500 };

    /// <summary>In the order of the species.</summary>
    public static readonly IReadOnlyList<RealParameter> Widths = [Width("a", 0.1, "A's"), Width("b", 0.15, "B's"), Width("c", 0, "the prey's")];

    public override string Name => "evolving-mean-field";

    public override string Summary => "Quasi-species equations of two predators and one prey with inherited efficacy (Chen, Dobramysl and Täuber 2018)";

    public override IReadOnlyList<string> Species => Contest.Species;

    internal override ParameterSet StartingPoint => DefaultPoint.With(Steps.Name, 4000);

    internal override IReadOnlyList<Symbol> Symbols =>
        [new("K", Capacity.Name), new("N", Bins.Name), new("ω_A", "omega_eta_a"), new("ω_B", "omega_eta_b"), new("ω_C", "omega_eta_c")];

    public override IReadOnlyList<Parameter> Parameters { get; } =
        [.. Widths, MuA, MuB, Sigma, Capacity, Competition, StartDensity, Bins, Integrator.Tolerance];

    public override bool IsDeterministic => true;

    public override IReadOnlyList<Column> Measures { get; } =
    [
        .. Contest.Columns,
        .. Contest.Species.Zip("abc", (species, letter) =>
            Column.Real($"mean_eta_{letter}", $"Mean efficacy of {species} after the last step, however few are left")),
    ];

    public override IReadOnlyList<Recording> Recordings { get; } = [.. StandardRecordings.OfDensities, .. StandardRecordings.OfTraits];

    public override Simulation Start(Run run) => new EvolvingMeanFieldSimulation(run, new QuasiSpecies(run.Point));

    public override Footprint Estimate(IReadOnlyList<ParameterSet> points) => new(points.Sum(Seconds), Integrator.Bytes(8 * points.Max(point => point[Bins])));

    private static double Seconds(ParameterSet point)
    {
        var bins = point[Bins];
        var evaluation = Widths.Sum(width => bins * (1.5e-8 + 2.5e-10 * Math.Min(bins, 15 * point[width] * bins)));
        return evaluation * (2000 + point[Steps] * 2.5 * Math.Max(point[Sigma] / 2, Math.Max(point[MuA], point[MuB])));
    }

    private static RealParameter Width(string letter, double defaultValue, string whose) =>
        new($"omega_eta_{letter}", defaultValue, $"Standard deviation of mutations of {whose} efficacy; 0 copies the parent and inf spreads evenly")
        { Max = double.PositiveInfinity };
}
