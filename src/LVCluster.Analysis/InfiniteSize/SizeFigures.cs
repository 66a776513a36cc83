namespace LVCluster.Analysis;

/// <summary>The evidence for one threshold of the infinite lattice, or for giving none.</summary>
internal sealed class SizeFigures(EdgeSearch edge, string model, string axis, string place, string suffix)
{
    private IReadOnlyList<int> Sizes => edge.Ladder.Sizes;

    private static Estimate TimeOf(Probe probe, double scale = 1)
    {
        var (time, spread) = (Math.Exp(probe.Log) / scale, Math.Exp(Estimate.Z95 * probe.Lifetime.StandardError));
        return new Estimate(time, time / spread, time * spread);
    }

    public IEnumerable<Figure> All()
    {
        yield return Lifetimes();
        if (edge.Stages.Any(stage => double.IsFinite(stage.Place))) yield return Estimates();
        if (edge.Result is { Sharpening.Value: > 0 } result) yield return Collapse(result);
    }

    private Figure Figure(string name, string subject, string caption, Scale x, Scale y, IEnumerable<Trace> traces) =>
        new($"sizes-{name}{suffix}", $"{model}: {subject}", Words.Join(place, caption), x, y) { Traces = [.. traces] };

    /// <summary>Every value that was run on several sizes, thinned to a few.</summary>
    private Figure Lifetimes()
    {
        const int MostCurves = 7;
        var curves = edge.Prober.Probes.Where(probe => probe.Lifetime.IsKnown).GroupBy(probe => probe.X).Where(same => same.Count() > 1).ToList();
        var centre = edge.Result?.Fit.Centre;
        var others = curves.Where(curve => curve.Key != centre).OrderBy(curve => curve.Key).ToList();
        var shown = others.Where((_, i) => i * MostCurves / others.Count != (i + 1) * MostCurves / others.Count).ToList();
        var traces = shown.Select((curve, order) => Curve(curve, Palette.Ordered(order, shown.Count)))
            .Concat(curves.Where(curve => curve.Key == centre).Select(curve => Curve(curve, Palette.Kind(0))));
        return Figure("lifetimes", "lifetime against size", "straight at the threshold, bent up where the species lives",
            new Scale("size", IsLog: true), new Scale("Typical lifetime (steps)", IsLog: true), traces);

        Trace Curve(IGrouping<double, Probe> curve, string colour) => Trace.WithErrors($"{axis} = {Parameter.FormatNumber(curve.Key)}", Mark.LineAndDots,
            colour, [.. curve.OrderBy(probe => probe.Rung).Select(probe => ((double)Sizes[probe.Rung], TimeOf(probe)))]);
    }

    private Figure Estimates()
    {
        var points = new SortedDictionary<int, Estimate>();
        foreach (var stage in edge.Stages.Where(stage => double.IsFinite(stage.Place)))
        {
            points[stage.Top] = Estimate.Unknown with { Value = stage.Place };
            if (stage.Result?.Fit is not { } fit) continue;
            if (fit.Place(ScalingLaw.AnyPower, edge.Edge.Direction) is { } upper) points[stage.Top] = upper;
            if (fit.Place(ScalingLaw.AnyPower.Lower, edge.Edge.Direction) is { } lower) points[stage.Top - 1] = lower;
        }
        List<Trace> traces =
            [Trace.WithErrors("from three sizes", Mark.Dots, Palette.Kind(1), [.. points.Select(point => (1.0 / Sizes[point.Key], point.Value))])];
        if (edge.Result?.Place is { } limit) traces.Add(Trace.WithErrors("infinite lattice", Mark.Dots, Palette.Kind(0), [(0, limit)]));
        var widest = 1.0 / Sizes[points.Keys.First()];
        return Figure("estimates", "threshold against 1 / size", "bars are 95% intervals; a dot without one is rough",
            new Scale("1 / largest of the three sizes") { Range = [-0.05 * widest, 1.05 * widest] }, new Scale(axis), traces);
    }

    private Figure Collapse(ScalingResult result)
    {
        // The reported exponents are limits for ever larger sizes. These sizes collapse with their own.
        var critical = result.Place!.Value.Value;
        var z = PowerOf(rung => result.Fit.LogAt(rung, critical));
        var sharpening = PowerOf(rung => Math.Log(Math.Abs(result.Fit.SlopeAt(rung, critical))));
        double PowerOf(Func<int, double> log) => (3 * (log(3) - log(0)) + log(2) - log(1)) / 10 / edge.Ladder.LogRatio;

        var rungs = result.Fit.Probes.Select(probe => probe.Rung).Distinct().ToList();
        double Distance(Probe probe) => (probe.X - critical) * Math.Pow(Sizes[probe.Rung], sharpening);
        var widest = 1.5 * result.Fit.Probes.Max(probe => Math.Abs(Distance(probe)));
        var near = edge.Prober.Probes.Where(probe => probe.Lifetime.IsKnown && Math.Abs(Distance(probe)) <= widest).OrderBy(probe => probe.X).ToList();
        var traces = rungs.Select((rung, order) => Trace.WithErrors($"size {Sizes[rung]}", Mark.Dots, Palette.Kind(order),
            [.. near.Where(probe => probe.Rung == rung).Select(probe => (Distance(probe), TimeOf(probe, Math.Pow(Sizes[rung], z))))]));
        var digits = Words.DigitsFor(result.Place.Value);
        var caption = $"{axis}_c = {Words.Number(critical, digits)}, z = {Words.Number(z, 3)} and nu = {Words.Number(1 / sharpening, 2)} as fitted to these sizes";
        return Figure("collapse", "collapse of the lifetimes", caption,
            new Scale($"({axis} − {axis}_c) × size^(1/nu)"), new Scale("Typical lifetime / size^z", IsLog: true), traces);
    }
}
