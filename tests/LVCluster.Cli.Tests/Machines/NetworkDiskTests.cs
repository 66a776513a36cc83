using LVCluster.Results;
using LVCluster.TestModels;

namespace LVCluster.Cli.Tests;

public sealed class NetworkDiskTests
{
    [SkippableTheory]
    [InlineData("quota-in-fsync", "is full (Disk quota exceeded")]
    [InlineData("quota-in-close", "is full (Disk quota exceeded")]
    [InlineData("lost-bytes", "did not keep the bytes that were written for series/part-")]
    public void A_write_that_the_disk_does_not_keep_is_an_error_and_the_sweep_resumes(string fault, string cause)
    {
        using var lab = new Lab(TestCluster.ManyShortRuns) { Environment = { [PacedModel.HurryVariable] = "1" } };
        var run = lab.StartUnder(FaultyDisk.With(fault, $"DISK_FAULT_AFTER={lab.Folder[ResultFolder.SweepFileName]}"), Lab.RunArguments());
        Assert.DoesNotContain("Done", run.Exits(1).Says(cause).Output);
        Assert.False(Directory.Exists(lab.Folder["runs"]));

        lab.StartUnder(FaultyDisk.With("no-fsync-or-links"), Lab.RunArguments()).Exits(0);
        lab.AssertEqualsUnbroken("series");
    }

    [Fact]
    public void A_part_that_was_named_after_its_damaged_bytes_is_set_aside()
    {
        using var lab = new Lab(TestCluster.ManyShortRuns) { Environment = { [PacedModel.HurryVariable] = "1" } };
        Directory.CreateDirectory(lab.Folder["runs"]);
        File.WriteAllBytes(lab["zeros"], new byte[4096]);
        var name = Part.NameFor(lab["zeros"]);
        File.Move(lab["zeros"], lab.Folder[$"runs/{name}"]);

        lab.Run().Exits(0).Says(name);
        Assert.True(File.Exists(lab.Folder.State($"rejected/runs/{name}")));
        lab.AssertEqualsUnbroken("series");
    }

    [SkippableFact]
    public void Without_locks_a_second_head_is_refused_and_a_frozen_one_is_replaced_and_writes_no_more()
    {
        using var lab = new Lab(TestCluster.ManyShortRuns);
        _ = new TestCluster(lab);
        Lv RunOn(string node, string threads) => lab.StartUnder(
            [.. Shell.InNamespacesAfter($"hostname {node}"), .. FaultyDisk.With("no-locks")],
                Lab.RunArguments("--cluster-config", "cluster.conf", "--threads", threads));

        var first = RunOn("node01", "1");
        lab.Until(status => status.DoneRuns > 0);
        var (refused, status) = (RunOn("node02", "1"), lab.Start("status", Lab.Out));
        refused.Exits(2).Says($"is in use by another run (node01/{first.Id})");
        Assert.Contains("paced, running", status.Exits(0).Output);

        first.Signal("STOP");
        var second = RunOn("node02", "3").Says($"(node01/{first.Id}) is silent");
        lab.Until(status => status.Head.StartsWith("node02", StringComparison.Ordinal));
        first.Signal("CONT").Exits(1).Says("another took over");
        Assert.DoesNotContain("damaged", second.Exits(0).Errors);
        lab.AssertEqualsUnbroken("series");
    }

    [SkippableFact]
    public void The_lease_of_a_dead_machine_does_not_keep_out_the_next_head()
    {
        using var lab = new Lab(TestCluster.ManyShortRuns);
        _ = new TestCluster(lab);
        var dead = lab.StartUnder(Shell.InNamespacesAfter("hostname node01"), Lab.RunArguments("--cluster-config", "cluster.conf", "--threads", "1"));
        lab.Until(status => status.DoneRuns > 0);
        dead.Kill();
        File.Delete(Directory.GetFiles(lab.Folder["runs"]).MinBy(File.GetLastWriteTimeUtc));

        lab.Environment[PacedModel.HurryVariable] = "1";
        // Only the dead head's journal can tell that a part has gone.
        lab.Run().Exits(0).Says("is silent").Says("went missing");
        lab.AssertEqualsUnbroken("series");
    }

    [SkippableFact]
    public void A_colleague_in_the_group_can_extend_the_sweep()
    {
        using var lab = new Lab(LimitTests.TwoRuns);
        using var program = new ProgramCopy();
        Shell.Run("chmod", "777", lab.Root);
        Lv RunAs(int user, string replicas) => lab.StartUnder(
            [.. Shell.AsUser(user, 61_000), .. Shell.After("umask 002"), .. program.Instead], "run", Lab.SweepFile, "--out", Lab.Out, "--set", replicas);

        RunAs(61_001, "replicas=2").Exits(0);
        Assert.Equal((0, ""), Shell.Try("find", lab.Folder.Root, "!", "-perm", "-g+w"));
        // As an older lvcluster left it.
        Shell.Run("chmod", "g-w", lab.Folder.State("journal.db"));
        Assert.Contains("Done: 3 new runs", RunAs(61_002, "replicas=5").Exits(0).Output);
    }
}
