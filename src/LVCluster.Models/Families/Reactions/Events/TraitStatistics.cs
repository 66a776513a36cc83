using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace LVCluster.Models.Reactions;

/// <summary>One trait of one species in a run, over the steps after discard at which the species lives.</summary>
internal struct TraitStatistics
{
    public const int Cells = 3;

    private double mean, spread, sumOfMeans, sumOfSpreads;
    private long steps;

    public static IEnumerable<Column> Columns(string species, string trait) =>
    [
        Column.Real($"{species}_{trait}_mean", $"Mean {trait} of {species}, over the steps after discard at which it lives"),
        Column.Real($"{species}_{trait}_final", $"Mean {trait} of {species} after the last step; null if it has died out"),
        Column.Real($"{species}_{trait}_spread", $"Standard deviation of {trait} among the {species}, averaged over the same steps"),
    ];

    /// <summary>Finds the mean and the spread among the individuals as they are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Survey(ReadOnlySpan<double> values)
    {
        // About the first value, so that equal ones give no spread at all. The sums have the same order on every machine.
        var (origin, next) = (values.IsEmpty ? double.NaN : values[0], 0);
        Vector256<double> sums = default, sumsOfSquares = default;
        for (; next + Vector256<double>.Count <= values.Length; next += Vector256<double>.Count)
        {
            var offsets = Vector256.LoadUnsafe(in values[next]) - Vector256.Create(origin);
            (sums, sumsOfSquares) = (sums + offsets, sumsOfSquares + offsets * offsets);
        }
        double sum = sums[0] + sums[1] + sums[2] + sums[3], squares = sumsOfSquares[0] + sumsOfSquares[1] + sumsOfSquares[2] + sumsOfSquares[3];
        foreach (var value in values[next..]) (sum, squares) = (sum + (value - origin), squares + (value - origin) * (value - origin));
        var shift = sum / values.Length;
        (mean, spread) = values.IsEmpty ? (double.NaN, double.NaN) : (origin + shift, Math.Sqrt(Math.Max(0, squares / values.Length - shift * shift)));
    }

    /// <summary>Counts the last survey for one more step.</summary>
    public void Add()
    {
        if (!double.IsNaN(mean)) (sumOfMeans, sumOfSpreads, steps) = (sumOfMeans + mean, sumOfSpreads + spread, steps + 1);
    }

    public readonly void Fill(Span<double> cells) =>
        (cells[0], cells[1], cells[2]) = steps == 0 ? (double.NaN, double.NaN, double.NaN) : (sumOfMeans / steps, mean, sumOfSpreads / steps);
}
