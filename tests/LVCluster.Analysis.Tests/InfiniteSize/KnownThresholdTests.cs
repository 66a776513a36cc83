using Xunit.Abstractions;

namespace LVCluster.Analysis.Tests;

/// <summary>The intervals on real runs, against the thresholds of Jensen and Dickman (1993), Dickman (1999), and Tomé and Ziff (2010).</summary>
[Trait("Category", "Long")]
public class KnownThresholdTests(ITestOutputHelper output)
{
    private const int Seeds = 40;
    private const string Contact = """species = [a], reactions = ["a + 0 -> a + a : lambda", "a -> 0 : 1"], start.a = 1""";
    private const string Epidemic = """species = [i, s, r], reactions = ["i + s -> i + i : lambda", "i -> r : 1"], start { s = 0.99, i = 0.01 }""";

    [Theory]
    [InlineData(1, 3.29785, 0.012, 1.580745)]
    [InlineData(2, 1.64877, 0.006, 1.7665)]
    public void Nine_in_ten_intervals_by_sizes_hold(int dimensions, double threshold, double tolerance, double z) => Check(threshold, z, seed =>
        new RealSearches(SweepOf(Contact, dimensions, "sizes", tolerance, seed)).BySizes(guess: dimensions == 1 ? 3.9 : 1.8));

    [Theory]
    [InlineData(Contact, 1, 3.29785, 0.1, 0.313686)]
    [InlineData(Contact, 2, 1.64877, 0.012, 0.2307)]
    [InlineData(Epidemic, 2, 4.66571, 0.1, 0.5844)]
    public void Nine_in_ten_intervals_by_spreading_hold(string rule, int dimensions, double threshold, double tolerance, double theta) =>
        Check(threshold, theta, seed => new RealSearches(SweepOf(rule, dimensions, "spreading", tolerance, seed)).BySpreading().Single());

    private static Sweep SweepOf(string rule, int dimensions, string method, double tolerance, int seed) => TestFolder.Parse($$"""
        model { name = known, {{rule}} }
        seed = {{seed}}
        parameters { size = 32, dimensions = {{dimensions}}, lambda = { from = 1, to = 7, step = 0.25 } }
        threshold { axis = lambda, tolerance = {{Parameter.FormatNumber(tolerance)}}, by = {{method}} }
        """);

    private void Check(double threshold, double power, Func<int, IEdgeSearch> search)
    {
        var answered = Enumerable.Range(1, Seeds).Select(seed =>
        {
            var edge = search(seed);
            output.WriteLine($"seed {seed}: {edge.Result?.Place}, {(edge as SpreadingEdge)?.Steps} {edge.Budget.Updates:G2} updates");
            return edge.Result;
        }).OfType<ScalingResult>().ToList();

        var places = answered.ConvertAll(result => result.Place.Value);
        var held = places.Count(place => place.Low <= threshold && threshold <= place.High);
        output.WriteLine($"{held} of {Seeds} hold, {Seeds - answered.Count} declined; mean error {places.Average(place => place.Value - threshold):G2}, "
            + $"mean absolute error {places.Average(place => Math.Abs(place.Value - threshold)):G2}, width {places.Average(place => place.High - place.Low):G2}; "
            + $"the exponent held {answered.Count(result => result.Power.Low <= power && power <= result.Power.High)} times");
        Assert.InRange(held, 0.9 * Seeds, Seeds);
    }
}
