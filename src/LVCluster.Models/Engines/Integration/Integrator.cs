using MathNet.Numerics.RootFinding;

namespace LVCluster.Models;

/// <summary>
/// Solves an <see cref="IDynamics"/> with steps of its own choosing and interpolates between them, so that reading the
/// solution never changes it. Errors are bounded absolutely, which for a logarithm is the density's relative error.
/// </summary>
internal sealed class Integrator
{
    /// <summary>The `tolerance` parameter that the deterministic models share.</summary>
    public static readonly RealParameter Tolerance =
        new("tolerance", 1e-9, "Largest relative error of a density in one step of the integrator") { Min = 1e-13, Max = 1e-3 };

    private const int MaxAttemptsPerUnitTime = 100_000;
    private const double FirstStep = 1e-3;

    // Rows after the stages.
    private const int Zero = DormandPrince.StageCount, Current = Zero + 1, Previous = Zero + 2, Trial = Zero + 3, Terms = Zero + 4, Rows = Terms + 4;

    private readonly IDynamics dynamics;
    private readonly StageTable table;
    private readonly double tolerance;
    private Clock clock = new() { NextStep = FirstStep };

    public Integrator(IDynamics dynamics, ReadOnlySpan<double> start, double tolerance)
    {
        this.dynamics = dynamics;
        this.tolerance = tolerance;
        table = new StageTable(Rows, start.Length);
        Restart(start, 0);
    }

    /// <summary>How far the solution is known.</summary>
    public double Time => clock.Now;

    /// <summary>The solution at <see cref="Time"/>.</summary>
    public ReadOnlySpan<double> State => table[Current];

    public static long Bytes(int variables) => (1 << 16) + 8L * Rows * (variables + 8);

    /// <summary>Goes on from another state, or from the same one after the equations have changed.</summary>
    public void Restart(ReadOnlySpan<double> state, double time)
    {
        state.CopyTo(table[Current]);
        if (time < clock.Now) clock.CountedUntil = time;
        clock.Now = clock.Before = time;
        dynamics.Derive(State, table[DormandPrince.EndStage]);
    }

    /// <summary>Steps until the solution is known at <paramref name="time"/>, never passing <paramref name="limit"/>.</summary>
    public void Reach(double time, double limit = double.PositiveInfinity)
    {
        while (clock.Now < time) Step(limit);
    }

    /// <summary>Takes one step within the tolerance, ending at <paramref name="limit"/> at the latest.</summary>
    /// <exception cref="ArithmeticException">The solution diverges, or changes too fast to follow.</exception>
    public void Step(double limit = double.PositiveInfinity)
    {
        table[Current].CopyTo(table[Previous]);
        table[DormandPrince.EndStage].CopyTo(table[0]);
        clock.Before = clock.Now;
        clock.HasInterpolant = false;
        for (var growth = 4.0; ; growth = 1)
        {
            var isCutShort = clock.Before + clock.NextStep > limit;
            var end = isCutShort ? limit : clock.Before + clock.NextStep;
            var step = end - clock.Before;
            CountAttempt(step);
            var error = Attempt(step);
            var suggested = step * (double.IsNaN(error) ? 0.2 : Math.Clamp(0.85 / Math.Sqrt(Math.Sqrt(Math.Sqrt(error))), 0.2, growth));
            clock.NextStep = error <= 1 && isCutShort ? Math.Max(clock.NextStep, suggested) : suggested;
            if (!(error <= 1)) continue;
            clock.Now = end;
            return;
        }
    }

