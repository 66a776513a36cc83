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

    /// <summary>Trials that may reach the boundary without a warning, for each one alive at the end.</summary>
    private const double MostAtBoundary = 0.01;

    private const int LeastTimes = 8;

    private static readonly string[] Quantities = [CriticalResult.CriticalValue, "delta_prime", "theta", "z"];

    /// <summary>Gives the values. Any shift of the origin of time makes a correction in 1/t.</summary>
    private static readonly SlopeLaw Main = new(Span: 100, Corrections: [1]);

    /// <summary>Late times alone, where corrections that are quicker than 1/t have died away.</summary>
    public static SlopeLaw Late { get; } = new(Span: 10, Corrections: []);

    /// <summary>
    /// Adds the slowest correction that is allowed for. The exponent of the true one is not known, but the limit lies between
    /// this fit and the main one if it is between theirs, and also if it is larger, since the two then err in opposite ways.
    /// </summary>
    private static readonly SlopeLaw Slow = new(Span: 100, Corrections: [1, 0.5]);

    /// <param name="curves">Ascending along the axis, all with the same times.</param>
    public static IEnumerable<CriticalResult> Of(IReadOnlyList<SpreadingCurves> curves, int blocks) => Of(curves, blocks, [Late, Slow]);

    /// <param name="alternatives">Each interval covers those of these fits too.</param>
    public static IEnumerable<CriticalResult> Of(IReadOnlyList<SpreadingCurves> curves, int blocks, SlopeLaw[] alternatives)
    {
        if (curves.Count < 2 || !HasEnoughTimes(curves[0].Times)) return [Without("too few values or steps")];

        var bends = curves.Select(BendOf).ToArray();
        var signChanges = Enumerable.Range(0, curves.Count - 1).Where(i => (bends[i] > 0) != (bends[i + 1] > 0)).ToList();
        if (signChanges.Count == 0) return [Without("no critical point in range")];

        // A lattice that has filled up bends down too, so the search starts from the side where predators die out.
        var first = LastSurvival(curves[0]) <= LastSurvival(curves[^1]) ? signChanges[0] : signChanges[^1];
        var last = first + 1;
        if (!IsNear(first) || !IsNear(last))
        {
            var bracket = new Estimate((curves[first].X + curves[last].X) / 2, curves[first].X, curves[last].X);
            return [Without("a bracket only: sweep this range more finely, or with more trials") with { Estimate = bracket, Bracket = (bracket.Low, bracket.High) }];
        }

        while (first > 0 && IsNear(first - 1)) first--;
        while (last < curves.Count - 1 && IsNear(last + 1)) last++;
        var near = curves.Take(first..(last + 1)).ToList();
        var estimates = Estimates(Main);
        foreach (var law in alternatives) estimates = [.. estimates.Zip(Estimates(law), (known, other) => known.Covering(other))];
        var note = Caveat(near, blocks);
        return Quantities.Zip(estimates, (quantity, estimate) => new CriticalResult(Method, quantity, estimate, near[0].X, near[^1].X, note));

        bool IsNear(int i) => Math.Abs(bends[i]) <= LinearBend;

        Estimate[] Estimates(SlopeLaw law) => Resampler.Jackknife(blocks, block => Fit(near, block, law));
    }

    private static bool HasEnoughTimes(double[] times) => times.Count(time => time >= Math.Max(1, times[^1] / Late.Span)) >= LeastTimes;

    /// <summary>Where every trial has died, the slopes have bent down without limit.</summary>
    private static double BendOf(SpreadingCurves curve)
    {
        var bend = Main.Fit(curve, Resampler.AllBlocks).Bend;
        return double.IsNaN(bend) ? double.NegativeInfinity : bend;
    }

    private static double LastSurvival(SpreadingCurves curve) => curve.Logarithms(Resampler.AllBlocks)[^1][SpreadingCurves.Survival];

    private static string? Caveat(List<SpreadingCurves> near, int blocks)
    {
        if (near.Exists(curve => curve.BoundaryShare > MostAtBoundary)) return "clusters reach the boundary: use a larger size";
        return blocks < 2 ? "an interval needs several replicas" : null;
    }

    private static CriticalResult Without(string reason) => new(Method, CriticalResult.CriticalValue, Estimate.Unknown, double.NaN, double.NaN, reason);

    /// <returns>The <see cref="Quantities"/>.</returns>
    private static double[] Fit(List<SpreadingCurves> curves, int blockLeftOut, SlopeLaw law)
    {
        var slopes = curves.ConvertAll(curve => law.Fit(curve, blockLeftOut));
        var (origin, range) = (curves[0].X, curves[^1].X - curves[0].X);
        double[][] terms = [.. curves.Select(curve => new[] { 1, (curve.X - origin) / range })];
        var bend = LineOf(late => late.Bend);
        var root = -bend.Intercept / bend.Slope;
        return [origin + root * range, -AtRoot(late => late.Survival), AtRoot(late => late.Number), 2 / AtRoot(late => late.RadiusSquared)];

        (double Intercept, double Slope) LineOf(Func<LateSlopes, double> quantity)
        {
            var line = Fitting.LeastSquares(terms, [.. slopes.Select(quantity)]);
            return (line[0], line[1]);
        }

        double AtRoot(Func<LateSlopes, double> quantity)
        {
            var (intercept, slope) = LineOf(quantity);
            return intercept + slope * root;
        }
    }
}
