namespace LVCluster.Analysis.Tests;

/// <summary>Two species that stand still on any geometry, wherever a test puts them.</summary>
/// <param name="isOccupied">From the replica, species and site.</param>
internal sealed class ShapedModel(Geometry geometry, Func<int, int, int, bool> isOccupied) : Model, ILatticeModel
{
    public override string Name => "shaped";

    public override string Summary => "A stand-in for a rule with a space of its own";

    public override IReadOnlyList<string> Species { get; } = ["predator", "prey"];

    public override IReadOnlyList<Parameter> Parameters => [];

    public override IReadOnlyList<Recording> Recordings => StandardRecordings.OfLattices;

    public LatticeShape ShapeOf(ParameterSet point) => new(2, 2);

    public override Simulation Start(Run run) => new Still((species, cell) => geometry.IsSite(cell) && isOccupied(run.Replica, species, cell));

    public Sweep Sweep(string text) => SweepFile.Parse($"model = shaped, steps = 1\n{text}", "test.conf", [], new ModelCatalog([this]));

    internal override Geometry GeometryOf(ParameterSet point) => geometry;

    private sealed class Still(Func<int, int, bool> isOccupied) : Simulation, ILatticeState
    {
        public override void Step()
        {
        }

        public override void ReadDensities(Span<double> densities) => densities.Fill(0.5);

        public void ReadSites(int species, Span<int> counts)
        {
            for (var cell = 0; cell < counts.Length; cell++) counts[cell] = isOccupied(species, cell) ? 1 : 0;
        }

        public override void Transfer(StateArchive archive)
        {
        }
    }
}
