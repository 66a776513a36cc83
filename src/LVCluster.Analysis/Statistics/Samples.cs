using System.Numerics;

namespace LVCluster.Analysis;

/// <summary>The number, mean and variance of some values. Adding two gives those of all their values, without a difference of large sums.</summary>
/// <param name="Variance">Dividing by their number.</param>
internal readonly record struct Samples(double Count, double Mean, double Variance) : IAdditionOperators<Samples, Samples, Samples>
{
    /// <summary>The pairwise update of Chan, Golub and LeVeque.</summary>
    public static Samples operator +(Samples a, Samples b)
    {
        if (a.Count == 0 || b.Count == 0) return a.Count == 0 ? b : a;
        var (count, gap) = (a.Count + b.Count, b.Mean - a.Mean);
        var (small, large) = a.Count < b.Count ? (a, b) : (b, a);
        var share = small.Count / count;
        var variance = large.Variance + share * (small.Variance - large.Variance) + share * (1 - share) * gap * gap;
        return new Samples(count, large.Mean + share * (small.Mean - large.Mean), variance);
    }
}
