using System.Numerics;

namespace LVCluster.Analysis;

/// <summary>
/// The one source of errors. It knows the unit that is independent: a replica, or under bundled or wide noise a whole bundle. All points
/// share a unit's random numbers, so a resample keeps or drops it at all of them at once. docs/errors.md has the method.
/// </summary>
internal sealed class Resampler
{
    /// <summary>Halving fewer units cannot give 95%: all five fall on one side of their median 6% of the time.</summary>
    private const int UnitsToHalve = 6;

    /// <summary>Stands for the block left out when none is.</summary>
    public const int AllBlocks = -1;

    /// <summary>Where each resample is dear, units are dealt into at most this many blocks. More would narrow an interval by under 4%.</summary>
    private const int MostBlocks = 32;

    public const int Halves = 1000;

    private Resampler(int replicasInAUnit) => ReplicasInAUnit = replicasInAUnit;

    public static Resampler OfReplicas { get; } = new(1);

    public static Resampler OfBundles { get; } = new(Bundle.Replicas);

    public static Resampler OfWideBundles { get; } = new(Bundle.WideReplicas);

    public int ReplicasInAUnit { get; }

    public bool IsBundled => this != OfReplicas;

    public static Resampler For(RunSettings settings) => settings.IsWide ? OfWideBundles : settings.IsBundled ? OfBundles : OfReplicas;

    /// <summary>Those that the first so many replicas belong to.</summary>
    public int UnitsIn(int replicas) => (replicas + ReplicasInAUnit - 1) / ReplicasInAUnit;

    public int ReplicasToHalve => UnitsToHalve * ReplicasInAUnit;

    public bool CanHalve(int replicas) => replicas >= ReplicasToHalve;

    public int BlocksIn(int replicas) => Math.Min(UnitsIn(replicas), MostBlocks);

    public int BlockOf(int replica) => replica / ReplicasInAUnit % MostBlocks;

    /// <summary>For what claims no interval, and so had better go by the members of a lone bundle than say nothing.</summary>
    public Resampler OrReplicasIfAlone(int replicas) => UnitsIn(replicas) > 1 ? this : OfReplicas;

    /// <param name="cells">One for each replica from 0. Those without a value are left out.</param>
    public Mean MeanOf(ReadOnlySpan<double> cells)
    {
        double mean = 0, squares = 0, count = 0;
        foreach (var cell in cells)
        {
            if (!double.IsFinite(cell)) continue;
            var deviation = cell - mean;
            mean += deviation / ++count;
            squares += deviation * (cell - mean);
        }
        return MeanOf(count > 0 ? mean : double.NaN, squares / (count - 1), (long)count, IsBundled ? SumsOf(cells, mean) : []);
    }

    /// <summary>The jackknife over units, which for a mean of replicas is the usual standard error.</summary>
    /// <param name="variance">Of single runs.</param>
    /// <param name="units">Bundles, or groups of whole ones; not read for replicas.</param>
    public Mean MeanOf(double mean, double variance, long runs, ReadOnlySpan<UnitSum> units) =>
        Widened(new Mean(mean, runs > 1 ? Math.Sqrt(variance / runs) : double.NaN, runs, runs), units, runs);

    /// <summary>The same from exact sums, each over whole units.</summary>
    public Mean MeanOf(IReadOnlyList<Moments> pools)
    {
        var all = pools.Aggregate((sum, pool) => sum + pool);
        UnitSum[] units = IsBundled ? [.. pools.Select(pool => new UnitSum(pool.Count, pool.DeviationFrom(all)))] : [];
        return Widened(new Mean(all.Mean, Math.Sqrt(all.VarianceOverCount), all.Count, all.Count), units, all.Count);
    }

    /// <summary>The jackknife over units for a smooth function of what the runs add up to, with bundles treated as for a mean.</summary>
    /// <param name="runs">One for each replica from 0. Those at their default add nothing, and are left out.</param>
    public Mean FunctionOf<T>(T[] runs, Func<T, double> estimate) where T : struct, IAdditionOperators<T, T, T>, IEquatable<T>
    {
        var members = Array.FindAll(runs, run => !run.Equals(default));
        if (members.Length == 0) return Mean.Unknown;
        var value = estimate(Total(members));
        var error = ErrorOver(members);
        if (IsBundled)
        {
            T[] bundles = [.. runs.Chunk(ReplicasInAUnit).Select(Total).Where(bundle => !bundle.Equals(default))];
            error = Math.Max(error, ErrorOver(bundles) * WideningFor(bundles.Length, members.Length));
        }
        return new Mean(value, error, members.Length, double.NaN);

        static T Total(T[] terms) => terms.Aggregate((sum, term) => sum + term);

        // A unit is left out by adding those before it to those after it, since taking it from the total could cancel every digit.
        double ErrorOver(T[] units)
        {
            var after = new T[units.Length];
            for (var unit = units.Length - 2; unit >= 0; unit--) after[unit] = units[unit + 1] + after[unit + 1];
            var (before, squaredShifts) = (default(T), 0.0);
            for (var unit = 0; unit < units.Length; before += units[unit++])
            {
                var shift = estimate(before + after[unit]) - value;
                squaredShifts += shift * shift;
            }
            return units.Length < 2 ? double.NaN : JackknifeError(squaredShifts, units.Length);
        }
    }

