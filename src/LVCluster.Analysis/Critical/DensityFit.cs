using MathNet.Numerics;

namespace LVCluster.Analysis;

/// <summary>The exponent β: stationary densities next to a threshold, fitted to A·|x − x_c|^β with all three free.</summary>
internal static class DensityFit
{
    public const string Method = "density";

    private const int LeastPoints = 5, MostDropped = 2, MostLines = 1000;

    /// <summary>How far from the threshold points are fitted, as a share of its value.</summary>
    private const double Reach = 0.15;

    /// <summary>Fits the first crossing of each line that has enough grid points close to it at which every run survives.</summary>
    public static void Run(ThresholdSearch search, RunIndex runs, CriticalTable results, FigureFiles files)
    {
        var (sweep, lines) = (search.Sweep, search.Grid);
        var hasStationaryDensities = sweep.Model.Species.Contains(search.Request.Of) && !sweep.Model.IsDeterministic && sweep.Settings.Discard > 0;
        if (!hasStationaryDensities || sweep.Model.DriftsAt(sweep.Grid.Origin) || lines.Count > MostLines) return;

        var candidates = Candidates(search);
        var density = Quantity.Of(sweep.Model).First(quantity => quantity.Name == Quantity.MeanOf(search.Request.Of)).Source;
        var plannedPoints = candidates.SelectMany(line => line.Values.Select(x => new PlannedPoint(lines.At(line.Index, x), sweep.Replicas)));
        using var stored = runs.Read(plannedPoints, [density, search.Watched.Source]).GetEnumerator();
        var isDrawn = false;
        foreach (var (index, crossing, values) in candidates)
        {
            var points = new List<(double X, double[] Densities)>();
            foreach (var x in values)
            {
                stored.MoveNext();
                var (densities, outcomes) = (stored.Current.Columns[0].ToArray(), stored.Current.Columns[1].ToArray());
                var allSurvive = Array.TrueForAll(outcomes, outcome => search.Watched.Vote(outcome) > 0);
                if (densities.Length == sweep.Replicas && allSurvive) points.Add((x, densities));
            }
            if (Of(points, crossing.IsRising, Resampler.For(sweep.Settings)) is not [var critical, var beta, var amplitude]) continue;

            var (from, to) = (points[0].X, points[^1].X);
            var threshold = new CriticalResult(Method, CriticalResult.CriticalValue, critical, from, to, null) { Direction = crossing.IsRising ? 1 : -1 };
            results.Add(index, [threshold, threshold with { Quantity = "beta", Estimate = beta }]);
            if (isDrawn || index < candidates[candidates.Count / 2].Index) continue;
            files.Add(Draw(search, index, points, critical, beta, amplitude.Value));
            isDrawn = true;
        }
    }

    /// <param name="points">Ascending, each with the mean density of every replica.</param>
    /// <returns>x_c, β and A; nothing if the points are too few or follow no such law.</returns>
    public static Estimate[] Of(List<(double X, double[] Densities)> points, bool isRising, Resampler resampler)
    {
        if (points.Count < LeastPoints) return [];
        var blocks = resampler.BlocksIn(points[0].Densities.Length);
        var estimates = Without(0);
        if (!(estimates[1].Value > 0 && (blocks < 2 || estimates[1].Low > 0))) return [];

        // The nearest points relax slowest and feel the lattice's size most, so the interval also covers the fits without them.
        for (var dropped = 1; dropped <= MostDropped && points.Count - dropped >= LeastPoints; dropped++)
            estimates = [.. estimates.Zip(Without(dropped), (all, fewer) => double.IsNaN(fewer.Low) ? all : all.Covering(fewer))];
        return estimates;

        Estimate[] Without(int nearest)
        {
            var kept = isRising ? points[nearest..] : points[..^nearest];
            var xs = kept.Select(point => point.X).ToArray();
            return Resampler.Jackknife(blocks, leftOut => Fit(xs, [.. kept.Select(point => MeanWithout(point.Densities, leftOut))], isRising ? 1 : -1));
        }

        double MeanWithout(double[] densities, int block) => densities.Where((_, replica) => resampler.BlockOf(replica) != block).Average();
    }

