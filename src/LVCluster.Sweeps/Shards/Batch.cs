using LVCluster.Models;

namespace LVCluster.Sweeps;

/// <summary>Points that share an engine, for some replicas one after another.</summary>
internal sealed record Batch(IReadOnlyList<ParameterSet> Points, int FirstReplica, int Replicas)
{
    /// <summary>Of the engine for one replica.</summary>
    public required Footprint Engine { get; init; }

    /// <summary>Of the results of one replica.</summary>
    public required long ResultBytes { get; init; }

    public int Runs => Points.Count * Replicas;

    public double Seconds => Engine.Seconds * Replicas;

    public static Batch Of(RunSettings settings, IReadOnlyList<ParameterSet> points, int firstReplica, int replicas)
    {
        var engine = settings.Model.Estimate(points);
        // Times are compared by their ratios, which a plug-in's estimate of zero would spoil.
        if (!double.IsFinite(engine.Seconds) || engine.Seconds <= 0) engine = engine with { Seconds = 1e-9 * points.Count };
        long cells = points.Count * RunSummary.Width(settings.Model), working = 0;
        foreach (var request in settings.Recordings)
        {
            var width = request.Recording.Keys(settings.Model).Count + request.Recording.Values(settings.Model).Count;
            foreach (var run in points.Select(point => new Run(settings, point, firstReplica)))
            {
                cells += request.Recording.Rows(run, request) * width;
                working += request.Recording.WorkingBytes(run, request);
            }
        }
        return new Batch(points, firstReplica, replicas) { Engine = engine with { Bytes = engine.Bytes + working }, ResultBytes = cells * sizeof(double) };
    }

    /// <summary>Its runs from one position up to another, as whole replicas and at most two parts of one.</summary>
    public IEnumerable<Batch> Slice(RunSettings settings, int start, int end)
    {
        while (start < end)
        {
            var (replica, lane) = Math.DivRem(start, Points.Count);
            var wholeReplicas = lane == 0 ? (end - start) / Points.Count : 0;
            var piece = wholeReplicas > 0
                ? this with { FirstReplica = FirstReplica + replica, Replicas = wholeReplicas }
                : Of(settings, [.. Points.Skip(lane).Take(end - start)], FirstReplica + replica, 1);
            yield return piece;
            start += piece.Runs;
        }
    }

    /// <summary>Two batches with half of the points each.</summary>
    public (Batch First, Batch Second) HalveLanes(RunSettings settings) => (
        Of(settings, [.. Points.Take(Points.Count / 2)], FirstReplica, Replicas),
        Of(settings, [.. Points.Skip(Points.Count / 2)], FirstReplica, Replicas));
}
