using LVCluster.TestModels;

namespace LVCluster.Cli.Tests;

public sealed class DamagedFolderTests
{
    [Theory]
    [InlineData("journal deleted")]
    [InlineData("journal overwritten")]
    [InlineData(".state deleted")]
    public void The_folder_alone_says_what_is_done(string damage)
    {
        using var lab = HalfDone();
        if (damage == "journal deleted") File.Delete(lab.Folder.State("journal.db"));
        else if (damage == "journal overwritten") File.WriteAllText(lab.Folder.State("journal.db"), new string('x', 5000));
        else Directory.Delete(lab.Folder.State(""), recursive: true);

        Assert.Contains("Done: 40 new runs", lab.Run().Exits(0).Output);
        lab.AssertEqualsUnbroken("series");
    }

    [Theory]
    [InlineData("runs", "truncated", "is damaged")]
    [InlineData("series", "a bit flipped", "is damaged")]
    [InlineData("runs", "deleted", "went missing")]
    public void A_part_that_is_not_whole_is_run_again(string table, string damage, string notice)
    {
        using var lab = HalfDone();
        var part = Directory.GetFiles(lab.Folder[table])[0];
        var (bytes, writtenAt) = (File.ReadAllBytes(part), File.GetLastWriteTimeUtc(part));
        File.Delete(part);
        if (damage != "deleted")
        {
            bytes[100] ^= 1;
            File.WriteAllBytes(part, damage == "truncated" ? bytes[..(bytes.Length / 2)] : bytes);
            File.SetLastWriteTimeUtc(part, writtenAt);
            lab.Start("export", Lab.Out, table).Exits(Directory.GetFiles(lab.Folder[table]).Length == 1 ? 1 : 0).Says("is damaged and is left out");
        }

        lab.Run().Exits(0).Says(notice);
        lab.AssertEqualsUnbroken("series");
    }

    [SkippableFact]
    public void A_full_disk_is_a_clear_error_and_the_sweep_resumes_once_there_is_room()
    {
        using var lab = new Lab(TestCluster.ManyShortRuns);
        Directory.CreateDirectory(lab.Folder.Root);
        Shell.Need(Shell.Try("mount", "-t", "tmpfs", "-o", "size=8m", "tmpfs", lab.Folder.Root).Code == 0, "to mount a small disk (root)");
        try
        {
            var run = lab.Run("--threads", "1");
            lab.Until(status => status.DoneRuns > 0);
            Wait.Until(() => Shell.Try("sh", "-c", "cat /dev/zero >> \"$0\"", lab.Folder["filler"]).Code != 0 && run.HasExited, () => "the head to notice");
            run.Exits(1).Says("is full").Says("Free some space");
            Assert.DoesNotContain("   at ", run.Errors);

            File.Delete(lab.Folder["filler"]);
            lab.Run("--threads", "16").Exits(0);
            lab.AssertEqualsUnbroken("series");
        }
        finally
        {
            Shell.Try("umount", "--lazy", lab.Folder.Root);
        }
    }

    private static Lab HalfDone()
    {
        var lab = new Lab(TestCluster.ManyShortRuns) { Environment = { [PacedModel.HurryVariable] = "1" } };
        lab.Run("--set", "replicas=4").Exits(0);
        return lab;
    }
}
