namespace LVCluster.Analysis;

/// <summary>One run's `lattices` or `snapshots` as an animated file, in the report's colours.</summary>
internal sealed class RunAnimation
{
    /// <summary>A small lattice is enlarged up to this many pixels, since a slide would blur it.</summary>
    private const int Side = 768;

    /// <summary>For the frames in memory, which are thinned to fit.</summary>
    private const int MostBytes = 1 << 30;

    private const int MostLines = 8192;

    private readonly SitePictures pictures;
    private readonly int zoom;

    /// <param name="run">Null for replica 0 of the grid's middle point.</param>
    public RunAnimation(Sweep sweep, ResultFolder folder, string table, RunId? run)
    {
        var (model, settings) = (sweep.Model, sweep.Settings);
        var request = settings.Recordings.FirstOrDefault(request => request.Recording.Name == table && request.Recording.Chart(model).Kind == ChartKind.Lattice)
            ?? throw new BadInputException($"--to: a picture needs the table lattices or snapshots of the folder's current sweep, not {table}. "
                + "Add record = [lattices] to the sweep and run it again, or end the name with .csv or .parquet.");
        var id = run ?? RunId.Of(settings, MiddleOf(sweep.Grid), 0);
        var point = Refinement.Plan(sweep, folder).Points.FirstOrDefault(planned => RunId.EnsembleOf(settings, planned.Point) == id.Ensemble).Point ?? throw Lacking();

        var views = new SiteViews(model, request, model.ReadingOf(((ILatticeModel)model).ShapeOf(point)).SharesSites);
        var layout = SiteLayout.Of(model.GeometryOf(point));
        var mostFrames = layout.IsLine ? MostLines : MostBytes / (layout.Slots * (1 + sizeof(float) * views.Amounts.Count));
        var frames = Inventory.Reading(folder, () =>
        {
            var gathered = new Frames(model, layout, views.Amounts, mostFrames);
            foreach (var block in RecordingReader.Runs(Inventory.WithEarlier(folder, table), [id])) gathered.Add(block);
            return gathered.All.Count > 0 ? gathered : throw Lacking();
        });
        pictures = new SitePictures(frames, frames.All, views.Occupants(frames.All));
        zoom = Math.Max(1, Side / Math.Max(layout.Width, layout.IsLine ? frames.All.Count : layout.Height));

        var (first, last, count) = (frames.All[0].Step, frames.All[^1].Step, frames.All.Count);
        var steps = count == 1 ? $"only step {last}, as {table} has no others; set {table}.every for more"
            : layout.IsLine ? $"one picture, with steps {first} to {last} downwards"
            : $"{count:N0} frames, steps {first} to {last}";
        Remarks =
        [
            $"{Words.Join($"Run {id}", Words.Place(point, sweep.Grid.Axes.SelectMany(axis => axis.Parameters)))}: {Words.Join(steps, pictures.Thinning, layout.Note)}."
                + (run is null && sweep.Runs > 1 ? " --run chooses another." : ""),
            .. pictures.Categories.Select(category => $"  {category.Colour}  {category.Name}"),
        ];

        BadInputException Lacking() => new($"{folder.Name} has no {table} of the run {id}. Give --run a run_id that the table has.");
    }

    /// <summary>What it shows, and what its colours mean.</summary>
    public IReadOnlyList<string> Remarks { get; }

    public void WriteGif(Stream stream) => Gif.Write(stream, pictures.Enlarged(zoom));

    public void WritePng(Stream stream) => stream.Write(Png.Animate([.. pictures.Enlarged(zoom).Select(Png.Encode)]));

    private static ParameterSet MiddleOf(Grid grid) => grid[grid.Axes.Aggregate(0L, (index, axis) => index * axis.Count + axis.Count / 2)];
}