    /// <summary>The lines with enough values close to their first crossing.</summary>
    private static List<(int Index, Crossing Crossing, double[] Values)> Candidates(ThresholdSearch search) =>
    [
        .. from line in search.Lines
           where line.IsComplete && line.Reading.Crossings.Length > 0
           let crossing = line.Reading.Crossings[0]
           let values = Array.FindAll(search.Grid.Values, x => IsClose(x, crossing))
           where values.Length >= LeastPoints
           select (line.Index, crossing, values),
    ];

    private static bool IsClose(double x, Crossing crossing)
    {
        var intoSurvival = crossing.IsRising ? x - crossing.Place.Value : crossing.Place.Value - x;
        return intoSurvival > 0 && intoSurvival <= Reach * Math.Abs(crossing.Place.Value);
    }

    /// <summary>For a given x_c the law is a straight line in logarithms, so only the gap between x_c and the nearest point is searched.</summary>
    private static double[] Fit(double[] xs, double[] densities, int direction)
    {
        const double LeastGap = -9, MostGap = 1; // logarithms of shares of the fitted range
        const double Margin = 0.01; // a best gap this close to a limit is no minimum
        double[] noFit = [double.NaN, double.NaN, double.NaN];
        var (nearest, range) = (direction > 0 ? xs[0] : xs[^1], xs[^1] - xs[0]);
        var logarithms = Array.ConvertAll(densities, PortableMath.Log);
        var weights = Array.ConvertAll(densities, density => density * density); // the error of a density is much the same at every point
        if (!Array.TrueForAll(logarithms, double.IsFinite)) return noFit;

        var gap = FindMinimum.OfScalarFunctionConstrained(MisfitRisingBeyondTheLimits, LeastGap - 1, MostGap + 1);
        var best = Line(gap);
        return gap is > LeastGap + Margin and < MostGap - Margin ? [best.Critical, best.Line[1], PortableMath.Exp(best.Line[0])] : noFit;

        double MisfitRisingBeyondTheLimits(double gap)
        {
            var within = Math.Clamp(gap, LeastGap, MostGap);
            return Line(within).Misfit + Math.Abs(gap - within);
        }

        (double Critical, double[] Line, double Misfit) Line(double gap)
        {
            var critical = nearest - direction * range * PortableMath.Exp(gap);
            var terms = Array.ConvertAll(xs, x => new[] { 1, PortableMath.Log(Math.Abs(x - critical)) });
            var line = Fitting.LeastSquares(terms, logarithms, weights);
            var residuals = terms.Select((term, i) => (logarithms[i] - line[0] - line[1] * term[1]) * densities[i]);
            return (critical, line, residuals.Sum(residual => residual * residual));
        }
    }

    private static Figure Draw(
        ThresholdSearch search, int line, List<(double X, double[] Densities)> points, Estimate critical, Estimate beta, double amplitude)
    {
        var resampler = Resampler.For(search.Sweep.Settings);
        var dots = points.ConvertAll(point => (X: Math.Abs(point.X - critical.Value), Y: resampler.MeanOf(point.Densities).WithOneError));
        double[] ends = [dots[0].X, dots[^1].X];
        var law = Array.ConvertAll(ends, end => amplitude * Math.Pow(end, beta.Value));

        var place = Words.Place(search.Grid.StartOf(line), search.Grid.Others);
        var caption = Words.Join(place, Words.Conditions(search.Sweep)) + "; bars are one standard error";
        var distance = new Scale($"|{search.Request.Axis.Name} − {Words.Number(critical.Value, Words.DigitsFor(critical))}|", IsLog: true);
        var density = new Scale($"Mean density of {search.Request.Of}", IsLog: true);
        return new Figure("beta", $"{search.Sweep.Model.Name}: stationary density near the threshold", caption, distance, density)
        {
            Traces =
            [
                new Trace($"β = {Words.WithRange(beta)}", Mark.Dashes, Palette.Ink, ends, law),
                Trace.WithErrors("", Mark.Dots, Palette.Kind(0), dots),
            ],
        };
    }
}
