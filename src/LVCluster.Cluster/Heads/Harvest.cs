using LVCluster.Models;
using LVCluster.Results;
using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>Finished shards that are written together.</summary>
internal sealed class Sheaf
{
    public List<FinishedRun> Runs { get; } = [];

    public List<ShardTiming> Timings { get; } = [];

    /// <summary>Duplicates included, since their senders wait for a commit too.</summary>
    public int Results { get; set; }

    public long Bytes { get; set; }

    /// <summary>Of the last result in it.</summary>
    public long Receipt { get; set; }

    public TimeSpan OpenedAt { get; set; }
}

/// <summary>What has become of each run since the head started: entered once and on its way to disk, failed, or still open.</summary>
internal sealed class Harvest(Ledger ledger)
{
    private const int DescribedFailures = 100;

    /// <summary>What a run weighs in memory besides its cells.</summary>
    private const int BytesPerRun = 300;

    private readonly HashSet<RunId> failed = [];
    private readonly Dictionary<RunId, RunFailure> described = [];
    private long lastReceipt;

    public Ledger Ledger { get; } = ledger;

    /// <summary>Gathers results until it is taken to be written.</summary>
    public Sheaf Open { get; private set; } = new();

    /// <summary>Runs that were new to the ledger.</summary>
    public long Entered { get; private set; }

    public int FailedRuns => failed.Count;

    public IReadOnlyList<RunFailure> Failures => [.. described.Values];

    public bool IsFinished(RunId run) => Ledger.IsDone(run) || (failed.Count > 0 && failed.Contains(run));

    /// <summary>Enters a shard's runs, dropping those that are in the ledger already.</summary>
    /// <returns>A receipt, and how many runs were new.</returns>
    public (long Receipt, int Runs) Enter(ShardResult result, string worker, long bytes, TimeSpan now)
    {
        var before = Open.Runs.Count;
        foreach (var ((id, point), outcome) in result.Shard.Runs.Zip(result.Outcomes))
        {
            if (outcome.Result is null) Fail(id, point, outcome.Error!);
            else if (Ledger.Add(id) is not 0 and var tables)
            {
                Open.Runs.Add(new FinishedRun(id, point, outcome.Result, tables));
                if (failed.Remove(id)) described.Remove(id);
            }
        }

        var runs = Open.Runs.Count - before;
        if (Open.Results++ == 0) Open.OpenedAt = now;
        if (runs > 0) Open.Timings.Add(new ShardTiming(result.Shard.Id, worker, DateTime.UtcNow, runs, result.Seconds));
        Open.Bytes += runs == 0 ? 0 : bytes + (long)runs * BytesPerRun;
        Entered += runs;
        return (Open.Receipt = ++lastReceipt, runs);
    }

    public void Fail(RunId id, ParameterSet point, string error)
    {
        if (!Ledger.IsDone(id) && failed.Add(id) && described.Count < DescribedFailures)
            described[id] = new RunFailure(id.ToString(), point.ToString(), id.Replica, error);
    }

    public Sheaf Take()
    {
        var full = Open;
        Open = new Sheaf();
        return full;
    }
}
