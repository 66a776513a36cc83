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

    /// <summary>Two batches with half of the points each.</summary>
    public (Batch First, Batch Second) HalveLanes(RunSettings settings) => (
        Of(settings, [.. Points.Take(Points.Count / 2)], FirstReplica, Replicas),
        Of(settings, [.. Points.Skip(Points.Count / 2)], FirstReplica, Replicas));
}
