using LVCluster.TestModels;

namespace LVCluster.Cli.Tests;

public sealed class SignalTests
{
    [Fact]
    public void A_killed_process_leaves_nothing_in_the_temporary_folder()
    {
        using var lab = new Lab();
        lab.Environment["TMPDIR"] = Directory.CreateTempSubdirectory().FullName;
        new TestCluster(lab).Worker().Says("Looking").Kill();
        Assert.Empty(Directory.GetFileSystemEntries(lab.Environment["TMPDIR"]));
        Directory.Delete(lab.Environment["TMPDIR"]);
    }

    [Fact]
    public void A_time_limit_that_no_timer_can_keep_is_refused()
    {
        using var lab = new Lab(LimitTests.TwoRuns);
        lab.Run("--max-time", "50d").Exits(2).Says("at most 49d");
        lab.Run("--max-time", "49d").Exits(0);
    }

    private static readonly string Brief = TestCluster.OneLongRun.Replace("steps = 200", "steps = 50", StringComparison.Ordinal);

    [SkippableTheory]
    [InlineData("HUP")]
    [InlineData("USR1")]
    [InlineData("USR2")]
    [InlineData("XCPU")]
    public void A_signal_of_a_terminal_or_scheduler_stops_the_sweep_with_a_checkpoint(string signal)
    {
        Shell.Need(OperatingSystem.IsLinux(), "Linux");
        using var lab = new Lab(TestCluster.OneLongRun.Replace("steps = 200", "steps = 20000", StringComparison.Ordinal));
        lab.LogBeginnings();
        var run = lab.StartUnder(["env", "--default-signal"], Lab.RunArguments());
        Wait.Until(() => lab.Beginnings.Count > 0, () => "the run to begin");
        run.Signal(signal).Signal(signal).Exits(3);
        Assert.NotEmpty(Directory.GetFiles(lab.Folder.State("checkpoints")));
    }

    [SkippableFact]
    public void Under_nohup_with_its_log_on_a_full_disk_the_sweep_goes_on()
    {
        Shell.Need(OperatingSystem.IsLinux(), "Linux");
        using var lab = new Lab(Brief);
        var run = lab.StartUnder([.. Shell.After("exec >/dev/full 2>&1"), "nohup"], Lab.RunArguments());
        lab.Until(status => status.Leases.Count > 0);
        run.Signal("HUP").Exits(0);
        Assert.True(File.Exists(lab.Folder["report.html"]));
    }

    [SkippableFact]
    public void A_disowned_sweep_outlives_its_terminal()
    {
        Shell.Need(OperatingSystem.IsLinux() && Shell.Try("script", "--version").Code == 0, "script (util-linux)");
        using var lab = new Lab(Brief) { Environment = { ["TERM"] = "xterm", ["PLUGIN"] = Lab.Plugin } };
        lab.Write("session.sh", """
            set -m
            ("$PROGRAM" run sweep.conf --out out --plugin "$PLUGIN"; echo $? > ending; mv ending code) &
            disown
            until [ -e out/.state/status.json ]; do sleep 0.05; done
            """);
        lab.StartUnder(["bash", "-c", "PROGRAM=$0 exec script --quiet --command 'bash session.sh' /dev/null"]).Exits(0);
        Assert.False(File.Exists(lab["code"]), "The sweep ended before its terminal.");
        Wait.Until(() => File.Exists(lab["code"]), () => "the sweep to end");
        Assert.Equal("0\n", File.ReadAllText(lab["code"]));
    }

    [SkippableFact]
    public void A_log_that_takes_nothing_holds_up_no_run()
    {
        Shell.Need(OperatingSystem.IsLinux(), "Linux");
        using var lab = new Lab(TestCluster.ManyShortRuns) { Environment = { [PacedModel.HurryVariable] = "1" } };
        lab.StartUnder(Shell.After("mkfifo log && exec 2<>log && (dd if=/dev/zero of=log bs=1 oflag=nonblock 2>/dev/null; true)"), Lab.RunArguments());
        lab.Until(status => status.DoneRuns == 80);
    }

    [Fact]
    public void A_tilde_that_the_shell_left_alone_means_the_home_folder()
    {
        using var lab = new Lab(LimitTests.TwoRuns);
        lab.Environment["HOME"] = lab["home"];
        lab.Start("run", Lab.SweepFile, "--out=~/x").Exits(0);
        Assert.All([lab.Start("export", "~/x", "runs", "--to=~/runs.csv"), lab.Start("certs", "~/tls")], command => command.Exits(0));
        Assert.All(["x/report.html", "runs.csv", "tls/ca.pem"], file => Assert.True(File.Exists(lab[$"home/{file}"]), file));
        Assert.False(Directory.Exists(lab["~"]));
    }
}
