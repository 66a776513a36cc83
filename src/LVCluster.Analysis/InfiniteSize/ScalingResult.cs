namespace LVCluster.Analysis;

/// <summary>
/// What a fit says of the infinite lattice. Each interval covers two readings: that corrections to scaling have died away,
/// and that they shrink as slowly as is allowed for. A correction of any exponent between those lies between them.
/// </summary>
internal sealed class ScalingResult
{
    /// <summary>Corrections are taken to fall at least like the size, or the time, to the minus this power.</summary>
    public const double SlowestInSize = 0.75, SlowestInTime = 0.5;

    /// <summary>Sizes have settled once the local z changes by less than this from one pair of them to the next.</summary>
    public const double MostChangeOfPower = 0.15;

    /// <summary>A local exponent that goes from 0 to that of directed percolation changes by less from one time of a fit to the next.</summary>
    private const double UnseenChangeOfPower = 0.1;

    /// <summary>Data disagree with a class beyond so many standard errors, which noise does three times in a thousand.</summary>
    private const double ErrorsToDisagree = 3;

    private readonly double logRatio;
    private readonly int direction;

    /// <param name="assumed">Null if no class is assumed.</param>
    public ScalingResult(ScalingFit fit, double logRatio, int direction, double slowestCorrection, UniversalityClass? assumed = null)
    {
        (Fit, this.logRatio, this.direction) = (fit, logRatio, direction);
        Shrinking = PortableMath.Exp(-slowestCorrection * logRatio);
        var classFree = Bracketed([ScalingLaw.AnyPower]);
        (Law, Place) = (ScalingLaw.AnyPower, classFree);

        // Trials can be amid a crossover from mean-field behaviour, where the local exponent drifts on at the same rate, or has only begun to.
        if (fit.AreOneSample && classFree is { } found)
        {
            double[] unseen = [.. new[] { -1, 1 }.Select(sign => fit.Root(Law with { Constant = sign * UnseenChangeOfPower * logRatio }))];
            Floor = (unseen.Min(), unseen.Max());
            Place = fit.Place(Furthest, direction)?.Covering(found).Covering(new(0, unseen.Min(), unseen.Max())) is { } all ? all with { Value = found.Value } : null;
        }

        if (assumed is null || classFree is null) return;

        IsOfClass = Holds(PowerWithin(ErrorsToDisagree), assumed.Z) && Holds(SharpeningWithin(ErrorsToDisagree), 1 / assumed.NuPerpendicular);
        if (IsOfClass == false) return;
        double[] powers = [assumed.Z, assumed.Z - 2 * assumed.ErrorOfZ, assumed.Z + 2 * assumed.ErrorOfZ];
        ScalingLaw[] laws = [.. powers.Select(z => ScalingLaw.GivenPower(z * logRatio))];
        (Law, Place) = (laws[0], Bracketed(laws));

        static bool Holds(Estimate estimate, double value) => estimate.Low <= value && value <= estimate.High;
    }

    public ScalingFit Fit { get; }

    /// <summary>The slowest correction on one rung over that on the rung before.</summary>
    public double Shrinking { get; }

    /// <summary>The one that <see cref="Place"/> rests on, before any correction.</summary>
    public ScalingLaw Law { get; }

    /// <summary>Null while the runs do not bound it.</summary>
    public Estimate? Place { get; }

    /// <summary>For times, what the place takes in however many trials there are.</summary>
    public (double Low, double High)? Floor { get; }

    /// <summary>The law of the reading that lies furthest from <see cref="Law"/>'s own.</summary>
    public ScalingLaw Furthest => Law.Corrected(Fit.AreOneSample ? 1 : Shrinking);

    /// <summary>Null if no class was asked for, or the runs cannot say yet. If false, <see cref="Place"/> assumes none.</summary>
    public bool? IsOfClass { get; }

    /// <summary>The dynamic exponent z.</summary>
    public Estimate Power => PowerWithin(Estimate.Z95);

