namespace LVCluster.Analysis.Tests;

/// <summary>Gives a measure after a step, from the run and the first species' density.</summary>
internal delegate double MeasureLaw(Run run, int step, double density);

/// <summary>The <see cref="CoinModel"/> with a step measure `m`.</summary>
internal sealed class MeasuredModel(MeasureLaw law) : Model, ILatticeModel
{
    private readonly CoinModel coin = new();

    public override string Name => "measured";

    public override string Summary => "A toy with a known measure";

    public override IReadOnlyList<string> Species => coin.Species;

    public override IReadOnlyList<Parameter> Parameters => coin.Parameters;

    internal override IReadOnlyList<string> StepMeasures { get; } = ["m"];

    public LatticeShape ShapeOf(ParameterSet point) => coin.ShapeOf(point);

    public override Simulation Start(Run run) => new Measured(run, coin.Start(run), law);

    public Sweep Parse(string text, params string[] overrides) =>
        SweepFile.Parse($"model = measured, {text}", "test.conf", overrides, new ModelCatalog([this]));

    private sealed class Measured(Run run, Simulation coin, MeasureLaw law) : Simulation
    {
        private int step;
        private double density;

        public override void Step()
        {
            coin.Step();
            step++;
        }

        public override void ReadDensities(Span<double> densities)
        {
            coin.ReadDensities(densities);
            density = densities[0];
        }

        public override void Transfer(StateArchive archive)
        {
            coin.Transfer(archive);
            archive.Value(ref step);
        }

        internal override void ReadStepMeasures(Span<double> measures) => measures[0] = law(run, step, density);
    }
}
