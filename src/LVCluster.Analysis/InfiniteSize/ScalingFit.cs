namespace LVCluster.Analysis;

/// <summary>A sum of ln T over the four rungs of a fit, smallest first, that is zero at the threshold.</summary>
internal sealed record ScalingLaw(double[] Weights, double Constant = 0)
{
    /// <summary>The second difference over the three largest: T is a power of the size.</summary>
    public static ScalingLaw AnyPower { get; } = new([0, 1, -2, 1]);

    /// <summary>The same one rung lower.</summary>
    public ScalingLaw Lower => this with { Weights = [.. Weights[1..], 0] };

    /// <param name="growth">What ln T gains from one rung to the next.</param>
    public static ScalingLaw GivenPower(double growth) => new([0, 0, -1, 1], -growth);

    /// <summary>The law that holds if a correction shrinks by the given factor from each rung to the next.</summary>
    public ScalingLaw Corrected(double shrinking) =>
        new([.. Weights.Zip(Lower.Weights, (upper, lower) => upper - shrinking * lower)], Constant * (1 - shrinking));
}

/// <summary>ln T against the axis on four successive rungs, each a parabola through three probes.</summary>
/// <param name="probes">For each rung, smallest first: below its centre, at it and above it.</param>
/// <param name="areOneSample">Whether the rungs are times of the same trials, whose errors are far from independent. Rungs of other quantities may then follow.</param>
internal sealed class ScalingFit(IReadOnlyList<Probe> probes, bool areOneSample = false)
{
    public const int ProbesPerRung = 3;

    /// <summary>The parabolas are trusted up to this multiple of <see cref="Reach"/> from the centre.</summary>
    public const double Trusted = 1.5;

    public IReadOnlyList<Probe> Probes => probes;

    public bool AreOneSample => areOneSample;

    public bool IsWhole => Probes.All(probe => probe.Lifetime.IsKnown);

    /// <summary>Of the largest rung.</summary>
    public double Centre => Probes[^2].X;

    /// <summary>From there to the probes beside it.</summary>
    public double Reach => (Probes[^1].X - Probes[^3].X) / 2;

    private JointErrors Joint => field ??= new([.. Probes.Select(probe => probe.Lifetime.Shifts)]);

    public double LogAt(int rung, double x) => Enumerable.Range(rung * ProbesPerRung, ProbesPerRung).Sum(probe => Share(probe, x) * Probes[probe].Log);

    public double SlopeAt(int rung, double x) => (LogAt(rung, x + Reach) - LogAt(rung, x - Reach)) / (2 * Reach);

    /// <summary>How much each probe's ln T counts in a law's sum.</summary>
    public double[] WeightsOf(ScalingLaw law, double x) => [.. Probes.Select((_, probe) => law.Weights.ElementAtOrDefault(probe / ProbesPerRung) * Share(probe, x))];

    /// <summary>Their root mean square over two values, on either side of one.</summary>
    public double[] WeightsAbout(ScalingLaw law, double x, double distance) =>
        [.. WeightsOf(law, x - distance).Zip(WeightsOf(law, x + distance), (a, b) => Math.Sqrt((a * a + b * b) / 2))];

    public double Sum(ScalingLaw law, double x) => law.Constant + WeightsOf(law, x).Zip(Probes, (weight, probe) => weight * probe.Log).Sum();

    /// <summary>Different sizes are taken as independent, which is good enough to steer by.</summary>
    public double ErrorOf(double[] weights) => areOneSample ? Joint.ErrorOf(weights) : Math.Sqrt(weights.Zip(Probes, (weight, probe) => weight * probe.Lifetime.Error).Sum(term => term * term));

    public double ErrorOf(ScalingLaw law, double x) => ErrorOf(WeightsOf(law, x));

