namespace LVCluster.Cli.Tests;

public sealed class SameNumbersTests
{
    private const string Sweep = """
        model = seasonal, replicas = 4, steps = 120, discard = 20, record = [series]
        parameters {
          size = 17
          lambda = { from = 0.01, to = 0.4, count = 14, scale = log }
          period = [2, 10, 30, 50, 100]
        }
        """;

    [Theory]
    [InlineData("2", null)]
    [InlineData("1", "DOTNET_EnableAVX512")]
    [InlineData("3", "DOTNET_EnableAVX2")]
    public void Threads_and_vector_width_change_no_byte(string threads, string? switchedOff)
    {
        using var lab = new Lab(Sweep);
        if (switchedOff is not null) lab.Environment[switchedOff] = "0";
        lab.Run("--threads", threads).Exits(0);
        lab.AssertEqualsUnbroken("series");
    }

    [Theory]
    [InlineData("DOTNET_EnableAVX512")]
    [InlineData("DOTNET_EnableHWIntrinsic")]
    public void Nor_does_the_vector_width_change_what_is_recorded_of_the_sites(string switchedOff)
    {
        using var lab = new Lab("""
            model = exclusion, noise = bundled, replicas = 9, steps = 5, parameters.size = 70
            record = [correlation, autocorrelation, windows]
            """);
        lab.Environment[switchedOff] = "0";
        lab.Run().Exits(0);
        lab.Environment.Remove(switchedOff);
        lab.AssertEqualsUnbroken("correlation", "autocorrelation", "windows");
    }

    [Fact]
    public void The_order_of_axes_and_of_their_values_changes_no_byte()
    {
        using var lab = new Lab(Sweep);
        lab.Write(Lab.SweepFile, """
            parameters { period = [100, 5e1, 30.0, 10, 2], lambda = { from = 0.01, to = 0.4, count = 14, scale = log }, size = 17, mu = 0.1 }
            record = [series], discard = 20, steps = 120, replicas = 4, model = seasonal
            """);
        lab.Run().Exits(0);
        lab.AssertEqualsUnbroken("series");
    }

    [Fact]
    public void A_sweep_built_up_in_parts_computes_only_what_is_new()
    {
        using var lab = new Lab(Sweep);
        Assert.Contains("Done: 56 new runs", lab.Run("--set", "replicas=2", "--set", "parameters.period=[10,50]").Exits(0).Output);
        Assert.Contains("Done: 224 new runs", lab.Run().Exits(0).Output);
        lab.AssertEqualsUnbroken("series");

        var parts = Directory.GetFiles(lab.Folder["runs"]);
        Assert.Contains("Nothing to run", lab.Run().Exits(0).Output);
        Assert.Equal(parts, Directory.GetFiles(lab.Folder["runs"]));
    }

    [Fact]
    public void A_recording_added_later_is_filled_in_without_repeating_a_run_in_runs()
    {
        using var lab = new Lab(Sweep);
        lab.Run("--set", "record=[]").Exits(0);
        lab.Run().Exits(0);
        lab.AssertEqualsUnbroken("series");
        Assert.Contains("every = 5", lab.Run("--set", "series.every=5").Exits(2).Errors);
    }

    [Fact]
    public void Stored_runs_outside_the_sweep_are_kept_and_mentioned()
    {
        using var lab = new Lab(Sweep);
        lab.Run().Exits(0);
        Assert.Contains("224 runs that this sweep lacks went to out/earlier-sweeps/", lab.Run("--set", "parameters.period=10").Exits(0).Errors);
        Assert.Equal(14, Duck.Scalar<long>($"SELECT count(*) FROM {Duck.File(lab, "points.parquet")}"));
        Assert.Contains("Nothing to run", lab.Run().Exits(0).Output);
        lab.AssertEqualsUnbroken("series");
    }

    [Fact]
    public void The_folders_own_sweep_file_runs_as_it_is()
    {
        using var lab = new Lab(Sweep);
        lab.Run().Exits(0);
        lab.Start("run", "out/sweep.conf", "--out", "again").Exits(0);
        Assert.Equal(lab.Export(), lab.Export(folder: "again"));
    }

    [Fact]
    public void Another_seed_gives_other_numbers()
    {
        using var lab = new Lab(Sweep);
        lab.Run().Exits(0);
        var total = $"SELECT fsum(predator_mean) FROM {Duck.Parts(lab, "runs")}";
        var first = Duck.Scalar<double>(total);
        lab.Run("--set", "seed=2").Exits(0);
        Assert.NotEqual(first, Duck.Scalar<double>(total), tolerance: 1e-6);
    }
}
