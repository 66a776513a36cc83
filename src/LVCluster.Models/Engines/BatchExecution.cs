namespace LVCluster.Models;

/// <summary>One engine with its observers: runs that may share lanes. It can pause between any two slices.</summary>
internal sealed class BatchExecution : IDisposable
{
    private readonly RunObserver[] observers;
    private readonly Engine engine;

    public BatchExecution(RunSettings settings, IReadOnlyList<ParameterSet> points, int replica, VectorWidth width)
        : this([.. points.Select(point => new Run(settings, point, replica))], width)
    {
    }

    public BatchExecution(IReadOnlyList<Run> runs, VectorWidth width)
    {
        var settings = runs[0].Settings;
        if (settings.Noise == Noise.Independent && runs.Count > 1)
            throw new ArgumentException("Points with independent noise cannot share an engine.", nameof(runs));
        if (runs.DistinctBy(run => run.Replica / settings.BundleReplicas).Count() > 1)
            throw new ArgumentException("Runs with different random streams cannot share an engine.", nameof(runs));
        observers = runs[0].Point.Errand is null ? [.. runs.Select(run => new RunObserver(run))] : [];
        engine = runs[0].Point.Errand?.Start(runs.Single(), width) ?? settings.Model.StartEngine(observers, width);
    }

    public bool IsFinished => engine is ErrandEngine errand ? errand.Cells is not null : Array.TrueForAll(observers, static observer => observer.IsFinished);

    /// <summary>Runs done so far, counting a run halfway through as a half.</summary>
    public double RunsDone => engine.RunsDone ?? observers.Sum(observer => observer.NextStep / (observer.Run.Steps + 1.0));

    public IReadOnlyList<RunResult> Results => engine is ErrandEngine errand ? [new RunResult(errand.Cells!, [])] : [.. observers.Select(observer => observer.Result)];

    /// <summary>Runs points to their end on the engine that sweeps use.</summary>
    public static IReadOnlyList<RunResult> Complete(
        RunSettings settings, IReadOnlyList<ParameterSet> points, int replica, VectorWidth? width = null) =>
        Complete([.. points.Select(point => new Run(settings, point, replica))], width);

    public static IReadOnlyList<RunResult> Complete(IReadOnlyList<Run> runs, VectorWidth? width = null)
    {
        using var batch = new BatchExecution(runs, width ?? VectorWidths.Best);
        while (!batch.IsFinished) batch.Advance();
        return batch.Results;
    }

    /// <summary>Runs every step of a run on the plain engine, settled or not: the numbers that all else must equal.</summary>
    public static RunResult CompletePlain(Run run)
    {
        var observer = new RunObserver(run);
        using var engine = new SimulationEngine(observer, run.Model.Start(run), stopsWhenSettled: false);
        while (!observer.IsFinished) engine.Advance();
        return observer.Result;
    }

    public void Advance() => engine.Advance();

    public void Transfer(StateArchive archive)
    {
        foreach (var observer in observers) observer.Transfer(archive);
        engine.Transfer(archive);
    }

    public void Dispose() => engine.Dispose();
}
