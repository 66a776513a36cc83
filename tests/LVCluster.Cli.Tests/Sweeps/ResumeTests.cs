using LVCluster.TestModels;

namespace LVCluster.Cli.Tests;

public sealed class ResumeTests
{
    [Fact]
    public void A_sweep_killed_at_random_moments_ends_with_the_same_bytes()
    {
        using var lab = new Lab("""
            model = seasonal, replicas = 48, steps = 300, record = [series], series.every = 50
            parameters { size = 48, lambda = { from = 0.05, to = 0.2, count = 8 }, period = [4, 10, 20, 50] }
            """);
        _ = new TestCluster(lab, "commit-after-min = 50ms", "commit-after-max = 100ms");
        string[] options = ["--threads", "1", "--cluster-config", "cluster.conf", "--checkpoint-every", "50ms"];
        var random = new Random(20230630);
        var (stored, killedInMidSweep) = (0L, 0);
        for (var kill = 0; kill < 6; kill++)
        {
            var run = lab.Run(options);
            // Every other kill falls in start-up, and the rest among the commits.
            if (kill % 2 == 1) stored = lab.Until(status => status.DoneRuns > stored || status.DoneRuns == status.TotalRuns).DoneRuns;
            Thread.Sleep(random.Next(kill % 2 == 1 ? 200 : 1500));
            run.Kill();
            if (stored > 0 && lab.Until(_ => true) is var last && last.DoneRuns < last.TotalRuns) killedInMidSweep++;
        }
        Assert.True(killedInMidSweep > 0, "The sweep was too short to be killed.");
        lab.Run().Exits(0);
        lab.AssertEqualsUnbroken("series");
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public void A_signal_checkpoints_a_long_run_and_the_same_command_finishes_it(string signal)
    {
        using var lab = new Lab(TestCluster.OneLongRun);
        lab.LogBeginnings();
        // A shell's background job ignores SIGINT, and its children inherit that.
        var run = lab.StartUnder(OperatingSystem.IsLinux() ? ["env", "--default-signal=INT"] : [], Lab.RunArguments());
        lab.Until(status => status.Progress > 0.05);
        Assert.Contains("The same command goes on", run.Signal(signal).Exits(3).Output);

        lab.Environment[PacedModel.HurryVariable] = "1";
        lab.Run().Exits(0);
        Assert.True(lab.Beginnings is [0, >= 10], $"began at steps {string.Join(", ", lab.Beginnings)}");
        Assert.Empty(Directory.GetFiles(lab.Folder.State("checkpoints")));
        lab.AssertEqualsUnbroken("series");
    }

    [Fact]
    public void Max_time_stops_with_exit_code_3()
    {
        using var lab = new Lab(TestCluster.ManyShortRuns);
        lab.Run("--threads", "1", "--max-time", "3s").Exits(3);
        Assert.Contains("\"state\": \"stopped\"", lab.Start("status", Lab.Out, "--json").Exits(0).Output);
        lab.Run("--threads", "16").Exits(0);
        lab.AssertEqualsUnbroken("series");
    }

    [Theory]
    [InlineData(1, "the one before")]
    [InlineData(2, "its start")]
    public void A_damaged_checkpoint_falls_back(int damaged, string fallback)
    {
        using var lab = new Lab(TestCluster.OneLongRun);
        lab.LogBeginnings();
        var run = lab.Run("--checkpoint-every", "200ms");
        lab.Until(status => status.Progress > 0.15);
        run.Signal("TERM").Exits(3);
        foreach (var file in Directory.GetFiles(lab.Folder.State("checkpoints")).OrderDescending().Take(damaged))
        {
            var bytes = File.ReadAllBytes(file);
            bytes[bytes.Length / 2] ^= 1;
            File.WriteAllBytes(file, bytes);
        }

        lab.Environment[PacedModel.HurryVariable] = "1";
        lab.Run().Exits(0).Says($"goes on from {fallback}");
        Assert.Equal(damaged == 1, lab.Beginnings[1] > 0);
        lab.AssertEqualsUnbroken("series");
    }

    [Fact]
    public void A_second_run_on_a_folder_in_use_is_refused()
    {
        using var lab = new Lab(TestCluster.ManyShortRuns.Replace("steps = 20", "steps = 2000", StringComparison.Ordinal));
        var first = lab.Run("--threads", "1");
        lab.Until(status => status.Leases.Count > 0);
        var before = File.ReadAllText(lab.Folder["sweep.conf"]);
        lab.Run("--set", "replicas=1").Exits(2).Says("is in use by another run").Says($"/{first.Id}");
        Assert.Equal(before, File.ReadAllText(lab.Folder["sweep.conf"]));
        Assert.False(first.HasExited);
    }

    [Fact]
    public void A_run_that_throws_is_reported_and_the_rest_go_on()
    {
        using var lab = new Lab("model = paced, replicas = 2, steps = 5, parameters { label = [1, 2, 3], throws_at = 2 }");
        lab.Run().Exits(1).Says("Failed: label = 2, pause = 0").Says("replica 1: InvalidOperationException: This run was told to throw.");
        Assert.Equal([1L, 3L], Duck.Rows($"SELECT DISTINCT label FROM {Duck.Parts(lab, "runs")} ORDER BY 1").Select(row => (long)row[0]));
        var status = lab.Start("status", Lab.Out, "--json", "--plugin", Lab.Plugin).Exits(0).Output;
        Assert.All(["\"total_runs\": 6", "\"done_runs\": 4", "\"failed_runs\": 2"], field => Assert.Contains(field, status));

        lab.Environment[PacedModel.MendedVariable] = "1";
        Assert.Contains("Done: 2 new runs", lab.Run().Exits(0).Output);
        lab.AssertEqualsUnbroken();
    }

    [Fact]
    public void Means_of_a_recording_do_not_depend_on_how_the_runs_were_grouped()
    {
        using var lab = new Lab("model = paced, replicas = 60, steps = 30, record = [series], series.keep = mean, parameters.label = [1, 2]");
        lab.Run("--set", "replicas=7", "--threads", "3").Exits(0);
        lab.Run("--threads", "4").Exits(0);
        lab.AssertEqualsUnbroken("series_mean");
        Assert.False(Directory.Exists(lab.Folder["series"]));
        Assert.Single(Directory.GetFiles(lab.Folder.State("sums/series")));

        lab.Run("--set", "series.keep=runs").Exits(0);
        var worst = Duck.Scalar<double>($"""
            SELECT max(greatest(abs(walker_mean - mean), abs(walker_mean_se - error))) FROM {Duck.File(lab, "series_mean.parquet")} JOIN (
              SELECT point_id, step, avg(walker) AS mean, stddev_samp(walker) / sqrt(60) AS error
              FROM {Duck.Parts(lab, "series")} JOIN {Duck.Parts(lab, "runs")} USING (run_id) GROUP BY ALL) USING (point_id, step)
            """);
        Assert.InRange(worst, 0, 1e-12);
    }

    [Fact]
    public void A_refined_sweep_that_is_killed_ends_with_the_same_runs_and_threshold()
    {
        using var lab = new Lab("""
            model = seasonal, replicas = 8, steps = 200
            parameters { size = 24, k_high = 1, lambda = { from = 0.1, to = 0.5, step = 0.1 } }
            threshold { axis = lambda, of = predator, tolerance = 0.008 }
            """);
        lab.Run().Says("Refining").Kill();
        lab.Run("--threads", "3").Exits(0);
        using var unbroken = new Lab(File.ReadAllText(lab[Lab.SweepFile]));
        unbroken.Run("--threads", "1").Exits(0);
        Assert.All(["runs", "points", "thresholds"], table => Assert.Equal(unbroken.Export(table), lab.Export(table)));
    }
}
