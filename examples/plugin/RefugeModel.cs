using LVCluster.Models;

namespace Refuge;

/// <summary>Predators and prey, at most one to a site, on a square lattice where some sites are closed to predators.</summary>
public sealed class RefugeModel : Model, ILatticeModel
{
    private static readonly IntegerParameter Size = LatticeShape.SizeParameter;
    private static readonly RealParameter Sigma = Parameter.Probability("sigma", 0.5, "A prey gives birth onto an empty neighbour");
    private static readonly RealParameter Mu = Parameter.Probability("mu", 0.1, "A predator dies");
    private static readonly RealParameter Lambda = Parameter.Probability("lambda", 0.8, "A predator turns a neighbouring prey into its offspring");
    private static readonly RealParameter Shelter = Parameter.Probability("shelter", 0.2, "A site is a refuge for the whole run");

    public override string Name => "refuge";
    public override string Summary => "Lattice on which prey hide from predators in fixed refuges";
    public override IReadOnlyList<string> Species => ["predator", "prey"];
    public override IReadOnlyList<Parameter> Parameters => [Size, Sigma, Mu, Lambda, Shelter];
    public override IReadOnlyList<Column> Measures => [Column.Real("sheltered", "Share of the prey that end in a refuge; null without prey", "fraction")];
    public override IReadOnlyList<Recording> Recordings => StandardRecordings.OfLattices;

    public LatticeShape ShapeOf(ParameterSet point) => new(point[Size], Dimensions: 2);
    public override Objection? Check(ParameterSet point) => ShapeOf(point).Check();
    public override Simulation Start(Run run) => new Lattice(ShapeOf(run.Point), run.Point, run.Random());

    public override Footprint Estimate(IReadOnlyList<ParameterSet> points) => new(
        Seconds: points.Sum(point => 25e-9 * ShapeOf(point).Sites * point[Steps]),
        Bytes: points.Sum(point => 4096 + 2L * ShapeOf(point).Sites));

    private sealed class Lattice : Simulation, ILatticeState
    {
        private const byte Predator = 0, Prey = 1, Empty = 2; // a species is its position in Species

        private readonly LatticeShape shape;
        private readonly RandomStream random;
        private readonly double sigma, mu, lambda;
        private readonly byte[] sites;
        private readonly bool[] isRefuge;

        public Lattice(LatticeShape shape, ParameterSet point, RandomStream random)
        {
            (this.shape, this.random) = (shape, random);
            (sigma, mu, lambda) = (point[Sigma], point[Mu], point[Lambda]);
            (sites, isRefuge) = (new byte[shape.Sites], new bool[shape.Sites]);
            for (var site = 0; site < sites.Length; site++)
            {
                isRefuge[site] = random.Chance(point[Shelter]);
                var drawn = (byte)random.Below(3);
                sites[site] = drawn == Predator && isRefuge[site] ? Empty : drawn;
            }
        }

        public override void Step()
        {
            for (var attempt = 0; attempt < sites.Length; attempt++)
            {
                var here = random.Below(sites.Length);
                var there = shape.Neighbour(here, random.Below(4));
                if (sites[here] == Predator)
                {
                    if (random.Chance(mu)) sites[here] = Empty;
                    else if (sites[there] == Prey && !isRefuge[there] && random.Chance(lambda)) sites[there] = Predator;
                }
                else if (sites[here] == Prey && sites[there] == Empty && random.Chance(sigma)) sites[there] = Prey;
            }
        }

        public override void ReadDensities(Span<double> densities)
        {
            densities[Predator] = (double)sites.AsSpan().Count(Predator) / sites.Length;
            densities[Prey] = (double)sites.AsSpan().Count(Prey) / sites.Length;
        }

        public void ReadSites(int species, Span<int> counts)
        {
            for (var site = 0; site < sites.Length; site++) counts[site] = sites[site] == species ? 1 : 0;
        }

        public override void Measure(Span<double> measures) =>
            measures[0] = (double)sites.Where((occupant, site) => occupant == Prey && isRefuge[site]).Count() / sites.AsSpan().Count(Prey);

        // The refuges never change, and a resumed run draws the same ones in the constructor.
        public override void Transfer(StateArchive archive)
        {
            archive.Values(sites.AsSpan());
            random.Transfer(archive);
        }
    }
}
