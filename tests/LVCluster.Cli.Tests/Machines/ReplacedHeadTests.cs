using LVCluster.Results;
using LVCluster.TestModels;

namespace LVCluster.Cli.Tests;

/// <summary>A head that has lost the folder's lease must change nothing, wherever it stood when it froze.</summary>
public sealed class ReplacedHeadTests : IDisposable
{
    private const string Sweep = """
        model = paced, replicas = 4, steps = 20, record = [series, spectrum], series.keep = mean
        parameters { label = [1, 2, 3], pause = 10 }
        """;

    private readonly Lab lab = new(Sweep);

    public ReplacedHeadTests() => _ = new TestCluster(lab, "lease-timeout = 1s", "checkpoint-every = 60ms", "commit-after-min = 1ms");

    public void Dispose() => lab.Dispose();

    /// <summary>A successor deletes the head's directory, so whatever passes through it fails from then on. One life thus stands for a freeze at each of its steps.</summary>
    [SkippableFact]
    public void All_that_a_head_changes_in_its_life_passes_through_its_own_directory()
    {
        Run([], "--set", "parameters.label=[1, 2, 4]", "--set", "threshold.axis=label", "--max-time", "1h").Exits(0);
        File.WriteAllText(lab.Folder["runs/part-0000000000000000.parquet"], "damaged");
        File.WriteAllText(lab.Folder.State("tmp/leftover"), "");
        Run(FaultyDisk.With("none", $"DISK_LOG={lab["changes"]}"), "--listen", TestCluster.NewAddress()).Exits(0);

        var (root, head) = (lab.Folder.Root, lab.Folder.State("head"));
        var changes = File.ReadLines(lab["changes"]).Where(line => line.Contains(root, StringComparison.Ordinal))
            .SkipWhile(line => !line.EndsWith($"\t{head}", StringComparison.Ordinal)).ToList();
        Assert.All(["thresholds.parquet", "earlier-sweeps/runs/", "rejected/", "leftover", "checkpoints/", "sums/", "token-", "figures/", "report.html", "tls/"],
            touched => Assert.Contains(changes, line => line.Contains(touched, StringComparison.Ordinal)));
        Assert.All(changes, line => Assert.Contains(head, line));
    }

    [SkippableTheory]
    [InlineData("freeze-after-rename", "points.parquet")]
    [InlineData("freeze-after-rename", "checkpoints/")]
    [InlineData("freeze-before-rename", ".state/folder")]
    public void A_head_that_wakes_after_its_successor_has_finished_leaves_the_folder_as_it_is(string fault, string place) =>
        Assert.True(FreezeAndReplace(FaultyDisk.With(fault, $"DISK_FAULT_AT={place}")));

    [SkippableFact]
    [Trait("Category", "Long")]
    public void So_it_does_wherever_it_froze()
    {
        // The first rename takes the lease. Before it there is no head to replace.
        var renames = 1;
        for (; FreezeAndReplace(FaultyDisk.With("freeze-before-rename", "DISK_FAULT_AT=/out/", $"DISK_FAULT_SKIPS={renames}")); renames++)
            Directory.Delete(lab.Folder.Root, recursive: true);
        Assert.InRange(renames, 30, 1000);
    }

    [SkippableFact]
    public void A_journal_that_a_kill_has_torn_is_rolled_back_by_the_next_head()
    {
        Run(FaultyDisk.With("torn-journal")).Exits(128 + 9);
        Assert.Single(Directory.GetFiles(lab.Folder.State("head"), $"*{FolderLease.Rollback}", SearchOption.AllDirectories));
        Assert.DoesNotContain("damaged", Run([]).Exits(0).Errors);
    }

    /// <returns>False if the head ended without freezing.</returns>
    private bool FreezeAndReplace(string[] disk)
    {
        var frozen = Run(disk);
        Wait.Until(() => frozen.HasExited || FolderLease.TryRead($"/proc/{frozen.Id}/status")?.Contains("State:\tT", StringComparison.Ordinal) == true, () => "the head to freeze");
        if (frozen.HasExited) return false;
        Run(["env", $"{PacedModel.HurryVariable}=1"], "--set", "replicas=6", "--set", "threshold.axis=label").Exits(0);
        var left = Contents();

        Assert.NotEqual(0, frozen.Signal("TERM").Signal("CONT").ExitCode());
        left.SymmetricExceptWith(Contents());
        Assert.True(left.Count == 0, $"With {string.Join(' ', disk)} it changed:\n{string.Join('\n', left)}\n{frozen.Errors}");
        return true;
    }

    private Lv Run(string[] wrapper, params string[] options) => lab.StartUnder(wrapper, Lab.RunArguments(["--cluster-config", "cluster.conf", .. options]));

    private HashSet<string> Contents() =>
        [.. Directory.GetFiles(lab.Folder.Root, "*", SearchOption.AllDirectories).Select(file => $"{file} {Part.NameFor(file)}")];
}
