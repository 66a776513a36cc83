namespace LVCluster.Models;

/// <param name="Summary">A cell for each of <see cref="RunSummary.Columns"/>.</param>
/// <param name="Recordings">For each of <see cref="RunSettings.Recordings"/>, its rows one after another.</param>
internal sealed record RunResult(double[] Summary, double[][] Recordings);

/// <summary>The measured columns of `runs`: statistics of each species and each step measure, the outcome, then the model's own measures.</summary>
internal static class RunSummary
{
    private const int CellsPerSpecies = 6;

    public static int Width(Model model) =>
        CellsPerSpecies * model.Species.Count + MeasureStatistics.Cells * model.StepMeasures.Count + 1 + model.Measures.Count;

    /// <summary>What is followed step by step and can die out: the species, then the step measures.</summary>
    public static IReadOnlyList<string> Followed(Model model) => [.. model.Species, .. model.StepMeasures];

    public static IReadOnlyList<Column> Columns(Model model) =>
    [
        .. model.Species.SelectMany(species => new[]
        {
            Column.Real($"{species}_mean", $"Mean density of {species} over the steps after discard", "density"),
            Column.Real($"{species}_sd", "Standard deviation over the same steps, dividing by their number", "density"),
            Column.Real($"{species}_min", "Least density over the same steps", "density"),
            Column.Real($"{species}_max", "Greatest density over the same steps", "density"),
            Column.Real($"{species}_final", "Density after the last step", "density"),
            Column.Integer($"{species}_extinct_at", $"Step at which {species} died out; null if it survives", "steps"),
        }),
        .. model.StepMeasures.SelectMany(MeasureStatistics.Columns),
        Column.Label("outcome", "The surviving species joined by +, or none", Outcomes(model.Species)),
        .. model.Measures,
    ];

    /// <summary>Where these columns begin among those of a stored table, whose model may be unknown.</summary>
    public static int StartIn(List<string> columns)
    {
        // A parameter cannot have the name of a species' column, so the first whole set of those is the first species.
        bool BeginsSpecies(string name) => name.EndsWith("_mean", StringComparison.Ordinal) && columns.Contains($"{name[..^"_mean".Length]}_extinct_at");
        return columns.FindIndex(BeginsSpecies);
    }

    /// <summary>The position of a column in <see cref="RunResult.Summary"/>.</summary>
    public static int IndexOf(Model model, string column) => Columns(model).Index().First(entry => entry.Item.Name == column).Index;

    public static void Fill(Span<double> summary, Run run, ReadOnlySpan<DensityStatistics> statistics, ReadOnlySpan<MeasureStatistics> measures, RunState state)
    {
        var survivors = 0;
        for (var species = 0; species < statistics.Length; species++)
        {
            var measured = statistics[species];
            var survives = state.Survives(species) ?? measured.Final > 0;
            if (survives) survivors |= 1 << species;
            var deviation = Math.Sqrt(measured.SquaredDeviations / (run.Steps - run.Discard));
            var extinctAt = survives ? double.NaN : Math.Min(measured.AbsentSince, run.Steps);
            ReadOnlySpan<double> cells = [measured.Mean, deviation, measured.Min, measured.Max, measured.Final, extinctAt];
            cells.CopyTo(summary[(species * CellsPerSpecies)..]);
        }

        var firstMeasure = statistics.Length * CellsPerSpecies;
        for (var i = 0; i < measures.Length; i++) measures[i].Fill(summary[(firstMeasure + i * MeasureStatistics.Cells)..], run.Steps);

        var outcome = firstMeasure + measures.Length * MeasureStatistics.Cells;
        summary[outcome] = survivors;
        summary[(outcome + 1)..].Fill(double.NaN);
        state.Measure(summary[(outcome + 1)..]);
        foreach (var (index, column) in run.Model.Measures.Index()) column.RequireStorable(summary[outcome + 1 + index]);
    }

    /// <summary>Indexed by a bit for each surviving species.</summary>
    private static string[] Outcomes(IReadOnlyList<string> species) =>
        [.. Enumerable.Range(0, 1 << species.Count).Select(survivors =>
            survivors == 0 ? "none" : string.Join('+', species.Where((_, bit) => (survivors >> bit & 1) == 1)))];
}
