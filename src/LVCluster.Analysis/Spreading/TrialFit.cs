namespace LVCluster.Analysis;

/// <summary>The curves of three values of the axis at four times. The threshold is where the mean number is a power of time, as the lifetime is of the size.</summary>
internal sealed class TrialFit
{
    /// <summary>The error of a local exponent's change at which it can be seen to have settled: a third of what is allowed.</summary>
    public const double MostNoise = ScalingResult.MostChangeOfPower / 3;

    /// <summary>Until the trials that last have so many individuals on average, a curve has not left its start, and no correction is a power of time.</summary>
    private const double LeastCluster = 4;

    private const int Times = SizeLadder.RungsInAFit;

    /// <param name="values">Ascending, with survivors at each.</param>
    /// <param name="doublings">From each time to the next.</param>
    public TrialFit(TrialSums[] values, int doublings, int direction)
    {
        Values = values;
        var logRatio = doublings * TrialLadder.LogOfTwo;
        var fit = new ScalingFit(
        [
            .. from quantity in Enum.GetValues<Followed>()
               from time in Enumerable.Range(0, Times)
               from sums in values
               let halvings = (Times - 1 - time) * doublings
               select new Probe(FirstRungOf(quantity) + time, sums.X, sums.Steps, sums.Runs, Reading(sums, quantity, halvings)),
        ], areOneSample: true);
        Result = new ScalingResult(fit, logRatio, direction, ScalingResult.SlowestInTime);
        (Root, Change) = (fit.Root(ScalingLaw.AnyPower), Result.ChangeOfPower);
        Noise = new[] { -0.5, 0.5 }.Average(side => fit.ErrorOf(ScalingLaw.AnyPower.Corrected(Result.Shrinking), fit.Centre + side * fit.Reach)) / logRatio;
        Power = (fit.LogAt(Times - 1, Root) - fit.LogAt(Times - 2, Root)) / logRatio;
        var changeOfSurvival = fit.Sum(new([.. new double[Times], .. ScalingLaw.AnyPower.Weights]), Root) / logRatio;
        HasBegun = values[1].LogOf(Followed.Number, (Times - 1) * doublings) - values[1].LogOf(Followed.Survival, (Times - 1) * doublings) >= PortableMath.Log(LeastCluster);
        IsSettled = HasBegun && Result.Place is not null && Math.Max(Math.Abs(Change.Value), Math.Abs(changeOfSurvival)) <= ScalingResult.MostChangeOfPower;
        Drift = IsSettled ? Result.SureDrift : 0;
    }

    public TrialSums[] Values { get; }

    public ScalingResult Result { get; }

    /// <summary>Where the last three times lie on a power law. It means little unless the result has a place.</summary>
    public double Root { get; }

    /// <summary>That power.</summary>
    public double Power { get; }

    /// <summary>The standard error of the local power's change, about the centre.</summary>
    public double Noise { get; }

    /// <summary>Of the local power over the first three times, at the root.</summary>
    public Estimate Change { get; }

    /// <summary>Whether the earliest time is late enough.</summary>
    public bool HasBegun { get; }

    /// <summary>Whether the number and the survival both keep their powers there. It counts only once the noise is low enough.</summary>
    public bool IsSettled { get; }

    /// <summary>The part of the interval's width that more trials would leave.</summary>
    public double Drift { get; }

    public static int FirstRungOf(Followed quantity) => Times * (int)quantity;

    /// <summary>A founder that has not yet moved has no radius.</summary>
    private static TypicalLifetime Reading(TrialSums sums, Followed quantity, int halvings) => double.IsFinite(sums.LogOf(quantity, halvings))
        ? new(sums.LogOf(quantity, halvings), 0, 0) { Shifts = sums.ShiftsOf(quantity, halvings) }
        : new(0, 0, 0) { Shifts = new double[sums.Runs] };
}
