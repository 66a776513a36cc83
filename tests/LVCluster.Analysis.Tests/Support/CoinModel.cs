namespace LVCluster.Analysis.Tests;

/// <summary>
/// A model whose answers are known: the predator survives with a logistic probability that is one half at
/// x = <see cref="ThresholdAt"/>, and otherwise dies at an exponential time.
/// </summary>
internal sealed class CoinModel(bool isDeterministic = false) : Model, ILatticeModel
{
    public static readonly RealParameter X = new("x", 0.5, "Drives survival") { Max = 10 }, Y = new("y", 1, "Moves the threshold") { Max = 1000 };
    public static readonly RealParameter Blur = new("blur", 0.02, "Scale of the logistic curve");
    public static readonly ChoiceParameter Kind = new("kind", ["plain", "late"], "Late adds 0.1 to the threshold");

    public override string Name => "coin";

    public override string Summary => "A toy with a known threshold";

    public override IReadOnlyList<string> Species { get; } = ["predator", "prey"];

    public override IReadOnlyList<Parameter> Parameters { get; } = [X, Y, Blur, Kind, LatticeShape.SizeParameter];

    public override bool IsDeterministic => isDeterministic;

    public override IReadOnlyList<Column> Measures { get; } =
        [Column.Real("draw", "The run's uniform number"), Column.Flag("beyond", "Whether x is above 0.7")];

    public override IReadOnlyList<Recording> Recordings => StandardRecordings.OfLattices;

    public static double ThresholdAt(ParameterSet point) =>
        0.3137 + 0.04 * Math.Log(point[Y]) + 0.1 * point[Kind] + 1.0 / point[LatticeShape.SizeParameter];

    public LatticeShape ShapeOf(ParameterSet point) => new(point[LatticeShape.SizeParameter], point[Kind] == 0 ? 2 : 1);

    public override Simulation Start(Run run) => new Coin(run, isDeterministic ? 0.5 : run.Random().Uniform());

    /// <summary>Lets a test act in the middle of a report: after `points` is written, and before the means are.</summary>
    public Action OnMeanField { get; set; } = () => { };

    public Func<ParameterSet, bool> HasMeanFieldAt { get; init; } = _ => true;

    internal override double? MeanFieldGrowth(ParameterSet point, string species)
    {
        OnMeanField();
        if (!HasMeanFieldAt(point)) return double.NaN;
        return species == "predator" ? point[X] - ThresholdAt(point) / 2 : null;
    }

    private sealed class Coin(Run run, double draw) : Simulation, ILatticeState
    {
        private readonly bool survives = draw < 1 / (1 + Math.Exp((ThresholdAt(run.Point) - run.Point[X]) / run.Point[Blur]));
        private readonly double lifetime = Math.Min(run.Steps - 1, run.Random(1).Exponential() * run.Steps / 8);
        private int step;

        public override void Step() => step++;

        public override void ReadDensities(Span<double> densities) =>
            (densities[0], densities[1]) = (survives || step <= lifetime ? run.Point[X] + draw / 10 : 0, 1 + Math.Sin(step / 3.0) / 2);

        public override void Measure(Span<double> measures) => (measures[0], measures[1]) = (draw, run.Point[X] > 0.7 ? 1 : 0);

        /// <summary>Predators fill the sites below x = step; prey the even sites.</summary>
        public void ReadSites(int species, Span<int> counts)
        {
            for (var site = 0; site < counts.Length; site++)
            {
                var isOccupied = species == 0 ? site % run.Point[LatticeShape.SizeParameter] < step : site % 2 == 0;
                counts[site] = isOccupied ? 1 : 0;
            }
        }

        public override void Transfer(StateArchive archive) => archive.Value(ref step);
    }
}
