namespace LVCluster.Analysis;

/// <summary>
/// The critical point from local slopes. Off it, the slopes of survival and number against time bend away as time
/// grows; it lies where the bend, interpolated across the swept values, vanishes. The slopes there are the exponents.
/// </summary>
internal static class SpreadingFit
{
    public const string Method = "spreading";

    /// <summary>Up to this bend, it is near enough linear in the distance from the critical point.</summary>
    private const double LinearBend = 0.8;

    private const int LeastTimes = 8;

    private static readonly string[] Quantities = [CriticalResult.CriticalValue, "delta_prime", "theta", "z"];

    // Each interval covers both fits, so that it shows some of the error from corrections to scaling.
    private static readonly Window Main = new(100, IsCorrected: true), Late = new(10, IsCorrected: false);

    /// <param name="curves">Ascending along the axis, all with the same times.</param>
    public static IEnumerable<CriticalResult> Of(IReadOnlyList<SpreadingCurves> curves, int blocks)
    {
        if (curves.Count < 2 || curves[0].Times.Count(time => time >= Math.Max(1, curves[0].Times[^1] / Late.Span)) < LeastTimes) return [Without("too few values or steps")];

        var bends = curves.Select(curve => Slopes(curve, Fitting.AllBlocks, Main)[0]).Select(bend => double.IsNaN(bend) ? double.NegativeInfinity : bend).ToArray();
        // A lattice that has filled up bends down too, so the search starts from the side where predators die out.
        var changes = Enumerable.Range(0, curves.Count - 1).Where(i => bends[i] > 0 != bends[i + 1] > 0).ToList();
        if (changes.Count == 0) return [Without("no critical point in range")];
        var first = LastSurvival(curves[0]) <= LastSurvival(curves[^1]) ? changes[0] : changes[^1];
        var last = first + 1;
        var bracket = new Estimate((curves[first].X + curves[last].X) / 2, curves[first].X, curves[last].X);
        if (!IsNear(first) || !IsNear(last)) return [Without("a bracket only: sweep this range more finely, or with more trials") with { Estimate = bracket }];

        while (first > 0 && IsNear(first - 1)) first--;
        while (last < curves.Count - 1 && IsNear(last + 1)) last++;
        var near = curves.Take(first..(last + 1)).ToList();
        var (main, late) = (Fitting.Jackknife(blocks, block => Fit(near, block, Main)), Fitting.Jackknife(blocks, block => Fit(near, block, Late)));
        var note = near.Exists(curve => curve.BoundaryShare > 0.01) ? "clusters reach the boundary: use a larger size" : blocks < 2 ? "an interval needs several replicas" : null;
        return Quantities.Select((quantity, i) => new CriticalResult(Method, quantity,
            new Estimate(main[i].Value, Math.Min(main[i].Low, late[i].Low), Math.Max(main[i].High, late[i].High)), near[0].X, near[^1].X, note));

        bool IsNear(int i) => Math.Abs(bends[i]) <= LinearBend;
    }

    private static double LastSurvival(SpreadingCurves curve) => curve.Logarithms(Fitting.AllBlocks)[^1][SpreadingCurves.Survival];

    private static CriticalResult Without(string reason) => new(Method, CriticalResult.CriticalValue, Estimate.Unknown, double.NaN, double.NaN, reason);

    private static double[] Fit(List<SpreadingCurves> curves, int blockLeftOut, Window window)
    {
        var slopes = curves.ConvertAll(curve => Slopes(curve, blockLeftOut, window));
        var (origin, range) = (curves[0].X, curves[^1].X - curves[0].X);
        double[][] terms = [.. curves.Select(curve => new[] { 1, (curve.X - origin) / range })];
        var lines = Enumerable.Range(0, 4).Select(i => Fitting.LeastSquares(terms, [.. slopes.Select(values => values[i])])).ToArray();
        var root = -lines[0][0] / lines[0][1];
        return [origin + root * range, -At(1), At(2), 2 / At(3)];

        double At(int line) => lines[line][0] + lines[line][1] * root;
    }

    /// <returns>The bend of survival and number together, then the late slopes of survival, number and squared radius.</returns>
    private static double[] Slopes(SpreadingCurves curve, int blockLeftOut, Window window)
    {
        var (times, logarithms) = (curve.Times, curve.Logarithms(blockLeftOut));
        var ends = Enumerable.Range(1, times.Length - 1).Where(i => times[i - 1] >= Math.Max(1, times[^1] / window.Span * 0.999)).ToArray();
        // A slope's variance is inversely as the trials left, which fall roughly as the root of time.
        var weights = Array.ConvertAll(ends, i => Math.Sqrt(times[^1] / times[i]));
        double[][] straight = [.. ends.Select(i => window.IsCorrected ? new[] { 1, times[^1] / times[i] } : [1])];
        double[][] bent = [.. ends.Select((i, row) => straight[row].Append(times[i] / times[^1]).ToArray())];

        return
        [
            Regress(bent, SpreadingCurves.Survival)[^1] + Regress(bent, SpreadingCurves.Number)[^1],
            Regress(straight, SpreadingCurves.Survival)[0],
            Regress(straight, SpreadingCurves.Number)[0],
            Regress(straight, SpreadingCurves.RadiusSquared)[0],
        ];

        double[] Regress(double[][] terms, int quantity) => Fitting.LeastSquares(
            terms, Array.ConvertAll(ends, i => (logarithms[i][quantity] - logarithms[i - 1][quantity]) / PortableMath.Log(times[i] / times[i - 1])), weights);
    }

    /// <param name="Span">The last time over the first that is fitted.</param>
    /// <param name="IsCorrected">Whether slopes may approach their limit as 1/t.</param>
    private readonly record struct Window(double Span, bool IsCorrected);
}
