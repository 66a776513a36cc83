namespace LVCluster.Analysis;

/// <summary>A first look at one value of the axis, on three successive rungs.</summary>
/// <param name="Probes">Smallest first. They end early where the lifetime grew beyond measuring.</param>
internal sealed record Look(double X, IReadOnlyList<Probe> Probes)
{
    /// <summary>Where ln T gains less than this from one rung to the next, T grows like a logarithm, not like a power.</summary>
    public const double LeastGrowth = 0.6;

    public bool IsWhole => Probes is [_, _, { Lifetime.IsKnown: true }];

    /// <summary>What ln T gains at the last rung that was measured.</summary>
    public double Growth => Probes.Count < 2 ? double.PositiveInfinity : Probes[^1].Log - Probes[^2].Log;

    /// <summary>The second difference of ln T.</summary>
    public double Bend => Growth - (Probes[1].Log - Probes[0].Log);

    /// <summary>Below the threshold the bend is never far from zero, so it must pass its own error to count.</summary>
    public bool IsActive => !IsWhole || (Bend > ErrorOfBend && Growth > LeastGrowth);

    private double ErrorOfBend => Math.Sqrt(Probes.Zip([1, 2, 1], (probe, weight) => weight * probe.Lifetime.Error).Sum(term => term * term));
}

/// <summary>The nearest looks on the two sides of a threshold. One is null if the search met the end of its stretch first.</summary>
internal readonly record struct Bracket(Look? Dying, Look? Active)
{
    /// <summary>A bracket is narrow enough once ln T of the largest lattice differs by less than this across it.</summary>
    public const double MostRise = 1.4;

    public double Width => Math.Abs(Active!.X - Dying!.X);

    public double Rise => Active!.IsWhole ? Active.Probes[^1].Log - Dying!.Probes[^1].Log : double.PositiveInfinity;

    /// <summary>Where the second difference passes zero, if it is a straight line between the two.</summary>
    public double Middle =>
        Dying!.X + (Active!.X - Dying.X) * (Active.IsWhole && Dying.Bend < Active.Bend ? Math.Max(0, Dying.Bend / (Dying.Bend - Active.Bend)) : 0.5);
}

/// <summary>Finds, with few replicas, where the lifetime on three successive rungs turns to growing faster than a power.</summary>
/// <param name="top">The largest of the three.</param>
/// <param name="earlier">A look near the threshold one rung lower, which says what lifetimes to expect.</param>
internal sealed class Bracketing(Prober prober, SizeLadder ladder, Edge edge, int top, Look? earlier)
{
    /// <summary>A lifetime that grows faster than the size to this power is not critical, and is not followed further.</summary>
    public const double SteepestPower = 3;

    private const int MostHalvings = 7;

    /// <summary>How far ln T is followed beyond a straight line through the smaller rungs.</summary>
    private const double MostBend = 0.5;

    private const double MostSteepening = 0.7, MostGainOnEarlier = 2.5;

    /// <summary>On the smallest lattice a critical lifetime is taken to be below so many times the sweep's steps.</summary>
    private const int MostTimesGridSteps = 16, LeastGridSteps = 256;

    private bool trustsEarlierGrowth = true;

    private bool IsEarlierCritical => earlier is { IsWhole: true, Growth: > Look.LeastGrowth };

    public Bracket Find(double guess, double stride)
    {
        var bracket = Narrow(guess, stride);
        if (!IsEarlierCritical || bracket is not { Dying: { } dying, Active.Probes.Count: 2 } || Verdicts.IsTooSteep(dying, ladder)) return bracket;

        // If the earlier look was far below the threshold, what seems a jump is only where the runs were cut short.
        trustsEarlierGrowth = false;
        return Narrow(dying.X, stride);
    }

    public List<Look> LookAt(IEnumerable<double> values)
    {
        var looks = values.Select(x => ladder.CanRun(top, x) ? x : edge.Guess).Distinct().Select(x => new Look(x, [])).ToList();
        for (var rung = top - 2; rung <= top; rung++)
        {
            var open = looks.Index().Where(entry => entry.Item.Probes.All(probe => probe.Lifetime.IsKnown)).ToList();
            var probes = prober.Measure([.. open.Select(entry => NextRequest(entry.Item))]);
            foreach (var ((index, look), probe) in open.Zip(probes)) looks[index] = look with { Probes = [.. look.Probes, probe] };
        }
        return looks;
    }

    private Bracket Narrow(double guess, double stride)
    {
        var looks = LookAt([Within(guess - stride, stride), Within(guess + stride, stride)]);
        if (edge.Direction < 0) looks.Reverse();
        Bracket bracket = looks[0].IsActive ? new(null, looks[0]) : looks[^1].IsActive ? new(looks[0], looks[^1]) : new(looks[^1], null);

        while (bracket.Dying is null || bracket.Active is null)
        {
            stride *= 2;
            var last = (bracket.Dying ?? bracket.Active)!.X;
            var next = Within(last + (bracket.Active is null ? edge.Direction : -edge.Direction) * stride, stride);
            if (next == last || !ladder.CanRun(top, next)) return bracket;
            bracket = With(bracket, next);
        }
        for (var halving = 0; halving < MostHalvings && bracket.Rise > Bracket.MostRise && !Verdicts.IsTooSteep(bracket.Dying!, ladder); halving++)
        {
            var middle = Within((bracket.Dying!.X + bracket.Active!.X) / 2, bracket.Width);
            if (!ladder.CanRun(top, middle)) break;
            bracket = With(bracket, middle);
        }
        return bracket;
    }

    private Bracket With(Bracket bracket, double x) =>
        LookAt([x])[0] is var look && look.IsActive ? bracket with { Active = look } : bracket with { Dying = look };

    private double Within(double x, double scale) => Math.Clamp(RoundNumbers.Near(x, scale / 8), edge.Least, edge.Most);

    private ProbeRequest NextRequest(Look look)
    {
        var rung = top - 2 + look.Probes.Count;
        if (look.Probes is [var smallest, var middle])
        {
            var straight = middle.Log + Math.Max(0, middle.Log - smallest.Log);
            return new(rung, look.X, straight, Math.Max(straight, middle.Log + Look.LeastGrowth) + MostBend);
        }
        if (look.Probes is [var only])
        {
            var steepest = SteepestPower * ladder.LogRatio;
            if (IsEarlierCritical && trustsEarlierGrowth) steepest = Math.Min(steepest, earlier!.Growth + MostSteepening);
            return new(rung, look.X, only.Log + (earlier is { IsWhole: true } ? Math.Max(0, earlier.Growth) : 2 * ladder.LogRatio), only.Log + steepest);
        }
        var longest = PortableMath.Log((double)MostTimesGridSteps * Math.Max(LeastGridSteps, ladder.GridSteps));
        if (earlier is not { IsWhole: true }) return new(rung, look.X, PortableMath.Log(LeastGridSteps), longest + 2 * rung * ladder.LogRatio);
        var known = earlier.Probes[1].Log;
        return new(rung, look.X, known, IsEarlierCritical ? known + MostGainOnEarlier : Math.Max(longest, known + MostGainOnEarlier));
    }
}
