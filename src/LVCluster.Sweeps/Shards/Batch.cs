namespace LVCluster.Sweeps;

/// <summary>
/// Points that share an engine, for some replicas one after another. Bundled replicas share that engine too, so they
/// are of one bundle and fit its lanes.
/// </summary>
internal sealed record Batch(IReadOnlyList<ParameterSet> Points, int FirstReplica, int Replicas)
{
    /// <summary>Of one engine.</summary>
    public required Footprint Engine { get; init; }

    /// <summary>Of the results of one replica.</summary>
    public required long ResultBytes { get; init; }

    public required bool IsBundled { get; init; }

    public int Runs => Points.Count * Replicas;

    /// <summary>The runs that one engine makes side by side.</summary>
    public int Lanes => IsBundled ? Runs : Points.Count;

    public double Seconds => Engine.Seconds * (Runs / Lanes);

    public static Batch Of(RunSettings settings, IReadOnlyList<ParameterSet> points, int firstReplica, int replicas)
    {
        if (points[0].Errand is { } errand)
            return new(points, firstReplica, replicas) { Engine = errand.Estimate(settings.Model, points[0]), ResultBytes = Bundle.WideReplicas * sizeof(double), IsBundled = false };

        var replicasAtOnce = settings.IsBundled ? replicas : 1;
        var engine = settings.IsBundled
            ? ((LaneModel)settings.Model).Estimate(new Load(points, replicas, IsBundled: true) { IsWide = settings.IsWide })
            : settings.Model.Estimate(points);
        // Times are compared by their ratios, which a plug-in's estimate of zero would spoil.
        if (!double.IsFinite(engine.Seconds) || engine.Seconds <= 0) engine = engine with { Seconds = 1e-9 * points.Count };
        long cells = points.Count * RunSummary.Width(settings.Model), working = 0;
        double recordingSeconds = 0;
        foreach (var request in settings.Recordings)
        {
            var width = request.Recording.Keys(settings.Model).Count + request.Recording.Values(settings.Model).Count;
            foreach (var run in points.Select(point => new Run(settings, point, firstReplica)))
            {
                cells += request.Recording.Rows(run, request) * (width + PackedBytes.CellsFor(request.Recording.BytesInARow(run)));
                working += request.Recording.WorkingBytes(run, request);
                recordingSeconds += request.Recording.Seconds(run, request);
            }
        }
        return new Batch(points, firstReplica, replicas)
        {
            Engine = new Footprint(engine.Seconds + recordingSeconds * replicasAtOnce, engine.Bytes + working * replicasAtOnce),
            ResultBytes = cells * sizeof(double),
            IsBundled = settings.IsBundled,
        };
    }

    /// <summary>Positions count through the points of one replica, then those of the next.</summary>
    public Run RunAt(RunSettings settings, int position) =>
        new(settings, Points[position % Points.Count], FirstReplica + position / Points.Count);

    /// <summary>The same points for other replicas.</summary>
    public Batch ForReplicas(RunSettings settings, int first, int count) =>
        IsBundled && count != Replicas ? Of(settings, Points, first, count) : this with { FirstReplica = first, Replicas = count };

    /// <summary>Its runs from one position up to another, as whole replicas and at most two parts of one.</summary>
    public IEnumerable<Batch> Slice(RunSettings settings, int start, int end)
    {
        while (start < end)
        {
            var (replica, lane) = Math.DivRem(start, Points.Count);
            var wholeReplicas = lane == 0 ? (end - start) / Points.Count : 0;
            var piece = wholeReplicas > 0
                ? ForReplicas(settings, FirstReplica + replica, wholeReplicas)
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
