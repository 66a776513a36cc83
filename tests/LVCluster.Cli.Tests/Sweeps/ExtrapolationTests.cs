namespace LVCluster.Cli.Tests;

/// <summary>These fill every core, so they run apart from the tests that depend on timers.</summary>
[CollectionDefinition(nameof(ExtrapolationTests), DisableParallelization = true)]
[Collection(nameof(ExtrapolationTests))]
public sealed class ExtrapolationTests
{
    [Fact]
    public void The_square_lattice_gets_its_threshold_whether_or_not_the_budget_ended_on_the_way() =>
        GetsItsThreshold("size = 16, lambda = [1, 1.5, 2, 2.5]", known: 1.64877, "sizes 8 to 64");

    [Fact]
    [Trait("Category", "Long")]
    public void So_does_the_ring() => GetsItsThreshold("size = 32, dimensions = 1, lambda = [2, 3, 4, 5]", known: 3.29785, "sizes 8 to 512");

    private static void GetsItsThreshold(string parameters, double known, string sizes)
    {
        using var lab = new Lab($$"""
            model { name = contact, species = [a], reactions = ["a -> 2a : lambda", "a -> 0 : 1"], start.a = 1 }
            replicas = 8, steps = 500
            parameters { {{parameters}} }
            threshold { axis = lambda, tolerance = 0.03, extrapolate = true }
            """);
        Assert.Contains("budget spent (threshold.max_updates)", lab.Run("--set", "threshold.max_updates=3e10").Exits(0).Output);
        Assert.Contains(sizes, lab.Run().Exits(0, TimeSpan.FromMinutes(15)).Output);

        var interval = $"FROM '{lab["out/critical.parquet"]}' WHERE method = 'sizes' AND quantity = 'critical_value'";
        Assert.True(Duck.Scalar<bool>($"SELECT low < {known} AND {known} < high AND high - low <= 0.03 {interval}"));
        Assert.All(["lifetimes", "estimates", "collapse"], name => Assert.True(File.Exists(lab[$"out/figures/sizes-{name}.png"])));

        // The same folder again has nothing to add, and says the same.
        var critical = File.ReadAllBytes(lab["out/critical.parquet"]);
        Assert.Contains("Nothing to run", lab.Run().Exits(0).Output);
        lab.Start("report", "out").Exits(0);
        Assert.Equal(critical, File.ReadAllBytes(lab["out/critical.parquet"]));
    }
}
