namespace LVCluster.Models;

/// <summary>
/// The attempts of 512 replicas, which all make the same ones. An attempt picks one of a few fixed orders of the replicas and turns it
/// round by a random amount. A replica's place in it gives the first nine bits of its draw, and the rest are shared. Each draw is
/// thus exactly uniform, and the replicas whose draws lie in a range stand next to each other in that order.
/// </summary>
internal sealed class WideSchedule : Schedule
{
    /// <summary>A key has the order in its first bits, then the turn, and then these of the draw.</summary>
    public const int SharedBits = 20, PlaceBits = 9, Orders = 8;

    private const int AttemptChannel = 0, LengthChannel = 1, LargestMeanBurst = 1 << 18;

    /// <summary>Where nearly every attempt succeeds, all replicas do much the same. Some that fail tell them apart, which is worth more than they cost.</summary>
    private const double Surplus = 1.2;

    private readonly Philox attempts, lengths;
    private readonly PoissonTable lengthTable;
    private readonly int member;

    public WideSchedule(Run run, Space space, double busiestRate) : base(space, RateFor(busiestRate))
    {
        (attempts, lengths, member) = (run.BundleBlocks(AttemptChannel), run.BundleBlocks(LengthChannel), run.Replica % Bundle.WideReplicas);
        var attemptsPerStep = space.AttemptsPerStep(AttemptRate);
        BurstsPerStep = (long)Math.Ceiling(attemptsPerStep / LargestMeanBurst);
        lengthTable = new PoissonTable(attemptsPerStep / BurstsPerStep);
    }

    /// <summary>For each order, the place of each replica. Stored results depend on them.</summary>
    public static IReadOnlyList<int[]> Places { get; } = [.. Enumerable.Range(0, Orders).Select(order =>
        Enumerable.Range(0, Bundle.WideReplicas).OrderBy(place => StableHash.Combine((ulong)order, (ulong)place)).ToArray())];

    /// <summary>8 to 15 times a power of two, so that nearby points have the same.</summary>
    public static double RateFor(double busiestRate)
    {
        const double Lowest = 1.0 / (1 << 20);
        var unit = Lowest;
        while (15 * unit < Surplus * busiestRate) unit *= 2;
        return Math.Max(8, Math.Ceiling(Surplus * busiestRate / unit)) * unit;
    }

    /// <summary>The draw at a place of the turned order.</summary>
    /// <param name="attempt">Its number in the whole run.</param>
    public static double Draw(AttemptWords words, long attempt, int place) =>
        words.Draw((uint)place << SharedBits | words.Key % (1 << SharedBits), PlaceBits + SharedBits, attempt);

    public int Length(long burst) => lengthTable.Count(lengths.At((ulong)burst).Low);

    public override IEnumerable<(AttemptWords Words, double Draw)> Attempts(long burst, long before)
    {
        for (long attempt = before, end = before + Length(burst); attempt < end; attempt++)
        {
            var words = AttemptWords.At(attempts, 0, attempt);
            var (order, turn) = Math.DivRem((int)(words.Key >> SharedBits), Bundle.WideReplicas);
            yield return (words, Draw(words, attempt, (Places[order][member] + turn) % Bundle.WideReplicas));
        }
    }

    /// <summary>Writes the words of two attempts into each cell, from an even attempt on.</summary>
    public void FillAttempts(long first, Span<ulong> bonds, Span<ulong> keys) => attempts.Fill((ulong)(first / 2), bonds, keys);

    public override AttemptSource SourceFor(IReadOnlyList<Run> lanes, VectorWidth width, int vectorBytes) =>
        throw new NotSupportedException("Wide bundles run in bits, not in lanes of bytes.");
}