    /// <summary>
    /// The mean of the values at several steps, from sums that do not say which are of one run. A run's steps are taken to
    /// move together as far as they can, so the error is too large if anything, and for a single step it is the usual one.
    /// </summary>
    /// <param name="steps">For each step, the exact sums of every pool.</param>
    /// <param name="runs">Those that were summed, with a value or not.</param>
    public Mean MeanOverSteps(IReadOnlyList<Moments[]> steps, long runs)
    {
        var ofSteps = steps.Select(pools => pools.Aggregate((sum, pool) => sum + pool)).Where(step => step.Count > 0).ToList();
        if (ofSteps.Count == 0) return Mean.Unknown;
        var (all, withValue) = (ofSteps.Aggregate((sum, step) => sum + step), ofSteps.Max(step => step.Count));

        // Runs differ at a step by their values, and by whether they have one. The scatter of a sum is at most the sum of the scatters.
        var scatter = ofSteps.Sum(step =>
        {
            var (count, offset) = ((double)step.Count, step.DeviationFrom(all) / step.Count);
            var ofValues = count > 1 ? step.VarianceOverCount * count * (count - 1) : 0;
            return Math.Sqrt(ofValues + count * (1 - count / runs) * offset * offset);
        });
        var error = withValue > 1 ? scatter / all.Count * Math.Sqrt(withValue / (withValue - 1.0)) : double.NaN;
        var ofPools = steps.Aggregate((sums, step) => [.. sums.Zip(step, (sum, pool) => sum + pool)]);
        UnitSum[] units = IsBundled ? [.. ofPools.Select(pool => new UnitSum(pool.Count, pool.DeviationFrom(all)))] : [];
        return Widened(new Mean(all.Mean, error, withValue, withValue), units, all.Count) with { Worth = double.NaN };
    }

    /// <param name="hits">1 or 0 for each replica from 0, or NaN where it does not say.</param>
    public Estimate FractionOf(ReadOnlySpan<double> hits)
    {
        var mean = MeanOf(hits);
        return Estimate.OfFraction((double)hits.Count(1) / mean.Runs, mean.Worth);
    }

    /// <summary>How many independent runs a fraction is worth, from its hits and runs in each block.</summary>
    public double WorthOf(long[] hits, long[] runs)
    {
        var count = runs.Sum();
        if (!IsBundled) return count;
        var fraction = (double)hits.Sum() / count;
        UnitSum[] units = [.. hits.Zip(runs, (hit, ofBlock) => new UnitSum(ofBlock, hit - fraction * ofBlock))];
        return MeanOf(fraction, fraction * (1 - fraction) * count / (count - 1), count, units).Worth;
    }

    /// <summary>The variance of a sum over runs, as far as the units show it, and widened if they are few bundles. NaN for a single unit.</summary>
    /// <param name="deviations">What each replica from 0 adds to the sum, less what it is expected to.</param>
    public double VarianceOfSum(ReadOnlySpan<double> deviations)
    {
        var units = SumsOf(deviations, 0);
        var widening = IsBundled ? WideningFor(units.Length, deviations.Length) : 1;
        return units.Length < 2 ? double.NaN : units.Sum(unit => unit.Deviation * unit.Deviation) * units.Length / (units.Length - 1) * widening * widening;
    }

    /// <param name="cells">One for each replica from 0.</param>
    public UnitSum[] SumsOf(ReadOnlySpan<double> cells, double mean)
    {
        var units = new UnitSum[UnitsIn(cells.Length)];
        for (var replica = 0; replica < cells.Length; replica++)
        {
            ref var unit = ref units[replica / ReplicasInAUnit];
            if (double.IsFinite(cells[replica])) unit = new UnitSum(unit.Runs + 1, unit.Deviation + cells[replica] - mean);
        }
        return units;
    }

    /// <summary>Smooth functions of the runs with 95% intervals, from how much they move when each block is left out.</summary>
    /// <param name="estimate">Takes the block to leave out.</param>
    public static Estimate[] Jackknife(int blocks, Func<int, double[]> estimate)
    {
        var whole = estimate(AllBlocks);
        if (blocks < 2) return Array.ConvertAll(whole, value => Estimate.Unknown with { Value = value });

        var partial = Enumerable.Range(0, blocks).Select(estimate).ToList();
        return [.. whole.Select((value, i) =>
        {
            var reach = Student.Quantile95(blocks - 1) * JackknifeError(partial.Sum(values => (values[i] - value) * (values[i] - value)), blocks);
            return new Estimate(value, value - reach, value + reach);
        })];
    }

