using System.Text.RegularExpressions;
using LVCluster.Results;

namespace LVCluster.Cli.Tests;

/// <summary>What real processes do and say when a folder changes its sweep, holds an unreadable part, or is stopped in its analysis.</summary>
public sealed partial class FolderTablesTests
{
    private const string Small = "model = paced, replicas = 2, steps = 20, record = [series], parameters.label = 1";

    [Fact]
    public void A_second_file_for_one_folder_is_announced_and_the_first_report_can_be_had_again()
    {
        using var lab = new Lab(Small);
        lab.Run().Exits(0);
        var (runs, points) = (lab.Export(), File.ReadAllBytes(lab.Folder["points.parquet"]));

        Directory.CreateDirectory(lab["b"]);
        lab.Write("b/sweep.conf", $"{Small}, parameters.pause = 1000");
        var second = lab.Start("run", "b/sweep.conf", "--out", Lab.Out, "--plugin", Lab.Plugin);
        second.Says($"from {lab[Lab.SweepFile]}").Says("pause: was 0, is 1000").Says("To have them again");
        lab.Until(status => status.Leases.Count > 0);
        second.Kill();
        Assert.Equal(["current_runs.parquet", "sweep.conf"], Directory.GetFiles(lab.Folder.Root).Select(Path.GetFileName).Order());

        var all = lab.Start("export", Lab.Out, "runs").Exits(0).Says("includes 2 runs outside the folder's current sweep");
        Assert.Equal(runs, all.Output);
        Assert.Equal(runs[..(runs.IndexOf('\n') + 1)], lab.Start("export", Lab.Out, "runs", "--current").Exits(0).Output);
        lab.Start("export", Lab.Out, "timings", "--current").Exits(2).Says("Leave --current out");

        var again = lab.Start([.. Advice().Match(second.Errors).Groups[1].Value.Split(' '), "--plugin", Lab.Plugin]).Exits(0);
        Assert.Contains("Nothing to run", again.Output);
        Assert.Equal(points, File.ReadAllBytes(lab.Folder["points.parquet"]));
        Assert.Empty(lab.Start("export", Lab.Out, "series").Exits(0).Errors.Trim());
    }

    [Fact]
    public void No_command_fails_for_ever_on_a_part_that_lost_bytes_before_it_was_named()
    {
        using var lab = new Lab(Small);
        lab.Run("--set", "replicas=1").Exits(0);
        var part = Directory.GetFiles(lab.Folder["runs"]).Single();
        lab.Run().Exits(0);
        File.WriteAllBytes(part, File.ReadAllBytes(part)[..500]);
        var name = Part.NameFor(part);
        File.Move(part, lab.Folder[$"runs/{name}"]);

        Assert.Contains("1 of 2 runs stored", lab.Start("status", Lab.Out, "--plugin", Lab.Plugin).Exits(0).Output);
        lab.Start("report", Lab.Out, "--plugin", Lab.Plugin).Exits(0).Says($"{name} is damaged");
        lab.Start("export", Lab.Out, "runs").Exits(0).Says($"{name} is damaged");
        Assert.Contains("Done: 1 new run", lab.Run().Exits(0).Says($"{name} is damaged, and was moved").Output);
        lab.AssertEqualsUnbroken("series");
    }

    [Fact]
    public void SIGTERM_during_the_analysis_exits_3_and_says_how_to_get_what_was_left_out()
    {
        using var lab = new Lab("""
            model = seasonal, replicas = 2, steps = 30, record = [series, correlation, spectrum]
            parameters { size = 8, lambda = [0.1, 0.2, 0.3], period = [4, 10] }
            """);
        var run = lab.Run();
        Wait.Until(() => File.Exists(lab.Folder["points.parquet"]), () => run.Errors);
        Assert.Contains("To make them: lvcluster report out", run.Signal("TERM").Exits(3).Output);
        Assert.False(File.Exists(lab.Folder["report.html"]));
        Assert.Equal(12, Duck.Scalar<long>($"""
            SELECT count(*) FROM {Duck.Parts(lab, "runs")} JOIN {Duck.File(lab, "points.parquet")} USING (point_id, seed, discard, noise, engine_version)
            """));
    }

    [GeneratedRegex("To have them again: lvcluster (.*)")]
    private static partial Regex Advice();
}
