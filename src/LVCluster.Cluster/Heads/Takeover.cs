using LVCluster.Results;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>Makes a head the one writer of its folder and journal. It waits, replaces a dead head or refuses, and says which.</summary>
internal sealed class Takeover(HeadOptions options, Journal journal) : IDisposable
{
    /// <summary>A killed head's lock on a PostgreSQL journal takes an instant to go.</summary>
    private const int BriefTries = 20;

    private static readonly TimeSpan BriefPause = TimeSpan.FromMilliseconds(50), NotableSilence = TimeSpan.FromSeconds(2);

    private readonly ResultFolder folder = options.Folder;
    private readonly FolderClaim claim =
        new(options.Folder, LeaseOwner.ThisProcess(Node.ProcessName, options.Settings.LeaseTimeout), options.Settings.Heartbeat);

    /// <param name="mayWait">Whether to wait for a live head, instead of refusing the folder.</param>
    /// <returns>The folder's id; null if stopped meanwhile.</returns>
    public async Task<string?> BecomeWriterAsync(bool mayWait, CancellationToken stop)
    {
        var (pause, hasSpoken) = (TimeSpan.Zero, false);
        for (var tries = 1; !stop.IsCancellationRequested || tries == 1; tries++)
        {
            var state = claim.Advance(pause);
            if (state == ClaimState.Held && Mark() is var id && journal.TryOpen(id, options.Notify)) return id;

            var isTaken = state == ClaimState.InUse || (state != ClaimState.Silent && tries >= BriefTries);
            if (isTaken && !mayWait) throw InUse(state);
            if (!hasSpoken && (isTaken || claim.Silence > NotableSilence))
            {
                options.Notify(isTaken ? $"Standing by: another head{OtherHeadName(state)} holds {folder.Name}." : SilenceNotice(state));
                hasSpoken = true;
            }
            pause = tries < BriefTries ? BriefPause : options.Settings.Heartbeat;
            await Task.Delay(pause, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        return null;
    }

    public void Dispose() => claim.Dispose();

    /// <summary>Another head may have given the folder to its own model while this one waited.</summary>
    private string Mark()
    {
        var settings = options.Sweep.Settings;
        var mark = FolderMark.Ensure(folder, settings.Model.Identity);
        FolderCheck.RefuseForeign(folder, settings, ResultFolder.RunsTable, [mark.Model], []);
        PluginCheck.Require(folder, settings.Model);
        return mark.Id;
    }

    /// <summary>One that holds only the journal is known by its status.</summary>
    private string OtherHeadName(ClaimState state) =>
        (state == ClaimState.Held ? SweepStatus.Read(folder)?.Head : claim.Rival?.Name) is { } name ? $" ({name})" : "";

    private string SilenceNotice(ClaimState state) =>
        $"The last head of {folder.Name}{OtherHeadName(state)} is silent. "
        + $"This one takes over once it has been so for {Quantities.Time(claim.Timeout.TotalSeconds)}.";

    private BadInputException InUse(ClaimState state) =>
        new($"{folder.Name} is in use by another run{OtherHeadName(state)}. Wait for it, stop it, or choose another folder with --out.");
}
