namespace LVCluster.Models;

/// <summary>
/// The attempts of a bundle in continuous time. A step is one burst, or several if it is long. Of each burst's sequence
/// a member makes its own Poisson number from the start: sharing the number too would correlate the transients.
/// </summary>
internal sealed class BundleSchedule : Schedule
{
    private const int AttemptChannel = 0, LengthChannel = 1, BlocksOfLengths = Bundle.Replicas / 2;

    /// <summary>The lengths of a burst then differ by less than 2¹⁵, and it needs fewer blocks than it has.</summary>
    private const int LargestMeanBurst = 1 << 18, BlocksPerBurst = 1 << 18;

    private readonly Philox attempts, lengths;
    private readonly PoissonTable lengthTable;
    private readonly int member;

    /// <param name="rate">Attempts for each site and step.</param>
    public BundleSchedule(Run run, Space space, double rate) : base(space, rate)
    {
        (attempts, lengths, member) = (run.BundleBlocks(AttemptChannel), run.BundleBlocks(LengthChannel), Bundle.MemberOf(run.Replica));
        var attemptsPerStep = space.AttemptsPerStep(rate);
        BurstsPerStep = (long)Math.Ceiling(attemptsPerStep / LargestMeanBurst);
        lengthTable = new PoissonTable(attemptsPerStep / BurstsPerStep);
    }

    /// <summary>4, 5 or 6 times a power of two, so that nearby points have the same.</summary>
    public static double RateFor(double busiestRate)
    {
        const double Lowest = 1.0 / (1 << 20);
        var unit = Lowest;
        while (6 * unit < busiestRate) unit *= 2;
        return Math.Max(4, Math.Ceiling(busiestRate / unit)) * unit;
    }

    /// <summary>The mean length of the longest of some members' sequences in a step, roughly.</summary>
    public static double LongestPerStep(double attemptsPerStep, int members) =>
        attemptsPerStep + Math.Sqrt(attemptsPerStep * Math.Ceiling(attemptsPerStep / LargestMeanBurst) * Math.Log2(members));

    /// <summary>A member's uniform number in [0, 1) for an attempt. Its first 16 bits have the key's high half as offset and its low half as stride.</summary>
    public static double Draw(AttemptWords words, long burst, int member) =>
        words.Draw((ushort)Bundle.Draw(words.Key >> 16, words.Key, member), leadingBits: 16, burst * Bundle.Replicas + member);

    public override AttemptSource SourceFor(IReadOnlyList<Run> lanes, VectorWidth width, int vectorBytes) => new BundleSource(this, lanes, vectorBytes);

    public override IEnumerable<(AttemptWords Words, double Draw)> Attempts(long burst, long before)
    {
        var (low, high) = InPass(lengths).At((ulong)(burst * BlocksOfLengths + member % BlocksOfLengths));
        var length = Length(member < BlocksOfLengths ? low : high);
        for (var index = 0; index < length; index++)
        {
            var words = AttemptWords.At(InPass(attempts), (ulong)burst * BlocksPerBurst, index);
            yield return (words, Draw(words, burst, member));
        }
    }

    /// <summary>Writes a word for each member, for <see cref="Length"/>.</summary>
    public void FillLengthWords(long burst, Span<ulong> words) =>
        InPass(lengths).Fill((ulong)burst * BlocksOfLengths, words[..BlocksOfLengths], words[BlocksOfLengths..]);

    public int Length(ulong word) => lengthTable.Count(word);

    /// <summary>Writes the words of two attempts into each cell, from an even attempt on.</summary>
    public void FillAttempts(long burst, int first, Span<ulong> bonds, Span<ulong> keys) =>
        InPass(attempts).Fill((ulong)(burst * BlocksPerBurst + first / 2), bonds, keys);
}
