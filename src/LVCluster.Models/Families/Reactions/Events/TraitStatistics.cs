using System.Runtime.CompilerServices;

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
        // About the first value, so that equal ones give no spread at all. Two sums of each kind do not wait for each other.
        double origin = values.IsEmpty ? double.NaN : values[0], sum = 0, otherSum = 0, squares = 0, otherSquares = 0;
        for (var i = values.Length % 2; i < values.Length; i += 2)
        {
            double one = values[i] - origin, other = values[i + 1] - origin;
            (sum, otherSum, squares, otherSquares) = (sum + one, otherSum + other, squares + one * one, otherSquares + other * other);
        }
        var shift = (sum + otherSum) / values.Length;
        (mean, spread) = values.IsEmpty ? (double.NaN, double.NaN) : (origin + shift, Math.Sqrt(Math.Max(0, (squares + otherSquares) / values.Length - shift * shift)));
    }

    /// <summary>Counts the last survey for one more step.</summary>
    public void Add()
    {
        if (!double.IsNaN(mean)) (sumOfMeans, sumOfSpreads, steps) = (sumOfMeans + mean, sumOfSpreads + spread, steps + 1);
    }

    public readonly void Fill(Span<double> cells) =>
        (cells[0], cells[1], cells[2]) = steps == 0 ? (double.NaN, double.NaN, double.NaN) : (sumOfMeans / steps, mean, sumOfSpreads / steps);
}
