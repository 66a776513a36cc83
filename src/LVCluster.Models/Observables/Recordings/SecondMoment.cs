using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>
/// The second-moment length ξ, which is defined by S(0) / S(k) = 1 + ξ²k² + … for small k. Taking it from the two least wavenumbers alone
/// would need some (L / 2πξ)⁴ samples. So 1 / S is fitted with a + bq + cq² / (1 + hq), for q = k², over the widest range in which ξk is small.
/// </summary>
internal static class SecondMoment
{
    /// <summary>
    /// The range ends before q passes the first, or a term of the fit passes the second times a. Wider ranges and fewer rounds have less noise
    /// and more bias. StructureFactorTests holds the bias to 3% for tails from k^−1.2 to k^−4.
    /// </summary>
    private const double Widest = 2.5, Reach = 2;
    private const int Rounds = 2;

    private const int FewestBands = 4, MostIterations = 100;
    private const double Narrowing = 0.7, Converged = 1e-12;

    /// <param name="bands">The mean k² of some wave vectors, and their number.</param>
    /// <param name="factors">The mean structure factor in each band.</param>
    /// <returns>NaN unless the structure factor rises towards k = 0, and levels off at a length below half the lattice.</returns>
    public static double Length(IReadOnlyList<(double Square, double Modes)> bands, double[] factors)
    {
        Band[] all = [.. bands.Select((band, i) => new Band(band.Square, band.Modes, factors[i])).OrderBy(band => band.Square)];
        if (all.Length < FewestBands) return double.NaN;
        var narrowest = all[FewestBands - 1].Square;
        for (var limit = Math.Max(Widest, narrowest); ; limit = Math.Max(Narrowing * limit, narrowest))
        {
            var range = all.AsSpan(0, all.Count(band => band.Square <= limit));
            var (rise, bend) = Fit(range, limit, 0);
            if (limit > narrowest && !(Math.Abs(rise) <= Reach && Math.Abs(bend) <= Reach)) continue;

            // This h brings the curve to agree to third order with S = (1 + ξ²k² / p)⁻ᵖ, whatever the power p of the tail.
            for (var round = 0; round < Rounds && rise > 0; round++)
                (rise, bend) = Fit(range, limit, Math.Clamp((rise - 4 * bend / rise) / 3, 0, 2 * rise));
            var length = Math.Sqrt(rise / limit);
            return length * Math.Sqrt(all[0].Square) < Math.PI ? length : double.NaN;
        }
    }

    /// <summary>
    /// The likeliest curve in q = k² / limit, given that the power at a wave vector is exponentially distributed. Least squares on 1 / S
    /// would be biased by the noise. The likelihood is concave, so Newton's method finds it.
    /// </summary>
    /// <returns>b / a and c / a; NaN unless a is positive.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Rise, double Bend) Fit(ReadOnlySpan<Band> bands, double limit, double h)
    {
        double modes = 0, power = 0;
        foreach (var band in bands) (modes, power) = (modes + band.Modes, power + band.Modes * band.Factor);
        var curve = new Triple(1, 0, 0);
        for (var iteration = 0; power > 0 && iteration < MostIterations; iteration++)
        {
            Triple gradient = default, first = default, second = default, third = default;
            foreach (var band in bands)
            {
                var terms = TermsOf(band);
                var fitted = 1 / curve.Dot(terms);
                var weight = band.Modes * fitted * fitted;
                gradient = gradient.Plus(band.Modes * (fitted - band.Factor * modes / power), terms);
                (first, second, third) = (first.Plus(weight, terms), second.Plus(weight * terms.B, terms), third.Plus(weight * terms.C, terms));
            }
            var step = Triple.Solve(first, second, third, gradient);

            // The whole step may leave the curves that are positive on every band.
            var share = 1.0;
            foreach (var band in bands)
                if (step.Dot(TermsOf(band)) / curve.Dot(TermsOf(band)) is < -0.5 and var change) share = Math.Min(share, -0.5 / change);
            curve = curve.Plus(share, step);
            if (step.Dot(gradient) > Converged * modes) continue;
            if (curve.A > 0) return (curve.B / curve.A, curve.C / curve.A);
            break;
        }
        return (double.NaN, double.NaN);

        Triple TermsOf(Band band)
        {
            var q = band.Square / limit;
            return new(1, q, q * q / (1 + h * q));
        }
    }

    private readonly record struct Band(double Square, double Modes, double Factor);

    private readonly record struct Triple(double A, double B, double C)
    {
        /// <summary>Cramer's rule, for a symmetric matrix with these rows.</summary>
        public static Triple Solve(Triple first, Triple second, Triple third, Triple right)
        {
            var determinant = first.Dot(second.Cross(third));
            return new(right.Dot(second.Cross(third)) / determinant, right.Dot(third.Cross(first)) / determinant, right.Dot(first.Cross(second)) / determinant);
        }

        public double Dot(Triple other) => A * other.A + B * other.B + C * other.C;

        public Triple Plus(double times, Triple other) => new(A + times * other.A, B + times * other.B, C + times * other.C);

        private Triple Cross(Triple other) => new(B * other.C - C * other.B, C * other.A - A * other.C, A * other.B - B * other.A);
    }
}
