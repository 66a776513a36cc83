using MathNet.Numerics.Providers.LinearAlgebra;

namespace LVCluster.Models;

/// <summary>
/// Euler's linearly implicit step in 1 to 4 pieces, extrapolated to pieces of no length. Unlike those of <see cref="Integrator"/>, its
/// steps are not held back by a fast process that has come to rest, so it reaches a steady state in few.
/// </summary>
internal sealed class StiffIntegrator(IDynamics dynamics, double[] state, double relativeTolerance, double absoluteTolerance)
{
    private const int Order = 4;
    private const double RelativeNudge = 1e-7, LeastNudge = 1e-9, MostGrowth = 4, MostShrinking = 0.1;

    private readonly double[] slopes = new double[state.Length], moved = new double[state.Length], change = new double[state.Length];
    private readonly double[] jacobian = new double[state.Length * state.Length], matrix = new double[state.Length * state.Length];
    private readonly double[][] estimates = [.. Enumerable.Range(0, Order).Select(_ => new double[state.Length])];
    private readonly int[] pivots = new int[state.Length];

    /// <summary>The length of the next step that is tried. A long one damps even what should grow, so begin with a short one.</summary>
    public double Stride { get; set; }

    /// <summary>Tries one step, and moves the state if its error is within the tolerances.</summary>
    /// <returns>The time that has passed, which is 0 if it was not.</returns>
    public double Step(double longest)
    {
        var length = Math.Min(Stride, longest);
        Linearise();
        for (var pieces = 1; pieces <= Order; pieces++) Cross(length, pieces);

        // Neville's scheme leaves the best estimate last, and one of the next order before it.
        double error = 0;
        for (var i = 0; i < state.Length; i++)
        {
            double lower = 0;
            for (var level = 1; level < Order; level++)
            {
                lower = estimates[^1][i];
                for (var row = Order - 1; row >= level; row--)
                    estimates[row][i] += (estimates[row][i] - estimates[row - 1][i]) * (row + 1 - level) / level;
            }
            var size = Math.Max(Math.Abs(state[i]), Math.Abs(state[i] + estimates[^1][i]));
            error = Math.Max(error, Math.Abs(estimates[^1][i] - lower) / (absoluteTolerance + relativeTolerance * size));
        }

        Stride = length * (double.IsNaN(error) ? MostShrinking : Math.Clamp(0.8 / Math.Sqrt(Math.Sqrt(error)), MostShrinking, MostGrowth));
        if (!(error <= 1)) return 0;
        for (var i = 0; i < state.Length; i++) state[i] += estimates[^1][i];
        return length;
    }

    private void Linearise()
    {
        dynamics.Derive(state, slopes);
        state.CopyTo(moved, 0);
        for (var column = 0; column < state.Length; column++)
        {
            moved[column] += Math.Max(LeastNudge, RelativeNudge * Math.Abs(state[column]));
            dynamics.Derive(moved, change);
            for (var row = 0; row < state.Length; row++) jacobian[column * state.Length + row] = (change[row] - slopes[row]) / (moved[column] - state[column]);
            moved[column] = state[column];
        }
    }

    /// <summary>Estimates the change over a step from so many pieces.</summary>
    private void Cross(double length, int pieces)
    {
        // The managed code, whatever native library is installed, so that every machine has the same digits.
        var (algebra, count, total, piece) = (ManagedLinearAlgebraProvider.Instance, state.Length, estimates[pieces - 1], length / pieces);
        for (var i = 0; i < matrix.Length; i++) matrix[i] = -piece * jacobian[i];
        for (var i = 0; i < count; i++) matrix[i * count + i] += 1;
        algebra.LUFactor(matrix, count, pivots);
        Array.Clear(total);
        slopes.CopyTo(change, 0);
        for (var done = 0; done < pieces; done++)
        {
            if (done > 0) dynamics.Derive(moved, change);
            algebra.LUSolveFactored(1, matrix, count, pivots, change);
            for (var i = 0; i < count; i++) moved[i] = state[i] + (total[i] += piece * change[i]);
        }
    }
}
