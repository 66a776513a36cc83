using System.Diagnostics;
using LVCluster.Cluster;
using LVCluster.Models;
using LVCluster.Results;
using LVCluster.Sweeps;

namespace LVCluster.Runner;

/// <summary>What a sweep's grid will take: the models' estimates for its shards, corrected by running a few of them here.</summary>
/// <param name="Seconds">On one core of this machine.</param>
/// <param name="BytesPerThread">Of the largest shard.</param>
/// <param name="ResultBytes">Of the largest result.</param>
internal sealed record Forecast(double Seconds, long BytesPerThread, long CheckpointBytes, long ResultBytes)
{
    /// <summary>The runtime, Akka, the figures being drawn, and what the collector has not yet given back.</summary>
    private const long ProcessBytes = 400_000_000;

    /// <summary>A result's bytes in a worker's copy, the head's buffer and its cells; and of one point, as sums, which are seven times as wide.</summary>
    private const int CopiesOfResults = 3, CopiesAsSums = 16;

    /// <summary>The analysis holds some columns of every run and point.</summary>
    private const int BytesPerRun = 200, BytesPerPoint = 400;

    private const int MostPoints = 8192, Trials = 18, SmallestTrialSize = 32, FewBundles = 8;
    private const double TrialSeconds = 0.25;

    /// <param name="memoryBytes">What a trial may use.</param>
    /// <param name="warn">Told of trials that fail.</param>
    public static Forecast Of(Sweep sweep, long memoryBytes, Action<string> warn)
    {
        var (sample, shards) = SampleOf(sweep);
        var batches = shards.SelectMany(shard => shard.Batches).ToList();
        var estimated = batches.Sum(batch => batch.Seconds);

        // Trials sit at equal distances along the estimated cost, so each stands for an equal share of it.
        var (trials, passed) = (new List<Batch>(), 0.0);
        foreach (var batch in batches)
            for (passed += batch.Seconds; trials.Count < Trials && (trials.Count + 0.5) * estimated <= passed * Trials;) trials.Add(batch);
        var correction = trials.CountBy(batch => batch)
            .Sum(trial => trial.Value * Slowness(sweep.Settings, trial.Key, trial.Value * TrialSeconds, memoryBytes, warn)) / trials.Count;
        return new Forecast(correction * estimated * sweep.Runs / sample.Runs, shards.Max(shard => shard.Bytes), CheckpointBytesOf(shards),
            batches.Max(batch => batch.ResultBytes * batch.Replicas));
    }

    /// <summary>Of a process that is the head and has these threads.</summary>
    public long PeakBytes(Sweep sweep, int threads, Allocation own, ClusterSettings settings)
    {
        var engines = Math.Min(threads * BytesPerThread, Math.Max(BytesPerThread, own.MemoryBytes));
        var recorded = sweep.Settings.Recordings.Count == 0 ? [0] : sweep.Grid.Sample(MostPoints).Select(point => Batch.Of(sweep.Settings, [point], 0, 1).ResultBytes).ToList();
        var waiting = CopiesOfResults * (long)Math.Min(recorded.Average() * sweep.Runs, settings.HeadBufferBytes + ResultBytes);
        var sums = sweep.Settings.Recordings.Any(request => request.MeanOnly) ? CopiesAsSums * recorded.Max() * Pools.CountOf(sweep.Settings) : 0;
        return ProcessBytes + engines + waiting + sums + sweep.Runs * BytesPerRun + sweep.Grid.Count * BytesPerPoint;
    }

    /// <summary>Makes no trial runs.</summary>
    public static long CheckpointBytesOf(Sweep sweep) => CheckpointBytesOf(SampleOf(sweep).Shards);

    private static long CheckpointBytesOf(List<Shard> shards) => shards.Max(shard => shard.CheckpointBytes);