    /// <summary>
    /// The 95% interval of what moves in steps, which the jackknife cannot see. Each resample keeps or drops each unit by a coin; for
    /// a median that is the sign test. It is 95% only where <see cref="CanHalve"/>.
    /// </summary>
    /// <param name="estimate">Takes a bit for each replica that is kept, 64 to a word, and gives the least and the greatest value that fit.</param>
    public (double Low, double High) Halve(int replicas, Func<ulong[], (double Low, double High)> estimate)
    {
        var (low, high) = MiddleOf(OfHalves(replicas, estimate));
        if (!IsBundled) return (low, high);

        // Few bundles can agree by chance, and are never worth more than their members.
        var ofMembers = OfReplicas.Halve(replicas, estimate);
        return CanHalve(replicas) ? (Math.Min(low, ofMembers.Low), Math.Max(high, ofMembers.High)) : ofMembers;
    }

    /// <summary>What each of those resamples gives. They are the same for every estimate, so two can be compared resample by resample.</summary>
    public (double Low, double High)[] OfHalves(int replicas, Func<ulong[], (double Low, double High)> estimate)
    {
        var (kept, wordsInAUnit) = (new ulong[OfBundles.UnitsIn(replicas)], OfBundles.UnitsIn(ReplicasInAUnit));
        return [.. Enumerable.Range(0, Halves).Select(half =>
        {
            for (var word = 0; word < kept.Length; word++)
            {
                var coins = StableHash.Combine((ulong)half, (ulong)(word / wordsInAUnit));
                kept[word] = IsBundled ? (coins & 1) * ulong.MaxValue : coins;
            }

            return estimate(kept);
        })];
    }

    /// <summary>The same for a smooth estimate: how far each resample moves it.</summary>
    /// <param name="shifts">How far each unit moves it.</param>
    public static double[] ShiftsOfHalves(double[] shifts)
    {
        var blocks = new double[64];
        for (var unit = 0; unit < shifts.Length; unit++) blocks[unit % blocks.Length] += shifts[unit];
        return [.. Enumerable.Range(0, Halves).Select(half => StableHash.Combine((ulong)half, 0))
            .Select(coins => blocks.Select((shift, block) => (coins >> block & 1) == 1 ? shift : -shift).Sum())];
    }

    /// <summary>Of 95% of the resamples.</summary>
    public static (double Low, double High) MiddleOf((double Low, double High)[] halves) =>
        (halves.Select(half => half.Low).Order().ElementAt(Halves / 40), halves.Select(half => half.High).OrderDescending().ElementAt(Halves / 40));

    /// <summary>About the estimate from all units, not about the mean of the others, so that units of unequal size cannot make it too small.</summary>
    private static double JackknifeError(double squaredShifts, int units) => Math.Sqrt(squaredShifts * (units - 1) / units);

    /// <summary>The scatter of few units is itself uncertain, and a reader of the error knows only the number of runs.</summary>
    private static double WideningFor(int units, long runs) => Student.Quantile95(units - 1) / Student.Quantile95(runs - 1);

    /// <summary>Members of a bundle can be anything from independent to identical, which only the scatter between bundles shows.</summary>
    /// <param name="terms">Those of the mean, which the units share among them.</param>
    private Mean Widened(Mean ofRuns, ReadOnlySpan<UnitSum> units, long terms)
    {
        if (!IsBundled || ofRuns.Runs < 2) return ofRuns;

        var (count, squaredShifts, squaredSizes) = (0, 0.0, 0.0);
        foreach (var (runs, deviation) in units)
        {
            if (runs == 0) continue;
            var shift = deviation / (terms - runs);
            (count, squaredShifts, squaredSizes) = (count + 1, squaredShifts + shift * shift, squaredSizes + (double)runs * runs);
        }
        if (count < 2) return ofRuns with { Error = double.NaN, Worth = double.NaN };

        var error = Math.Max(ofRuns.Error, JackknifeError(squaredShifts, count) * WideningFor(count, ofRuns.Runs));
        var worthIfIdentical = (double)terms * terms / squaredSizes;
        var worth = ofRuns.Error > 0 ? ofRuns.Runs * Math.Pow(ofRuns.Error / error, 2) : 0;
        // A kind of bundle that none of them shows can still be about one in so many, and move a fraction by as much.
        var mostWorth = worthIfIdentical * worthIfIdentical;
        return ofRuns with { Error = error, Worth = Math.Clamp(worth, worthIfIdentical, mostWorth) };
    }
}
