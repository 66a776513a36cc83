namespace LVCluster.Analysis;

/// <summary>The pictures of one point's snapshots, a PNG for each step. In one dimension a single picture holds them all.</summary>
internal sealed record Film(string Title, IReadOnlyList<int> Steps, IReadOnlyList<byte[]> Frames, IReadOnlyList<Category> Categories)
{
    /// <summary>Whether it must keep its proportions, as a plane must and a line against time need not.</summary>
    public bool IsToScale { get; init; }

    /// <summary>Where colours are amounts.</summary>
    public ColourBar? Bar { get; init; }
}

/// <param name="Colours">At even intervals from the least amount to the most.</param>
internal sealed record ColourBar(string Title, double Least, double Most, IReadOnlyList<string> Colours);

/// <summary>What the report shows when a point is clicked.</summary>
internal sealed record Details(List<Figure> Figures, List<Film> Films);

/// <summary>Draws every recording of a sweep, for as many points as a page can hold.</summary>
internal sealed class Gallery
{
    public Gallery(ResultFolder folder, MapData map, MeanTables means, FigureFiles files)
    {
        (Folder, Map, Means, Files) = (folder, map, means, files);
        var stored = map.MiddleLine.Where(cell => map.Stored[cell] > 0).ToList();
        if (stored.Count == 0) stored = [.. Enumerable.Range(0, map.CellCount).Where(cell => map.Stored[cell] > 0)];
        var coexistence = map[ThresholdRequest.Coexistence].Values;
        var living = stored.Where(cell => coexistence[cell] == 1).ToList();
        Featured = living.Count > 0 ? living[living.Count / 2] : stored.Count > 0 ? stored[stored.Count / 2] : 0;
        if (stored.Count == 0) return;

        foreach (var request in map.Sweep.Settings.Recordings)
        {
            var kind = request.Recording.Chart(map.Sweep.Model).Kind;
            if (kind == ChartKind.Traits) new TraitFigures(this, request).Draw();
            if (kind == ChartKind.Lattice) SnapshotPictures.Draw(this, request);
            else if (kind == ChartKind.Sizes) new ClusterFigures(this, request).Draw();
            else if (kind == ChartKind.Profile) new ProfileFigures(this, request).Draw();
            else if (kind == ChartKind.Structure) new StructureFigures(this, request).Draw();
            else new ChartFigures(this, request).Draw();
            if (kind == ChartKind.Decay) new DecayFigures(this, request).Draw();
        }
    }

    public ResultFolder Folder { get; }

    public MapData Map { get; }

    public MeanTables Means { get; }

    public FigureFiles Files { get; }

    /// <summary>The cell that the files in figures/ show: one in the middle of the sweep, where every species lives if there is one.</summary>
    public int Featured { get; }

    public SortedDictionary<int, Details> Details { get; } = [];

    public List<string> Remarks { get; } = [];

    public Details DetailsOf(int cell) => Details.TryGetValue(cell, out var details) ? details : Details[cell] = new Details([], []);

    /// <summary>Every cell if so many are allowed; otherwise the featured one, some of its line, and others spread over the grid.</summary>
    public List<int> Choose(long most)
    {
        if (Map.CellCount <= most) return [.. Enumerable.Range(0, Map.CellCount).OrderBy(cell => cell != Featured)];
        var line = Map.MiddleLine.Spread(Map.Axes.Count == 1 ? most - 1 : (most - 1) / 2);
        var others = Enumerable.Range(0, Map.CellCount).OrderBy(cell => StableHash.Mix((ulong)cell));
        return [.. line.Prepend(Featured).Concat(others).Distinct().Take((int)Math.Max(1, most))];
    }

    /// <summary>The most rows that a run has, as far as the ends of the grid and the featured cell tell.</summary>
    public long MostRows(RecordingRequest request) =>
        new[] { 0, Map.CellCount - 1, Featured }.Max(cell => request.Recording.Rows(new Run(Map.Sweep.Settings, Map.PointOf(cell), 0), request));

    /// <summary>Says whose rows a figure shows.</summary>
    public string Caption(RecordingRequest request, int cell, int skippedAxes = 0, bool hasErrors = true) => Words.Join(
        Map.PlaceOf(cell, skippedAxes),
        Words.Conditions(Map.Sweep),
        request.Recording.IsAveragedInTime(request) ? $"averaged over the chosen steps after step {Map.Sweep.Settings.Discard}" : "",
        Map.Sweep.Model.IsDeterministic ? "" : !request.MeanOnly ? "replica 0"
            : Means.HasSurplus(request.Recording) ? $"mean over more replicas than this sweep has{(hasErrors ? ", with its standard error" : "")}"
            : $"mean over replicas{(hasErrors ? " with its standard error" : "")}");
}