    /// <summary>Where the sum is zero, by Newton's method from the centre. It means little unless <see cref="Place"/> finds an interval.</summary>
    public double Root(ScalingLaw law)
    {
        var x = Centre;
        for (var step = 0; step < 6; step++)
        {
            var slope = (Sum(law, x + Reach) - Sum(law, x - Reach)) / (2 * Reach);
            x = slope == 0 ? x : Math.Clamp(x - Sum(law, x) / slope, Centre - 2 * Reach, Centre + 2 * Reach);
        }
        return x;
    }

    /// <summary>
    /// The root, with all values at which the sum is within noise of zero (Fieller's interval, which needs no estimate of the slope).
    /// Null if they reach beyond where the parabolas are trusted.
    /// </summary>
    public Estimate? Place(ScalingLaw law, int direction)
    {
        var root = Root(law);
        return End(-1) is { } low && End(1) is { } high ? new Estimate(root, low, high) : null;

        double? End(int way)
        {
            var outside = root;
            for (; Side(outside) == 0; outside += way * Reach / 16)
                if (Math.Abs(outside - Centre) > Trusted * Reach) return null;
            if (outside == root || Side(outside) != way * direction) return null;
            return Bisection.Narrow(root, outside, halvings: 30, x => Side(x) == 0).Fails;
        }

        int Side(double x) => Sum(law, x) is var sum && Math.Abs(sum) > Estimate.Z95 * SharedErrorOf(WeightsOf(law, x)) ? Math.Sign(sum) : 0;
    }

    /// <summary>The sign of the sum; 0 where it is within noise of zero.</summary>
    public int SideAt(ScalingLaw law, double x, double errors = Estimate.Z95) =>
        Sum(law, x) is var sum && Math.Abs(sum) > errors * ErrorOf(law, x) ? Math.Sign(sum) : 0;

    /// <summary>Any smooth function of the fit, with the error that the probes' errors give it.</summary>
    /// <param name="isReported">Whether to allow for the noise that probes share, however few their units.</param>
    public Estimate Propagate(Func<ScalingFit, double> quantity, double errors = Estimate.Z95, bool isReported = false)
    {
        const double Nudge = 1e-4;
        var value = quantity(this);
        double[] gradient = [.. Probes.Select((_, probe) => (quantity(Nudged(probe)) - value) / Nudge)];
        var reach = errors * (isReported ? SharedErrorOf(gradient) : ErrorOf(gradient));
        return new Estimate(value, value - reach, value + reach);

        ScalingFit Nudged(int which) => new(
            [.. Probes.Select((probe, i) => i == which ? probe with { Lifetime = probe.Lifetime with { Log = probe.Log + Nudge } } : probe)]);
    }

    /// <summary>How far each resample of the units moves a law's root, scaled to the width of its interval.</summary>
    public double[] ShiftsOfHalves(ScalingLaw law, Estimate place)
    {
        var (weights, shifts) = (WeightsOf(law, place.Value), new double[Probes.Max(probe => probe.Lifetime.Shifts.Length)]);
        foreach (var (weight, probe) in weights.Zip(Probes))
            foreach (var (unit, shift) in probe.Lifetime.Shifts.Index()) shifts[unit] += weight * shift;
        var halves = Resampler.ShiftsOfHalves(shifts);
        var scale = Math.Sign(Sum(law, place.Low) - Sum(law, place.High)) * (place.High - place.Low) / 2 / Estimate.Z95 / Math.Sqrt(halves.Average(shift => shift * shift));
        return Array.ConvertAll(halves, shift => scale * shift);
    }

    /// <summary>Probes share their units' random numbers. Few units can seem to cancel by chance, so it is never below the error without sharing.</summary>
    private double SharedErrorOf(double[] weights) => Math.Max(ErrorOf(weights), Joint.ErrorOf(weights));

    /// <summary>Lagrange's weight of a probe in its rung's parabola.</summary>
    private double Share(int probe, double x)
    {
        double share = 1;
        for (int first = probe - probe % ProbesPerRung, other = first; other < first + ProbesPerRung; other++)
            if (other != probe) share *= (x - Probes[other].X) / (Probes[probe].X - Probes[other].X);
        return share;
    }
}
