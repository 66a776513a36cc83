namespace LVCluster.Analysis;

/// <summary>The rows of `critical.parquet` whose method is `sizes`, with the reason where there is no number.</summary>
internal static class SizeFindings
{
    public const string Method = "sizes";

    public static void AddTo(CriticalTable critical, SizeSearch search)
    {
        var request = search.Finite.Request;
        foreach (var (line, edges) in search.Lines.Index())
        {
            if (edges.Length == 0) critical.Add(line, [new(Method, CriticalResult.CriticalValue, Estimate.Unknown, double.NaN, double.NaN, "unfinished")]);
            foreach (var edge in edges) critical.Add(line, Rows(edge, request, isOneOfSeveral: edges.Length > 1));
        }
    }

    public static string Remark(SizeSearch search)
    {
        var (added, lattice) = (search.Stored.ToList(), (ILatticeModel)search.Finite.Sweep.Model);
        var runs = added.Sum(planned => (long)planned.Runs);
        var updates = added.Sum(planned => (double)planned.Runs * planned.Point[Model.Steps] * lattice.ShapeOf(planned.Point).Sites);
        var asked = search.Finite.Request.Extrapolation!;
        var width = asked.IsRelative ? $"{Words.Number(100 * asked.Tolerance, 3)}% of the threshold" : Words.Number(asked.Tolerance);
        return $"Extrapolation added {Quantities.Count(runs, "run")} with {Quantities.Rough(updates)} site updates, towards a width of {width}.";
    }

    private static IEnumerable<CriticalResult> Rows(EdgeSearch edge, ThresholdRequest request, bool isOneOfSeveral)
    {
        var which = isOneOfSeveral ? (edge.Edge.Direction > 0 ? "rising edge" : "falling edge") : null;
        if (edge.Result is not { Place: { } place, Fit: var fit } result)
        {
            var reason = edge.Ending == SearchEnding.Unfinished ? "unfinished" : Note(Reason(edge, request), Limit(edge));
            return [new(Method, CriticalResult.CriticalValue, Estimate.Unknown, edge.Edge.Least, edge.Edge.Most, Note(which, reason))];
        }

        var (from, to) = (fit.Probes.Min(probe => probe.X), fit.Probes.Max(probe => probe.X));
        var sizes = $"sizes {edge.Ladder.Sizes[fit.Probes[0].Rung]} to {edge.Ladder.Sizes[fit.Probes[^1].Rung]}";
        var ofClass = result.IsOfClass switch
        {
            true => "assumes directed percolation, with which the data agree",
            false => "the data disagree with directed percolation, so no class is assumed",
            null => null,
        };
        var (sharpening, low, high) = result.Sharpening;
        var nu = new Estimate(1 / sharpening, 1 / high, low > 0 ? 1 / low : double.NaN);
        return
        [
            new(Method, CriticalResult.CriticalValue, place, from, to, Note(which, sizes, ofClass, Limit(edge))),
            new(Method, "z", result.Power, from, to, which),
            new(Method, "nu_perp", sharpening > 0 ? nu : Estimate.Unknown, from, to, which),
        ];
    }

    private static string Note(params string?[] parts) => string.Join("; ", parts.OfType<string>());

    private static string Reason(EdgeSearch edge, ThresholdRequest request)
    {
        if (edge.Verdict == Verdict.TooFewSizes) return "too few sizes: an estimate needs four";
        var stage = edge.Stages[^1];
        var (size, near) = (edge.Ladder.Sizes[stage.Top], $"{request.Axis} = {Words.Number(stage.Place, 3)}");
        var end = $"{request.Axis} = {Words.Number((stage.Bracket.Dying ?? stage.Bracket.Active)!.X)}";
        return stage.Verdict switch
        {
            Verdict.Crash => $"crash from the start: near {near} whole lattices are lost in a first transient, up to size {size}. "
                + "Start nearer the steady state",
            Verdict.Discontinuous => $"discontinuous transition, as it seems: near {near} "
                + $"the lifetime jumps, or outgrows a power of the size, up to size {size}. A habitat of random patches looks the same",
            Verdict.PowerLaw => $"power law over a range: up to size {size} the lifetime grows like a power of the size, and no value stands out",
            Verdict.NeverLives => $"no transition on this axis: up to size {size} the lifetime outgrows no power of the size, even at {end}. "
                + "A crash from the start at every value looks the same",
            Verdict.NeverDies => $"no transition on this axis: at size {size} the lifetime outgrows a power of the size, even at {end}",
            Verdict.FewSeasons => $"seasons too long: up to size {size} the smaller lattices live through only a few periods",
            _ => $"sizes do not settle: up to size {size} the local exponent still drifts, or is too noisy to tell",
        };
    }

    /// <summary>What to raise, where that could change the finding.</summary>
    private static string? Limit(EdgeSearch edge) => edge.Ending switch
    {
        SearchEnding.Unfinished => "unfinished",
        SearchEnding.LargestSize => "largest size reached (threshold.max_size)",
        SearchEnding.BudgetSpent => $"budget spent (threshold.{(edge.Prober.LacksRuns ? "budget" : "max_updates")})",
        _ => null,
    };
}
