namespace LVCluster.Analysis;

/// <summary>One species or step measure in one run: when it died out, and its density over the steps after discard.</summary>
/// <param name="ExtinctAt">NaN if it survives.</param>
internal readonly record struct SpeciesSummary(double ExtinctAt, double Mean, double Min, double Max, double Final)
{
    private static readonly string[] Statistics = ["extinct_at", "mean", "min", "max", "final"];

    /// <summary>Its place among the runs of its point.</summary>
    public int Replica { get; init; }

    public bool Survives => double.IsNaN(ExtinctAt);

    /// <summary>The columns of `runs` that <see cref="Of"/> reads, which must come first among those of the runs.</summary>
    public static IReadOnlyList<Column> Sources(Model model)
    {
        var columns = RunSummary.Columns(model).ToDictionary(column => column.Name);
        return [.. RunSummary.Followed(model).SelectMany(species => Statistics.Select(statistic => columns[$"{species}_{statistic}"]))];
    }

    /// <param name="species">A position in <see cref="RunSummary.Followed"/>.</param>
    public static List<SpeciesSummary> Of(PointRuns runs, int species)
    {
        var summaries = new List<SpeciesSummary>(runs.Count);
        for (var run = 0; run < runs.Count; run++)
        {
            summaries.Add(new SpeciesSummary(Cell(0), Cell(1), Cell(2), Cell(3), Cell(4)) { Replica = run });

            double Cell(int statistic) => runs.Columns[species * Statistics.Length + statistic].Span[run];
        }
        return summaries;
    }

    /// <summary>A bit for each species that one run leaves.</summary>
    public static int SurvivorsOf(PointRuns runs, int run, int speciesCount) =>
        Enumerable.Range(0, speciesCount).Sum(species => double.IsNaN(runs.Columns[species * Statistics.Length].Span[run]) ? 1 << species : 0);
}
