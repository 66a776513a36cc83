namespace LVCluster.Analysis.Tests;

/// <summary>A search on lifetimes that follow a given law of size and λ, between λ = 1 and 3.</summary>
/// <param name="scale">The lifetime of a run, up to a random factor of mean one.</param>
internal sealed class MadeUpLifetimes(Func<double, double, double> scale, int seed = 0)
{
    public const double Threshold = 2.0137, Z = 1.766, Nu = 0.733;

    public double Tolerance { get; init; } = 0.003;

    public string ToleranceKey { get; init; } = "tolerance";

    /// <summary>The share of runs that end at step 5, by size and λ.</summary>
    public Func<double, double, double> Crashing { get; init; } = (_, _) => 0;

    /// <summary>The share of a bundle's runs that have one and the same random factor, at every value of a size.</summary>
    public double Alike { get; init; }

    /// <summary>Finite-size scaling with a correction of the given exponent, which is of the given size on the smallest lattice.</summary>
    public static Func<double, double, double> Critical(double correction = 0, double exponent = 1, int direction = 1) => (size, x) =>
    {
        // The shape is near that of the contact process.
        var distance = 0.27 * direction * (x - Threshold) * Math.Pow(size, 1 / Nu);
        var scaling = distance > 0 ? Math.Exp(Math.Min(40, distance + distance * distance / 2)) : 1 / (1 - distance);
        return Math.Pow(size, Z) * scaling * Math.Exp(correction * Math.Pow(size / 8, -exponent));
    };

    public EdgeSearch Search(string keys = "", int direction = 1, string model = "model = exclusion", string parameters = "")
    {
        var sweep = TestFolder.Parse($$"""
            {{model}}
            noise = bundled
            parameters { size = 32, lambda = { from = 1, to = 3, step = 0.25 }, {{parameters}} }
            threshold { axis = lambda, {{ToleranceKey}} = {{Parameter.FormatNumber(Tolerance)}}, extrapolate = true, {{keys}} }
            """);
        var (request, grid) = (sweep.Threshold, new GridLines(sweep.Grid, sweep.Threshold.Axis));
        var ladder = new SizeLadder(sweep.Model, grid.StartOf(0), request);
        var prober = new Prober(ladder, Read, Resampler.For(sweep.Settings), 1, new Budget(request.Extrapolation.MostUpdates, request.Budget), new());
        var edge = Edge.At([new(direction > 0, new(2.1, 2, 2.25))], grid.Values)[0];
        var assumed = request.Extrapolation.AssumesDirectedPercolation ? UniversalityClass.DirectedPercolation(2) : null;
        return new EdgeSearch(edge, ladder, prober, request.Extrapolation.Tolerance, assumed, request.Extrapolation.IsRelative);
    }

    private double[] Read(PlannedPoint planned)
    {
        var (size, x, steps) = (planned.Point.Number("size"), planned.Point.Number("lambda"), planned.Point.Number("steps"));
        var random = new Random((int)StableHash.Combine((ulong)seed, (ulong)size));
        var own = new Random((int)StableHash.Combine((ulong)random.Next(), BitConverter.DoubleToUInt64Bits(x)));
        var (time, crashing, ofBundle) = (scale(size, x), Crashing(size, x), 0.0);
        return [.. Enumerable.Range(0, planned.Replicas).Select(replica =>
        {
            // Values of λ share half of their noise, as real ones do.
            var (shared, draw) = (random.NextDouble(), own.NextDouble());
            if (Alike > 0 && replica % Bundle.Replicas == 0) ofBundle = random.NextDouble();
            if (replica % Bundle.Replicas < Alike * Bundle.Replicas) (shared, draw) = (ofBundle, ofBundle);
            var lifetime = own.NextDouble() < crashing ? 5 : time * (0.2 - 0.8 * Math.Log(1 - (own.Next(2) == 0 ? shared : draw)));
            return lifetime > steps ? double.PositiveInfinity : lifetime;
        })];
    }
}
