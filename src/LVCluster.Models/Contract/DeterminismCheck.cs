namespace LVCluster.Models;

/// <summary>The test that every model must pass: a run's numbers depend on nothing but the run.</summary>
public static class DeterminismCheck
{
    /// <summary>
    /// Runs the points plainly, then together and alone at each vector width, on several threads, with and without
    /// recordings, and through checkpoints. Use a few small, short points.
    /// </summary>
    /// <exception cref="InvalidOperationException">Two ways of running gave different numbers; the message says which.</exception>
    public static void Verify(Model model, params IReadOnlyList<ParameterSet> points)
    {
        ArgumentOutOfRangeException.ThrowIfZero(points.Count);
        var bare = new RunSettings(model) { Seed = 7, Discard = points.Min(point => point[Model.Steps]) / 3 };
        var offered = model.Recordings.Select(recording => new RecordingRequest(recording));
        var suitable = offered.Where(request => points.All(point => request.Recording.Check(new Run(bare, point, 0), request) is null));
        Verify(bare with { Recordings = [.. suitable] }, points);
    }

    /// <param name="replicas">How many to run from <paramref name="replica"/> on. Bundled ones share engines.</param>
    internal static void Verify(RunSettings settings, IReadOnlyList<ParameterSet> points, int replica = 1, int replicas = 1)
    {
        var runs = Enumerable.Range(replica, replicas).SelectMany(each => points.Select(point => new Run(settings, point, each))).ToList();
        var plain = runs.ToDictionary(run => run, BatchExecution.CompletePlain);
        var batches = runs
            .GroupBy(run => (Group: settings.LaneGroupOf(run.Point), Stream: run.Replica / settings.BundleReplicas))
            .SelectMany(sharing => sharing.Chunk(sharing.Key.Group.Lanes));

        var unrecorded = settings with { Recordings = [] };
        foreach (var batch in batches)
        {
            foreach (var width in VectorWidths.Supported) Compare(batch, BatchExecution.Complete(batch, width), $"on the {width} engine");
            Compare(batch, BatchExecution.Complete([.. batch.Select(run => new Run(unrecorded, run.Point, run.Replica))]), "without recordings");
            Compare(batch, CompleteThroughCheckpoints(batch), "when resumed from checkpoints; check that Transfer passes everything that changes");
        }

        var alone = runs.AsParallel().AsOrdered().Select(run => BatchExecution.Complete([run])[0]).ToList();
        Compare(runs, alone, "alone on a thread; check for static or shared state");

        void Compare(IReadOnlyList<Run> batch, IReadOnlyList<RunResult> results, string way)
        {
            foreach (var (run, result) in batch.Zip(results))
            {
                if (FirstDifference(settings, plain[run], result) is { } difference)
                    throw new InvalidOperationException($"{settings.Model.Name} gives another {difference} {way}. Point: {run}.");
            }
        }
    }

    /// <summary>Moves to a fresh engine of another width after slices 1, 2, 3, 5, 8 and so on.</summary>
    private static IReadOnlyList<RunResult> CompleteThroughCheckpoints(IReadOnlyList<Run> runs)
    {
        var widths = VectorWidths.Supported;
        using var checkpoint = new MemoryStream();
        for (int leg = 0, slices = 0; ; leg++)
        {
            using var batch = new BatchExecution(runs, widths[leg % widths.Count]);
            checkpoint.Position = 0;
            if (leg > 0) batch.Transfer(StateArchive.Restoring(checkpoint));
            for (var pause = slices + 1 + slices / 2; slices < pause && !batch.IsFinished; slices++) batch.Advance();
            if (batch.IsFinished) return batch.Results;
            checkpoint.SetLength(0);
            batch.Transfer(StateArchive.Saving(checkpoint));
        }
    }

    private static string? FirstDifference(RunSettings settings, RunResult expected, RunResult actual)
    {
        var same = expected.Summary.AsSpan().CommonPrefixLength(actual.Summary, EqualityComparer<double>.Default);
        if (same < expected.Summary.Length)
            return $"{RunSummary.Columns(settings.Model)[same].Name} ({actual.Summary[same]:R} for {expected.Summary[same]:R})";
        return actual.Recordings.Index()
            .Where(table => !table.Item.AsSpan().SequenceEqual(expected.Recordings[table.Index]))
            .Select(table => $"{settings.Recordings[table.Index].Recording.Name} table")
            .FirstOrDefault();
    }
}
