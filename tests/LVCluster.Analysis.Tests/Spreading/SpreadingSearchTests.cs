namespace LVCluster.Analysis.Tests;

/// <summary>Searches on made-up curves, whose threshold is known and whose trials cost nothing.</summary>
public class SpreadingSearchTests
{
    private const double Threshold = 2.0137, Theta = 0.23, Delta = 0.45, Sharpening = 0.77;
    private const int Seeds = 16;

    /// <summary>The logarithm of the mean number, by value and time.</summary>
    private delegate double Law(double x, double time);

    [Fact]
    public void Intervals_hold_the_threshold_and_the_exponent_whatever_the_correction()
    {
        (double Size, double Exponent, int Direction)[] corrections = [(0, 1, 1), (0.4, 0.5, 1), (-0.5, 1, -1)];
        var results = corrections.SelectMany((law, order) => Enumerable.Range(order * Seeds, Seeds).AsParallel().AsOrdered()
            .Select(seed => Search(Critical(law.Size, law.Exponent, law.Direction), seed).Single().Result)).ToList();

        Assert.All(results, result => Assert.InRange(result.Place.Value.High - result.Place.Value.Low, 0, 0.004));
        Assert.InRange(Coverage.Of([.. results.Select(result => result.Place.Value)], Threshold), Coverage.Least(results.Count), 1);
        Assert.InRange(Coverage.Of([.. results.Select(result => result.Power)], Theta), Coverage.Least(results.Count), 1);
    }

    [Fact]
    public void So_they_do_amid_a_crossover_at_the_widest_tolerance()
    {
        var results = Enumerable.Range(0, 3 * Seeds).AsParallel().Select(seed =>
            Search((x, time) => Critical()(x, time) + Theta * Math.Log(1 / time + 1.0 / (10 << seed % 4)), seed, "tolerance = 1").Single().Result);
        Assert.InRange(Coverage.Of([.. results.Select(result => result.Place.Value)], Threshold), Coverage.Least(3 * Seeds), 1);
    }

    [Fact]
    public void An_interval_of_the_noise_alone_would_miss()
    {
        var answered = Enumerable.Range(0, 2 * Seeds).Select(seed => Search(Critical(3, 0.5), seed).Single().Result).OfType<ScalingResult>().ToList();
        var least = Coverage.Least(answered.Count);
        Assert.InRange(answered.Count, Seeds, 2 * Seeds);
        Assert.InRange(Coverage.Of([.. answered.Select(result => result.Place.Value)], Threshold), least, 1);
        Assert.InRange(Coverage.Of([.. answered.Select(result => result.Fit.Place(ScalingLaw.AnyPower, 1).Value)], Threshold), 0, least);
    }

    [Fact]
    public void A_window_has_two_edges()
    {
        var edges = Search((x, time) => Critical()(Threshold + 0.4 - Math.Abs(x - Threshold), time), keys: "tolerance = 0.02");
        Assert.Equal([1, -1], edges.Select(edge => edge.Edge.Direction));
        Assert.All(edges, edge => Assert.InRange(Threshold - 0.4 * edge.Edge.Direction, edge.Result.Place.Value.Low - 0.005, edge.Result.Place.Value.High + 0.005));
    }

    [Fact]
    public void What_has_no_critical_point_gets_no_number()
    {
        // A power of time at every value, as among rare good regions.
        Assert.Null(Search((x, time) => (x - 2) * Math.Log(time), keys: "max_updates = 1e11").Single().Result);

        Assert.All([Critical(threshold: 9), Critical(threshold: -3)], law =>
        {
            var edge = Search(law).Single();
            Assert.Equal((null, null, SearchEnding.Decided), (edge.Result, edge.Span, edge.Ending));
        });
    }

    [Theory]
    [InlineData("max_updates = 2e8", false)]
    [InlineData("budget = 300", true)]
    public void A_spent_budget_leaves_an_interval_or_a_bracket_about_the_threshold(string budget, bool lacksRuns)
    {
        var edge = Search(Critical(), keys: $"tolerance = 0.00001, {budget}").Single();
        Assert.Equal((SearchEnding.BudgetSpent, lacksRuns), (edge.Ending, edge.Budget.LacksRuns));
        Assert.InRange(edge.Budget.Used, 0.5, 1);
        Assert.InRange(Threshold, edge.Span.Value.Low, edge.Span.Value.High);
    }

    private static Law Critical(double correction = 0, double exponent = 1, int direction = 1, double threshold = Threshold) => (x, time) =>
    {
        // Above the threshold it turns to growing like the square of time.
        var distance = 0.8 * direction * (x - threshold) * Math.Pow(time, Sharpening);
        return Theta * Math.Log(time) + (distance < 0 ? distance : 2.3 * Math.Log(1 + distance / 2.3)) + correction * Math.Pow(1 + time, -exponent);
    };

    private static SpreadingEdge[] Search(Law law, int seed = 0, string keys = "tolerance = 0.004")
    {
        var sweep = TestFolder.Parse($$"""
            model = exclusion
            parameters { lambda = { from = 1, to = 3, step = 0.25 } }
            threshold { axis = lambda, by = spreading, {{keys}} }
            """);
        return SpreadingSearch.Follow(sweep, 0, planned => [.. Enumerable.Range(0, planned.Replicas).Select(replica => Run(planned.Point, replica))], new());

        double[] Run(ParameterSet point, int replica)
        {
            var random = new Random((int)StableHash.Combine(StableHash.Combine(point.Fingerprint(), (ulong)point[Model.Steps]), (ulong)(seed << 20 | replica)));
            var (x, steps, events) = (point.Number("lambda"), point[Model.Steps], Math.ScaleB(1, point.Errand.Effort));
            var times = Enumerable.Range(0, SpreadingTrials.Times).Select(index => SpreadingTrials.TimeAt(steps, index)).ToList();
            var trials = Math.Ceiling(events / times.Sum(time => 2 * time * Math.Exp(law(x, time))));
            var (cells, alive, before) = (new List<double> { trials, events, 0 }, trials, 1.0);
            foreach (var time in times)
            {
                var survival = Math.Min(before, Math.Pow(1 + time, -Delta) * Math.Min(2, Math.Exp(0.6 * (law(x, time) - Theta * Math.Log(time)))) / 3);
                var kept = alive * survival / before;
                alive = Math.Clamp(Math.Floor(kept + Math.Sqrt(kept * (1 - survival / before)) * MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1) + random.NextDouble()), 0, alive);
                var individuals = alive * Math.Exp(law(x, time)) / survival;
                cells.AddRange(alive, alive > 0 ? individuals : 0, alive > 0 ? individuals * time : 0);
                before = Math.Max(survival, 1e-300);
            }

            return [.. cells];
        }
    }
}
