namespace LVCluster.Models;

/// <summary>
/// The lean steps of periodic seasons, which begin each period. Where their number is not whole, what one period's
/// rounding leaves over goes to the next, so the first n periods have round(n × period × share) of them.
/// </summary>
internal readonly struct Calendar
{
    /// <summary>In steps. A length this near to a whole number is one but for rounding, as 10 × (1 − 0.9) is.</summary>
    public const double RoundingAllowance = 1e-9;

    private readonly int roundedLeanSteps;
    private readonly double leftOver;

    public Calendar(int period, double leanShare)
    {
        var leanSteps = period * leanShare;
        (Period, roundedLeanSteps) = (period, (int)Math.Round(leanSteps, MidpointRounding.AwayFromZero));
        leftOver = Math.Abs(leanSteps - roundedLeanSteps) < RoundingAllowance ? 0 : leanSteps - roundedLeanSteps;
    }

    private Calendar(Calendar exact) => (Period, roundedLeanSteps) = (exact.Period, exact.roundedLeanSteps);

    public int Period { get; }

    /// <summary>With every period like the first.</summary>
    public Calendar Rounded => new(this);

    /// <summary>Of a period, on average.</summary>
    public double LeanSteps => roundedLeanSteps + leftOver;

    public bool HasLean => LeanSteps > 0;

    public bool HasRich => LeanSteps < Period;

    public bool HasBoth => HasLean && HasRich;

    public (double Lean, double Rich) MeanLengths => AtLeastOneStep(LeanSteps, Period - LeanSteps);

    /// <summary>A season that would be shorter than a step lasts one and comes less often, so that each keeps its share.</summary>
    public static (double Lean, double Rich) AtLeastOneStep(double lean, double rich) =>
        Math.Min(lean, rich) is > 0 and < 1 - RoundingAllowance and var shorter ? (lean / shorter, rich / shorter) : (lean, rich);

    /// <param name="step">Counts from 0.</param>
    public bool IsLean(int step) => step % Period < (leftOver == 0 ? roundedLeanSteps : LeanStepsOf(step / Period));

    /// <summary>Whether a run of so many steps is in the same season, step for step, as with <see cref="Rounded"/>.</summary>
    public bool IsEvenFor(int steps) => LeanStepsAmong(steps) == Rounded.LeanStepsAmong(steps);

    private long LeanStepsAmong(int steps) => LeanStepsBefore(steps / Period) + Math.Min(steps % Period, LeanStepsOf(steps / Period));

    private long LeanStepsOf(long period) => LeanStepsBefore(period + 1) - LeanStepsBefore(period);

    private long LeanStepsBefore(long period) => period * roundedLeanSteps + (long)Math.Floor(period * leftOver + 0.5);
}
