namespace LVCluster.Analysis;

/// <summary>`points.parquet`: a row for each point of the grid in its order, then for those that refinement added.</summary>
internal static class PointsTable
{
    public const string Name = "points";

    public static IReadOnlyList<Column> Columns(Model model) => Columns(model, Quantity.Of(model), NumberQuantities.Of(model, model.Recordings));

    /// <param name="ofRuns">The quantities that come from `runs`.</param>
    public static IReadOnlyList<Column> Columns(Model model, IEnumerable<Quantity> ofRuns, IEnumerable<Quantity> recorded) => ColumnNames.Unique(
    [
        Schemas.PointId,
        .. model.Coordinates.Select(parameter => parameter.Column),
        Column.Integer("replicas", "Runs that this row rests on: all that are stored, or in an unfinished sweep a fair sample of them"),
        Column.Integer("planned_replicas", "Runs that the sweep asks of it, refinement included"),
        .. ofRuns.SelectMany(quantity => quantity.Columns),
        .. Fading.Columns(model),
        .. Schemas.SweepSettings,
        .. recorded.SelectMany(quantity => quantity.Columns),
    ]);

    /// <returns>The same numbers, as far as figures need them.</returns>
    public static MapData Write(ResultFolder folder, Extent extent, RunIndex runs, RecordedNumbers numbers)
    {
        var map = new MapData(extent.Sweep);
        var columns = Columns(extent.Sweep.Model, map.OfRuns, map.Recorded);
        var names = extent.Sweep.Model.Coordinates.Zip(columns.Skip(1)).ToDictionary(pair => pair.First, pair => pair.Second.Name);
        var metadata = new Dictionary<string, string> { [MetadataKeys.Axes] = GridLayout.Of(extent.Sweep.Grid, parameter => names[parameter]).ToJsonString() };
        folder.WriteTable(Name, columns, Rows(extent, runs, numbers, new TableBuilder(columns), map), metadata);
        return map;
    }

    private static IEnumerable<Table> Rows(Extent extent, RunIndex runs, RecordedNumbers numbers, TableBuilder rows, MapData map)
    {
        var (model, quantities) = (extent.Sweep.Model, map.OfRuns);
        var sources = SpeciesSummary.Sources(model).Concat(quantities.SelectMany(quantity => quantity.Sources)).DistinctBy(column => column.Name).ToList();
        int[][] sourcesOf = [.. quantities.Select(quantity => quantity.Sources.Select(own => sources.FindIndex(column => column.Name == own.Name)).ToArray())];
        var estimates = new Estimate[map.Layers.Count];
        var settings = Schemas.CellsOf(extent.Sweep.Settings);
        long index = 0;
        var counted = runs.Read(extent.Points.Select(new FairSample(extent.Sweep, runs).Of), sources);
        foreach (var (planned, point, recorded) in extent.Points.Zip(counted, numbers.Read(extent, runs)))
        {
            rows.Add(RunId.PointId(model, planned.Point)).Add(planned.Point.Values).Add(point.Count, planned.Replicas);
            for (var i = 0; i < quantities.Count; i++) estimates[i] = quantities[i].Summarise(point.With(sourcesOf[i]), extent.Sweep.Settings, rows);
            var fading = AddFading(point, extent.Sweep.Settings, rows);
            rows.Add(settings);
            for (var i = 0; i < recorded.Length; i++) estimates[quantities.Count + i] = map.Recorded[i].Summarise(recorded[i], rows);
            map.Add(index++, planned, point.Count == planned.Replicas ? point.Count : runs.Find(planned).Count, estimates, fading);
            if (rows.IsFull) yield return rows.Build();
        }
        yield return rows.Build();
    }

    /// <returns>A bit for each species that is fading.</returns>
    private static int AddFading(PointRuns point, RunSettings settings, TableBuilder row)
    {
        var fading = 0;
        for (var species = 0; species < settings.Model.Species.Count; species++)
        {
            var isFading = Fading.Of(point, species, settings);
            row.Add(isFading switch { null => double.NaN, true => 1, false => 0 });
            if (isFading == true) fading |= 1 << species;
        }
        return fading;
    }
}
