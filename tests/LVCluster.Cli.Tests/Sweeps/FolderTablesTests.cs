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

        Assert.Equal(runs, lab.Start("export", Lab.Out, "runs", "--all").Exits(0).Output);
        Assert.Equal(runs[..(runs.IndexOf('\n') + 1)], lab.Export());
        Assert.Equal(lab.Export(), lab.Start("export", Lab.Out, "runs", "--current").Exits(0).Output);

        var again = lab.Start([.. Advice().Match(second.Errors).Groups[1].Value.Split(' '), "--plugin", Lab.Plugin]).Exits(0);
        Assert.Contains("Nothing to run", again.Output);
        Assert.Equal(points, File.ReadAllBytes(lab.Folder["points.parquet"]));
        Assert.Empty(lab.Start("export", Lab.Out, "series").Exits(0).Errors.Trim());
    }

    [Fact]
    public void Each_table_has_the_current_sweep_alone_and_earlier_runs_come_back_uncomputed()
    {
        using var lab = new Lab("model = seasonal, replicas = 4, steps = 20, record = [series], parameters { size = 8, lambda = [0.1, 0.2, 0.3] }");
        lab.Run().Exits(0);

        var narrowed = lab.Run("--set", "replicas=2", "--set", "parameters.lambda=[0.2, 0.4]", "--set", "record=[]").Exits(0).Says("10 runs that this sweep lacks went to");

        Assert.Contains("Done: 2 new runs", narrowed.Output);
        Assert.Equal([[0.2, 2L], [0.4, 2L]], Duck.Rows($"SELECT \"lambda\", count(*) FROM {Duck.Parts(lab, "runs")} GROUP BY ALL ORDER BY ALL"));
        Assert.Equal(0, Duck.Scalar<long>($"SELECT count(*) FROM {Duck.Parts(lab, "series")} ANTI JOIN {Duck.Parts(lab, "runs")} USING (run_id)"));
        Assert.Equal(2 * 21, Duck.Scalar<long>($"SELECT count(*) FROM {Duck.Parts(lab, "series")}"));
        Assert.Equal(1 + 14, lab.Start("export", Lab.Out, "runs", "--all").Exits(0).Output.Count(letter => letter == '\n'));

        var again = lab.Run().Exits(0);
        Assert.Contains("Nothing to run", again.Output);
        Assert.DoesNotContain("missing", again.Errors + lab.Run().Exits(0).Errors);
        lab.AssertEqualsUnbroken("series");
    }

    [Fact]
    public void The_runs_of_a_refinement_leave_and_come_back_with_it()
    {
        using var lab = new Lab("model = exclusion, steps = 60, parameters { size = 8, lambda = [0.1, 0.3, 0.9] }, threshold { axis = lambda, tolerance = 0.05 }");
        lab.Run().Exits(0);
        lab.Run("--set", "replicas=16").Exits(0).Says("so a point can have fewer runs than it had");
        Assert.Equal(Duck.Scalar<long>($"SELECT sum(replicas)::BIGINT FROM {Duck.File(lab, "points.parquet")}"), Duck.Scalar<long>($"SELECT count(*) FROM {Duck.Parts(lab, "runs")}"));

        // The rounds after the first are found only once that is made again.
        File.Delete(Directory.GetFiles(lab.Folder["runs"]).MinBy(File.GetLastWriteTimeUtc));
        lab.Run().Exits(0);

        lab.AssertEqualsUnbroken();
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
