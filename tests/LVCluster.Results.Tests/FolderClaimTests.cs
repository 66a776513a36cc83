using System.Diagnostics;

namespace LVCluster.Results.Tests;

public sealed class FolderClaimTests : IDisposable
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(30), Heartbeat = TimeSpan.FromMilliseconds(10);
    private static readonly LeaseOwner Here = LeaseOwner.ThisProcess("here", Timeout), Elsewhere = Here with { Name = "elsewhere", Machine = "another" };

    private readonly string root = Directory.CreateTempSubdirectory("lvcluster").FullName;

    public void Dispose() => Directory.Delete(root, recursive: true);

    [Fact]
    public async Task Of_heads_that_replace_a_dead_one_at_once_exactly_one_can_write()
    {
        for (var round = 0; round < 40; round++)
        {
            LeaveLease(Elsewhere);
            var folders = Enumerable.Range(0, 4).Select(_ => new ResultFolder(root)).ToList();
            var claims = folders.ConvertAll(folder => new FolderClaim(folder, Here, Heartbeat));
            Assert.All(claims, claim => Assert.Equal(ClaimState.Silent, claim.Advance(TimeSpan.Zero)));

            using var start = new Barrier(claims.Count);
            await Task.WhenAll(claims.Select(claim => Task.Factory.StartNew(() =>
            {
                start.SignalAndWait();
                claim.Advance(Timeout);
                claim.Advance(TimeSpan.Zero);
            }, TaskCreationOptions.LongRunning)));
            Assert.Single(folders, folder => folder.HeadDirectory is not null).WriteText("proof", "");
            claims.ForEach(claim => claim.Dispose());
        }
    }

    [Fact]
    public void A_silent_head_is_replaced_after_its_own_timeout_and_cannot_publish_what_it_had_written()
    {
        var old = new ResultFolder(root) { HeadDirectory = LeaveLease(Elsewhere with { Timeout = 2 * Timeout }) };
        var written = old.NewTemporaryFile();
        File.WriteAllText(written, "");
        // By the clock of the other machine, its last heartbeat was years ago.
        File.SetLastWriteTimeUtc(Path.Combine(old.HeadDirectory, "heartbeat"), DateTime.UnixEpoch);

        using var claim = NewClaim();
        Assert.Equal([ClaimState.Silent, ClaimState.Silent, ClaimState.Held], [claim.Advance(Timeout), claim.Advance(Timeout), claim.Advance(Timeout)]);
        Assert.True(FolderLease.WasLost(old));
        Assert.ThrowsAny<IOException>(() => DurableFile.Publish(written, old["late"]));
        Assert.ThrowsAny<IOException>(() => old.WriteText("later", ""));
    }

    [Fact]
    public void A_head_that_has_died_on_this_machine_is_replaced_at_once_but_not_one_of_that_number_elsewhere()
    {
        using var ended = Process.Start(new ProcessStartInfo("hostname") { RedirectStandardOutput = true });
        ended.WaitForExit();
        LeaveLease(Here with { ProcessId = ended.Id });
        using (var claim = NewClaim()) Assert.Equal(ClaimState.Held, claim.Advance(TimeSpan.Zero));

        LeaveLease(Elsewhere with { ProcessId = ended.Id });
        using (var claim = NewClaim()) Assert.Equal(ClaimState.Silent, claim.Advance(TimeSpan.Zero));
    }

    private FolderClaim NewClaim() => new(new ResultFolder(root), Here, Heartbeat);

    private string LeaveLease(LeaseOwner owner)
    {
        var directory = Directory.CreateDirectory(Path.Combine(root, ".state", "head", "dead")).FullName;
        File.WriteAllText(Path.Combine(directory, "owner"), owner.ToText());
        File.WriteAllText(Path.Combine(directory, "heartbeat"), "7");
        return directory;
    }
}