    private static (Sweep Sample, List<Shard> Shards) SampleOf(Sweep sweep)
    {
        var grid = sweep.Grid.Count <= MostPoints
            ? sweep.Grid
            : new Grid(sweep.Grid.Origin,
            [new Axis(sweep.Model.Coordinates, [.. sweep.Grid.Sample(MostPoints).Distinct().Select(point => point.Values.ToArray())])]);

        // A last bundle that is not full costs as much as a full one, which matters only where there are few.
        var bundle = sweep.Settings.BundleReplicas;
        var replicas = !sweep.Settings.IsBundled || sweep.Replicas > FewBundles * bundle ? bundle : sweep.Replicas;
        var sample = sweep with { Grid = grid, Replicas = replicas };
        return (sample, [.. new ShardPlanner(Extent.Of(sample), _ => false, longestSeconds: 1).Shards()]);
    }

    /// <summary>Measured time over estimated time.</summary>
    private static double Slowness(RunSettings settings, Batch batch, double budget, long memoryBytes, Action<string> warn)
    {
        // The first steps of a run are no guide to the rest, so a whole run on a smaller lattice is the better trial.
        while (batch.Seconds > budget && Shrunk(settings.Model, batch) is { } points)
        {
            var smaller = new Run(settings, points[0], 0);
            var suited = settings.Recordings.Where(request => request.Recording.Check(smaller, request) is null);
            settings = settings with { Recordings = [.. suited] };
            batch = Batch.Of(settings, points, 0, batch.Replicas);
        }

        if (batch.Engine.Bytes + batch.ResultBytes > memoryBytes) return 1;
        Measure(settings, batch, budget / 4, warn); // compiles the engine
        return Measure(settings, batch, budget, warn) / Math.Max(batch.Seconds, double.Epsilon);
    }

    private static List<ParameterSet>? Shrunk(Model model, Batch batch)
    {
        var size = LatticeShape.SizeParameter.Name;
        if (model is not ILatticeModel || !model.Parameters.Any(parameter => parameter.Name == size)
            || batch.Points.Any(point => point.Number(size) <= SmallestTrialSize)) return null;
        var points = batch.Points.Select(point => point.With(size, Math.Max(SmallestTrialSize, Math.Floor(point.Number(size) * 0.75)))).ToList();
        return points.All(point => model.Check(point) is null) && model.Estimate(points).Seconds < 0.9 * batch.Seconds ? points : null;
    }

    /// <summary>Seconds for one engine of a batch, from as many engines, or as much of one, as fit the time.</summary>
    private static double Measure(RunSettings settings, Batch batch, double budget, Action<string> warn)
    {
        var engines = (int)Math.Clamp((64 << 20) / (batch.ResultBytes * batch.Replicas), 1, 1000);
        Batch[] repeated = batch.IsBundled
            ? [.. Enumerable.Range(0, engines).Select(bundle => batch with { FirstReplica = bundle * settings.BundleReplicas })]
            : [batch with { Replicas = engines }];
        using var execution = new ShardExecution(new Shard(settings, repeated), warn);
        var (watch, cpuAtStart) = (Stopwatch.StartNew(), Environment.CpuUsage.TotalTime);
        execution.Advance();
        var (setUp, doneAfterSetUp) = (watch.Elapsed.TotalSeconds, execution.RunsDone);
        var (finished, finishedAt) = (execution.Outcomes.Count, setUp);
        while (!execution.IsFinished && watch.Elapsed.TotalSeconds < setUp + (finished == 0 ? 2 * budget : budget / 2))
        {
            execution.Advance();
            if (execution.Outcomes.Count > finished) (finished, finishedAt) = (execution.Outcomes.Count, watch.Elapsed.TotalSeconds);
        }

        if (execution.Outcomes.FirstOrDefault(outcome => outcome.Error is not null) is { } failed)
            warn($"Warning: a trial run failed, so the time may be wrong. {failed.Error}");

        // On a busy login node, the time spent waiting for a core says nothing about the sweep.
        var elapsed = watch.Elapsed.TotalSeconds;
        var shareOfCore = Math.Clamp((Environment.CpuUsage.TotalTime - cpuAtStart).TotalSeconds / elapsed, 0.01, 1);
        var lanes = batch.Lanes;
        if (finished > 0) return shareOfCore * lanes * finishedAt / finished;
        return execution.RunsDone > doneAfterSetUp ? shareOfCore * (setUp + lanes * (elapsed - setUp) / (execution.RunsDone - doneAfterSetUp)) : batch.Seconds;
    }
}