    /// <summary>Writes the first variables at a time within the last step.</summary>
    public void Read(double time, Span<double> values)
    {
        if (time == clock.Now)
        {
            State[..values.Length].CopyTo(values);
            return;
        }

        var step = clock.Now - clock.Before;
        if (!clock.HasInterpolant) BuildInterpolant(step);
        double done = (time - clock.Before) / step, left = 1 - done;
        ReadOnlySpan<double> from = table[Previous], to = State, firstRate = table[0], lastRate = table[DormandPrince.EndStage];
        ReadOnlySpan<double> fourth = table[Terms], fifth = table[Terms + 1], sixth = table[Terms + 2], seventh = table[Terms + 3];
        for (var i = 0; i < values.Length; i++)
        {
            double change = to[i] - from[i], second = step * firstRate[i] - change, third = change - step * lastRate[i] - second;
            var highest = fourth[i] + done * (fifth[i] + left * (sixth[i] + done * seventh[i]));
            values[i] = from[i] + done * (change + left * (second + done * (third + left * highest)));
        }
    }

    /// <summary>The time in the last step at which a function of the state is zero. Its signs at the two ends must differ.</summary>
    public double TimeOfZero(Func<double[], double> function)
    {
        var values = new double[State.Length];
        return Brent.FindRoot(
            time =>
            {
                Read(time, values);
                return function(values);
            },
            clock.Before, clock.Now, accuracy: 1e-11 * Math.Max(1, clock.Now), maxIterations: 200);
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref clock);
        table.Transfer(archive);
    }

    /// <summary>Fills the stages and the new state. Returns the error over the tolerance, NaN if anything overflowed.</summary>
    private double Attempt(double step)
    {
        for (var stage = 1; stage <= DormandPrince.EndStage; stage++)
            TakeStage(stage, step, stage == DormandPrince.EndStage ? Current : Trial);
        foreach (var rate in table[DormandPrince.EndStage])
            if (!double.IsFinite(rate)) return double.NaN;

        double fifth = LargestError(step, DormandPrince.FifthOrderError), third = LargestError(step, DormandPrince.ThirdOrderError);
        if (!double.IsFinite(third * third)) return double.NaN;
        return fifth < 1e-100 ? 0 : fifth * fifth / Math.Sqrt(fifth * fifth + 0.01 * third * third);
    }

    private void TakeStage(int stage, double step, int row)
    {
        table.Combine(row, Previous, step, DormandPrince.Stages[stage]);
        dynamics.Derive(table[row], table[stage]);
    }

    private double LargestError(double step, (int, double)[] estimate)
    {
        table.Combine(Trial, Zero, step, estimate);
        ReadOnlySpan<double> errors = table[Trial], sizes = table[Previous];
        var largest = 0.0;
        for (var i = 0; i < errors.Length; i++)
        {
            // Beyond 100 the bound is relative, so that it stays above rounding.
            double size = Math.Abs(sizes[i]), error = Math.Abs(errors[i]);
            largest = Math.Max(largest, size > 100 ? error * 100 / size : error);
        }
        return largest / tolerance;
    }

    private void BuildInterpolant(double step)
    {
        for (var stage = DormandPrince.EndStage + 1; stage < DormandPrince.StageCount; stage++) TakeStage(stage, step, Trial);
        for (var term = 0; term < DormandPrince.Interpolant.Length; term++) table.Combine(Terms + term, Zero, step, DormandPrince.Interpolant[term]);
        clock.HasInterpolant = true;
    }

    private void CountAttempt(double step)
    {
        if (clock.Before >= clock.CountedUntil) (clock.CountedUntil, clock.Attempts) = (clock.Before + 1, 0);
        if (!(step > 0))
            throw new ArithmeticException(FormattableString.Invariant($"The run diverged: a density grows past any bound at time {clock.Before:G6}."));
        if (++clock.Attempts > MaxAttemptsPerUnitTime)
        {
            throw new ArithmeticException("The integration did not converge: " + FormattableString.Invariant(
                $"near time {clock.Before:G6} the run diverges or needs over {MaxAttemptsPerUnitTime} steps a unit of time. Use smaller rates."));
        }
    }

    private struct Clock
    {
        public double Before, Now, NextStep, CountedUntil;
        public int Attempts;
        public bool HasInterpolant;
    }
}
