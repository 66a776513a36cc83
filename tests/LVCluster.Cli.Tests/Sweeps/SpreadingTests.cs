using System.Text.Json;

namespace LVCluster.Cli.Tests;

[Collection(nameof(ExtrapolationTests))]
public sealed class SpreadingTests
{
    private const string Contact = """
        model { name = contact, species = [a], reactions = ["a -> 2a : lambda", "a -> 0 : 1"], start.a = 1 }
        replicas = 6, steps = 20, record = [series]
        parameters { size = 8, lambda = [1, 1.5, 2, 2.5] }
        threshold { axis = lambda, by = spreading, tolerance = 0.03 }
        """;

    [Fact]
    public void A_search_gives_the_same_numbers_on_a_cluster_and_through_a_kill_and_another_sweep()
    {
        using var unbroken = new Lab(Contact);
        Assert.Contains("if the budget is spent", unbroken.Start("plan", Lab.SweepFile).Exits(0).Output);
        Assert.Contains("trials of", unbroken.Run().Exits(0).Output);
        var found = $"FROM '{unbroken["out/critical.parquet"]}' WHERE method = 'spreading'";
        Assert.True(Duck.Scalar<bool>($"SELECT low < 1.64877 AND 1.64877 < high AND high - low <= 0.03 {found} AND quantity = 'critical_value'"));
        Assert.Equal(5, Duck.Scalar<long>($"SELECT count(value) {found}"));
        Assert.All(["number", "survival", "estimates"], name => Assert.True(File.Exists(unbroken[$"out/figures/spreading-{name}.png"])));

        using var lab = new Lab(Contact);
        var cluster = new TestCluster(lab);
        var (head, worker) = (cluster.Head(), cluster.Worker());
        var searching = lab.Until(status => status.Search is { Low: not null, Finished: 0 });
        head.Kill();
        worker.Kill();
        Assert.InRange(searching.Progress, 0, 0.95);
        Assert.InRange(JsonDocument.Parse(lab.Start("status", Lab.Out, "--json").Exits(0).Output).RootElement.GetProperty("search").GetProperty("steps").GetInt32(), 16, 4096);

        // The trials are shelved, and come back when they are asked for again.
        lab.Run("--set", "threshold=null").Exits(0).Says("went to");
        lab.Run().Exits(0);
        Assert.All(["critical", "spreading_trials", "spreading_curves", "series"], table => Assert.Equal(unbroken.Export(table), lab.Export(table)));
        Assert.Contains("Nothing to run", lab.Run().Exits(0).Output);
    }

    /// <summary>`tests/fixtures/format-1-search` was made by version 0.2.0, whose budget ended after some looks on four sizes.</summary>
    [Fact]
    public void A_search_that_the_release_began_keeps_its_noise_and_its_course()
    {
        var fixture = Path.Combine(Shell.Repository, "tests", "fixtures", "format-1-search");
        using var lab = new Lab(File.ReadAllText(Path.Combine(fixture, "contact.conf")));
        Shell.Run("cp", "-R", Path.Combine(fixture, "folder"), lab.Folder.Root);
        var typical = $"SELECT string_agg(concat_ws(' ', size, \"lambda\", steps, replicas, typical_lifetime), ',') FROM '{lab["out/size_scaling.parquet"]}'";
        var released = Duck.Scalar<string>(typical);

        Assert.Contains("Nothing to run", lab.Run().Exits(0).Says("noise = bundled").Output);
        Assert.Equal(released, Duck.Scalar<string>(typical));
        Assert.DoesNotContain("Nothing to run", lab.Run("--set", "threshold.max_updates=5e10").Exits(0).Says("noise = bundled").Output);
        Assert.Contains("noise = wide", lab.Start("plan", Lab.SweepFile, "--out", "new").Exits(0).Output);
    }
}