    /// <summary>1 / ν⊥: the slope of ln T along the axis grows like the size to this power.</summary>
    public Estimate Sharpening => SharpeningWithin(Estimate.Z95);

    /// <summary>ν⊥, or for times ν∥.</summary>
    public Estimate Nu => Sharpening is ( > 0 and var value, var low, var high) ? new(1 / value, 1 / high, low > 0 ? 1 / low : double.NaN) : Estimate.Unknown;

    /// <summary>Of the local z over the three smallest rungs, where the three largest lie on a power law.</summary>
    public Estimate ChangeOfPower => Fit.Propagate(fit => fit.Sum(ScalingLaw.AnyPower.Lower, fit.Root(ScalingLaw.AnyPower)) / logRatio);

    /// <summary>The standard error of the corrected second difference about the centre, which says how well the sizes have been compared.</summary>
    public double Noise => Fit.ErrorOf(NoiseWeights);

    public double[] NoiseWeights => Fit.WeightsAbout(ScalingLaw.AnyPower.Corrected(Shrinking), Fit.Centre, Fit.Reach / 2);

    /// <summary>How far the slowest correction moves the threshold, as far as that is beyond one standard error.</summary>
    public double SureDrift =>
        Fit.Propagate(fit => fit.Root(Furthest) - fit.Root(Law), errors: 1) is var drift ? Math.Max(0, Math.Max(drift.Low, -drift.High)) : 0;

    /// <summary>As <see cref="Power"/>, for a quantity whose rungs begin at a later place in the fit.</summary>
    public Estimate PowerOf(int firstRung) => PowerWithin(Estimate.Z95, firstRung);

    /// <summary>For a result that has a <see cref="Place"/>.</summary>
    public Resamples Resample()
    {
        var (plain, furthest, value) = (Fit.Place(Law, direction)!.Value, Fit.Place(Furthest, direction)!.Value, Place!.Value.Value);
        return new([.. Fit.ShiftsOfHalves(Law, plain).Zip(Fit.ShiftsOfHalves(Furthest, furthest), (one, other) => (value + one, value + other))], Floor ?? (value, value))
        {
            Slack = (Math.Min(plain.Value, furthest.Value) - value, Math.Max(plain.Value, furthest.Value) - value),
        };
    }

    private static Estimate Both(Estimate plain, Estimate corrected) => plain.Covering(corrected) with { Value = (plain.Value + corrected.Value) / 2 };

    private Estimate? Bracketed(ScalingLaw[] laws)
    {
        Estimate? all = null;
        foreach (var law in laws)
        {
            if (Fit.Place(law, direction) is not { } plain || Fit.Place(law.Corrected(Shrinking), direction) is not { } corrected) return null;
            all = all?.Covering(Both(plain, corrected)) ?? Both(plain, corrected);
        }
        return all;
    }

    private Estimate PowerWithin(double errors, int firstRung = 0) =>
        Exponent(errors, (fit, x, back) => fit.LogAt(firstRung + 3 - back, x) - fit.LogAt(firstRung + 2 - back, x));

    private Estimate SharpeningWithin(double errors) =>
        Exponent(errors, (fit, x, back) => PortableMath.Log(Math.Abs(fit.SlopeAt(3 - back, x) / fit.SlopeAt(1 - back, x))) / 2);

    /// <param name="gain">The logarithm of a quantity's growth over one rung, at the top of the fit or so many rungs below.</param>
    private Estimate Exponent(double errors, Func<ScalingFit, double, int, double> gain)
    {
        return Both(Fit.Propagate(fit => Limit(fit, 0), errors, isReported: true), Fit.Propagate(fit => Limit(fit, Shrinking), errors, isReported: true));

        double Limit(ScalingFit fit, double shrinking)
        {
            var x = fit.Root(ScalingLaw.AnyPower.Corrected(shrinking));
            return (gain(fit, x, 0) - shrinking * gain(fit, x, 1)) / (1 - shrinking) / logRatio;
        }
    }
}
