namespace LVCluster.Models.Exclusion;

/// <summary>
/// The attempts of a run that is not bundled: one sequence, cut into bursts of Poisson lengths. They depend on no parameter but the
/// lattice and the attempt rate.
/// </summary>
internal sealed class SequenceSchedule : Schedule
{
    private const int AttemptChannel = 0, BurstChannel = 1, StartChannel = 2;
    private const double LargestMeanBurst = 4096;

    private readonly Philox bursts;
    private readonly PoissonTable burstLengths;

    private SequenceSchedule(Run run, Hypercube space, double rate) : base(space, rate)
    {
        (Blocks, bursts) = (run.Blocks(AttemptChannel), run.Blocks(BurstChannel));
        BurstsPerStep = (long)Math.Ceiling(space.AttemptsPerStep(rate) / LargestMeanBurst);
        burstLengths = new PoissonTable(space.AttemptsPerStep(rate) / BurstsPerStep);
    }

    /// <summary>Block n has the <see cref="AttemptWords"/> of attempts 2n and 2n + 1.</summary>
    public Philox Blocks { get; }

    /// <summary>This kind, or that of a bundle.</summary>
    public static Schedule Of(Run run)
    {
        var (space, rate) = (new Hypercube(ExclusionRule.ShapeOf(run.Point)), new AttemptRule(run.Point).AttemptRate);
        return run.Settings.IsBundled ? new BundleSchedule(run, space, rate) : new SequenceSchedule(run, space, rate);
    }

    /// <summary>One uniform number for each site in turn, for <see cref="StartingMix.OccupantAt"/>.</summary>
    public static RandomStream StartingDraws(Run run) => run.Random(StartChannel);

    public static double DrawOf(AttemptWords words) => (double)(words.Key >> 1) / AttemptRule.Draws;

    public int BurstLength(long burst) => burstLengths.Count(bursts.At((ulong)burst).Low);

    public override IEnumerable<(AttemptWords Words, double Draw)> Attempts(long burst, long before) =>
        Enumerable.Range(0, BurstLength(burst)).Select(index => AttemptWords.At(Blocks, firstBlock: 0, before + index)).Select(words => (words, DrawOf(words)));

    public override AttemptSource SourceFor(IReadOnlyList<Run> lanes, VectorWidth width, int vectorBytes) => new SequenceSource(this);
}
