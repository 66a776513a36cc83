namespace LVCluster.Analysis;

/// <summary>The distributions of extinction and decay times at a few points of the middle line.</summary>
internal static class LifetimeFigures
{
    private const int MostCurves = 6, MostCandidates = 64, MostSteps = 400;

    /// <summary>Times that span more than this ratio get a logarithmic axis, which starts a little before the first of them.</summary>
    private const double LeastLogSpan = 8, LogMargin = 1.5;

    public static IEnumerable<Figure> Of(MapData map, RunIndex runs)
    {
        var (sweep, cells) = (map.Sweep, map.MiddleLine.Spread(MostCandidates));
        var planned = cells.Select(cell => new PlannedPoint(map.PointOf(cell), map.Planned[cell]));
        var points = runs.Read(planned.Select(new FairSample(sweep, runs).Of), SpeciesSummary.Sources(sweep.Model)).ToList();
        foreach (var kind in Enum.GetValues<LifetimeKind>())
        {
            // The threshold's species or measure, or else the species that ends at the most points.
            var (species, curves) = RunSummary.Followed(sweep.Model).Index()
                .Where(entry => Lifetime.IsDefined(sweep.Model, entry.Index, kind))
                .Where(entry => sweep.Model.Species.Contains(entry.Item) || entry.Item == sweep.Threshold?.Of)
                .Select(entry => (Name: entry.Item, Curves: CurvesOf(entry.Index, kind)))
                .MaxBy(entry => (entry.Name == sweep.Threshold?.Of && entry.Curves.Count > 0, entry.Curves.Count));
            if (curves.Count > 0) yield return Draw(map, species, kind, curves.Spread(MostCurves), map.PlaceOf(cells[0], skippedAxes: 1));
        }

        List<(int Cell, SurvivalCurve Curve)> CurvesOf(int species, LifetimeKind kind)
        {
            var curves = points.Select(point => new SurvivalCurve(Lifetime.Of(point, species, kind, sweep.Settings.Discard), Resampler.For(sweep.Settings)));
            return [.. cells.Zip(curves).Where(entry => entry.Second.Steps.Count > 1)];
        }
    }

    private static Figure Draw(MapData map, string species, LifetimeKind kind, List<(int Cell, SurvivalCurve Curve)> curves, string place)
    {
        var (first, last) = (curves.Min(entry => entry.Curve.Steps[0].Time), curves.Max(entry => entry.Curve.LastTime));
        var isLog = first > 0 && last > LeastLogSpan * first;
        var start = isLog ? first / LogMargin : 0;
        var traces = curves.Select((entry, i) =>
            Trace.WithErrors(map.LabelOf(entry.Cell), Mark.Line, Palette.Ordered(i, curves.Count), Stairs(entry.Curve, start)));

        var word = kind == LifetimeKind.Extinction ? "extinction" : "decay";
        var title = $"{map.Sweep.Model.Name}: {word} times of {species}";
        var caption = Words.Join(Words.Conditions(map.Sweep), place) + "; Kaplan–Meier estimates"
            + (curves.Exists(entry => double.IsFinite(entry.Curve.AtStart.Low)) ? " with 95% bands" : "");
        var fraction = new Scale($"Fraction with a longer {word} time") { Range = [-0.03, 1.03] };
        return new Figure($"{word}-times", title, caption, new Scale("Time (steps)", isLog), fraction) { Traces = [.. traces] };
    }

    private static List<(double X, Estimate Y)> Stairs(SurvivalCurve curve, double start)
    {
        List<(double X, Estimate Y)> corners = [(start, curve.AtStart)];
        foreach (var step in curve.Steps.Spread(MostSteps)) corners.AddRange((step.Time, corners[^1].Y), (step.Time, step.Remaining));
        corners.Add((curve.LastTime, corners[^1].Y));
        return corners;
    }
}
