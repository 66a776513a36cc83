namespace LVCluster.Analysis.Tests;

/// <summary>
/// A stand-in for a rule with a capacity and a trait. Cell c holds 1000 c predators, and cell 1 alone a prey. Predators carry `eta`,
/// which is (c + step) / 10 within 0 to 2, and die out after <see cref="LastStepAlive"/>.
/// </summary>
internal sealed class CrowdModel(Geometry geometry) : Model, ILatticeModel, ITraitModel
{
    public const int PerCell = 1000, LastStepAlive = 3;

    public override string Name => "crowd";

    public override string Summary => "A stand-in for a rule with a capacity and a trait";

    public override IReadOnlyList<string> Species { get; } = ["predator", "prey"];

    public override IReadOnlyList<Parameter> Parameters => [];

    public override IReadOnlyList<Recording> Recordings => field ??= [.. StandardRecordings.OfLattices, .. StandardRecordings.OfTraitsOf(this)];

    public IReadOnlyList<string> Traits => ["eta"];

    public bool Carries(int species, int trait) => species == 0;

    public (double Low, double High) RangeOf(ParameterSet point, int trait) => (0, 2);

    public LatticeShape ShapeOf(ParameterSet point) => new(2, 2);

    public override Simulation Start(Run run) => new Crowd(geometry);

    public Sweep Sweep(string text) => SweepFile.Parse($"model = crowd, replicas = 2\n{text}", "test.conf", [], new ModelCatalog([this]));

    internal override Geometry GeometryOf(ParameterSet point) => geometry;

    internal override LatticeReading ReadingOf(LatticeShape shape) => base.ReadingOf(shape) with { SharesSites = true };

    private sealed class Crowd(Geometry geometry) : Simulation, ILatticeState, IWrittenTraitState
    {
        private int step;

        public override void Step() => step++;

        public override void ReadDensities(Span<double> densities) => densities.Fill(0.5);

        public void ReadSites(int species, Span<int> counts)
        {
            counts.Clear();
            foreach (var cell in CellsOf(species)) counts[cell]++;
        }

        public ReadOnlySpan<int> CellsOf(int species) => species == 1 ? new[] { 1 } : step > LastStepAlive ? []
            : [.. Enumerable.Range(0, geometry.Cells).Where(geometry.IsSite).SelectMany(cell => Enumerable.Repeat(cell, PerCell * cell))];

        public ReadOnlySpan<double> ValuesOf(int species, int trait) => Array.ConvertAll(CellsOf(species).ToArray(), cell => (cell + step) / 10.0);

        public override void Transfer(StateArchive archive) => archive.Value(ref step);
    }
}
