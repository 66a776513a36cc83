using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Cluster.Tests;

/// <param name="SeesFolder">Whether it writes and reads its checkpoints itself.</param>
internal sealed record Machine(int Threads, long MemoryBytes, double Speed = 1, bool SeesFolder = true);

internal enum FaultKind { Kill, Terminate, Stall, KillHead, StopHead }

/// <param name="Victim">Counts among the workers that are alive at the time.</param>
/// <param name="Seconds">Until the victim is replaced or wakes; infinite for never.</param>
internal sealed record Fault(double At, FaultKind Kind, int Victim, double Seconds);

/// <summary>A sweep, the machines that come for it, and what befalls them.</summary>
internal sealed record Scenario(string Name, Sweep Sweep, IReadOnlyList<(double At, Machine Machine)> Joins)
{
    /// <summary>Shorter than the defaults, so that a run of minutes is a long one.</summary>
    public static readonly ClusterSettings ShortTimers = new("""
        lvcluster {
          lease-timeout = 10s, backup-after = 7s, checkpoint-every = 20s, stop-grace = 10s, commit-after-max = 10s, head-buffer = 512KiB
        }
        """);

    public ClusterSettings Config { get; init; } = ShortTimers;

    /// <summary>The head's own threads.</summary>
    public Machine Head { get; init; }

    public IReadOnlyList<Fault> Faults { get; init; } = [];

    /// <summary>For how long a frozen head sleeps on once it has been replaced.</summary>
    public double FreezeSeconds { get; init; }

    /// <summary>Runs that kill their worker, and at what share of their length.</summary>
    public IReadOnlyDictionary<RunId, double> Poison { get; init; } = new Dictionary<RunId, double>();

    public double MessageLoss { get; init; }

    /// <summary>What the disk takes to sync a part or a checkpoint.</summary>
    public double SyncSeconds { get; init; } = 0.01;

    public int CheckpointChunks { get; init; } = 1;

    /// <summary>One result in so many is larger than the head's buffer.</summary>
    public int LargeResultEvery { get; init; } = int.MaxValue;

    /// <summary>The time may be this many times the ideal, plus <see cref="Simulator.Allowance"/>.</summary>
    public double Factor { get; init; }

    public CostModel Model => (CostModel)Sweep.Model;

    public override string ToString() =>
        $"{Name}: {Sweep.Runs} runs of {Sweep.Grid[0][CostModel.Cost]:0} s in {Model}; {Joins.Count} workers; head {Head}; "
        + $"{Poison.Count} poisonous; loss {MessageLoss}; sync {SyncSeconds} s; {CheckpointChunks} chunks; "
        + $"a large result in {LargeResultEvery}";

    /// <param name="costs">Each point's time as a single run; all different.</param>
    public static Sweep SweepOf(CostModel model, IEnumerable<double> costs, int replicas) =>
        new(new RunSettings(model), new Grid(model.DefaultPoint, [Axis.Of(CostModel.Cost, costs)]), replicas);
}
