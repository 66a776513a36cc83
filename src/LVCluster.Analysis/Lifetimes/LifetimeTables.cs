namespace LVCluster.Analysis;

/// <summary>The distributions of extinction and decay times, for each point and species with at least one that was seen to its end.</summary>
internal static class LifetimeTables
{
    public const string Summaries = "lifetimes", Curves = "lifetime_curves";

    private delegate void AddRows(TableBuilder rows, ParameterSet point, int species, int kind, SurvivalCurve curve);

    private static readonly Column Kind = Column.Label(
        "kind", "`extinction`: the step at which the species died out; `decay`: the time constant of its density", ["extinction", "decay"]);

    public static IReadOnlyList<Column> SummaryColumns(Model model) => ColumnNames.Unique(
    [
        Schemas.PointId,
        .. model.Coordinates.Select(parameter => parameter.Column),
        Species(model),
        Kind,
        Column.Integer("runs", "Runs that have such a time, censored or not"),
        Column.Integer("censored", "Those that ended first"),
        Column.Real("lower_quartile", "Kaplan–Meier estimate; null if it lies beyond the end of the runs", "steps"),
        Column.Real("median", "The same for the median", "steps"),
        Column.Real("median_low", "Lower end of its 95% interval; null for a single bundle", "steps"),
        Column.Real("median_high", "Upper end of that interval", "steps"),
        Column.Real("upper_quartile", "The same for the upper quartile", "steps"),
    ]);

    public static IReadOnlyList<Column> CurveColumns(Model model) =>
    [
        Schemas.PointId,
        Species(model),
        Kind,
        Column.Real("time", "A time that some run has", "steps"),
        Column.Integer("at_risk", "Runs neither ended nor censored before it"),
        Column.Integer("ended", "Runs with exactly this time"),
        Column.Real("remaining", "Kaplan–Meier estimate of the fraction with a longer time", "fraction"),
        Column.Real("remaining_low", "Lower end of its 95% interval", "fraction"),
        Column.Real("remaining_high", "Upper end of that interval", "fraction"),
    ];

    public static void Write(ResultFolder folder, Extent extent, RunIndex runs)
    {
        var model = extent.Sweep.Model;
        Write(Summaries, SummaryColumns(model), (rows, point, species, kind, curve) =>
        {
            var median = curve.Median;
            rows.Add(RunId.PointId(model, point)).Add(point.Values).Add(species, kind, curve.Runs, curve.Censored)
                .Add(curve.Quantile(0.25), median.Value, median.Low, median.High, curve.Quantile(0.75));
        });
        Write(Curves, CurveColumns(model), (rows, point, species, kind, curve) =>
        {
            var id = RunId.PointId(model, point);
            foreach (var (time, atRisk, ended, remaining) in curve.Steps)
                rows.Add(id).Add(species, kind, time, atRisk, ended, remaining.Value, remaining.Low, remaining.High);
        });

        void Write(string name, IReadOnlyList<Column> columns, AddRows add) =>
            folder.WriteTable(name, columns, Rows(extent, runs, new TableBuilder(columns), add));
    }

    private static Column Species(Model model) => Column.Label("species", "Whose times these are", RunSummary.Followed(model));

    private static IEnumerable<Table> Rows(Extent extent, RunIndex runs, TableBuilder rows, AddRows add)
    {
        var (model, followed, kinds) = (extent.Sweep.Model, RunSummary.Followed(extent.Sweep.Model), Enum.GetValues<LifetimeKind>());
        foreach (var point in runs.Read(extent.Points.Select(new FairSample(extent.Sweep, runs).Of), SpeciesSummary.Sources(model)))
        {
            for (var species = 0; species < followed.Count; species++)
            {
                foreach (var kind in kinds)
                {
                    if (!Lifetime.IsDefined(model, species, kind)) continue;
                    var lifetimes = Lifetime.Of(point, species, kind, extent.Sweep.Settings.Discard);
                    if (lifetimes.Exists(lifetime => lifetime is { IsCensored: false }))
                        add(rows, point.Planned.Point, species, (int)kind, new SurvivalCurve(lifetimes, Resampler.For(extent.Sweep.Settings)));
                }
            }
            if (rows.IsFull) yield return rows.Build();
        }
        yield return rows.Build();
    }
}
