namespace LVCluster.Analysis;

/// <summary>
/// Which species of a run persist, judged from its `trend` long before a loser's last individual dies. If a density y follows
/// dy/dt = r y − a y², then 1/y is a straight line in time where r = 0, whatever a and the start. It bends upwards where the species
/// cannot grow when rare, and downwards where it can.
/// </summary>
internal static class Persistence
{
    /// <summary>The space keeps it apart from any column of a model.</summary>
    public const string SourceName = "who persists";

    /// <summary>A density that keeps this share from the first late group to the last has no trend whose bend could be told from noise.</summary>
    private const double Steady = 0.9;

    /// <summary>Not stored: <see cref="RunIndex"/> derives it. Its cells have a bit for each species, as those of `outcome` have.</summary>
    public static Column Source(Model model) =>
        Column.Label(SourceName, "The species that persist", RunSummary.Columns(model).First(column => column.Name == Quantity.Outcome).Labels!);

    /// <summary>From the mean densities over three equal, successive times.</summary>
    public static bool Persists(double first, double second, double third) =>
        third > 0 && (third >= Steady * first || 1 / third - 1 / second <= 1 / second - 1 / first);

    /// <summary>The cell of <see cref="Source"/> for every run whose trend is stored.</summary>
    public static IEnumerable<(RunId Run, int Species)> OfRuns(ResultFolder folder, RunSettings settings)
    {
        string[] names = ["step", .. settings.Model.Species];
        foreach (var input in Inventory.WithEarlier(folder, Part.DirectoryOf(new RecordingRequest(TrendRecording.Instance))).Inputs())
        {
            // A run's rows may go on in the next row group.
            var (run, rows) = (default(RunId), new List<double[]>());
            for (var group = 0; group < input.RowGroupCount; group++)
            {
                var table = input.RowGroup(group, names);
                var columns = Array.ConvertAll(names, table.Numbers);
                foreach (var (row, id) in input.RunIds(group).Index())
                {
                    if (rows.Count > 0 && id != run)
                    {
                        yield return (run, Judge(rows, settings.Discard));
                        rows.Clear();
                    }
                    run = id;
                    rows.Add(Array.ConvertAll(columns, cells => cells[row]));
                }
            }
            if (rows.Count > 0) yield return (run, Judge(rows, settings.Discard));
        }
    }

    /// <param name="rows">Each is a stretch's last step, and then its densities.</param>
    private static int Judge(List<double[]> rows, int discard)
    {
        var (steps, stretchLength) = (rows[^1][0], (rows[^1][0] - rows[0][0]) / (rows.Count - 1));
        var late = Math.Max(TrendRecording.LateGroups, TrendRecording.LateStretches((int)steps, discard, stretchLength));
        var groups = rows[^late..].Chunk(late / TrendRecording.LateGroups).ToList();
        var persisting = 0;
        for (var species = 0; species < rows[0].Length - 1; species++)
        {
            var means = groups.ConvertAll(group => group.Average(row => row[1 + species]));
            if (rows[^1][1 + species] > 0 && Persists(means[0], means[1], means[2])) persisting |= 1 << species;
        }
        return persisting;
    }
}
