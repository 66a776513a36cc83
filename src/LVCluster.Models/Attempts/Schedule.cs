namespace LVCluster.Models;

/// <summary>A kind of noise: which attempts a run makes in continuous time. None of it depends on the state. A step is one burst of them, or several.</summary>
internal abstract class Schedule(Space space, double attemptRate)
{
    public const int MostPasses = 1 << 24;

    private const int ChannelsOfAPass = 16;

    public Space Space => space;

    /// <summary>The rate that the whole range of an attempt's draw stands for.</summary>
    public double AttemptRate => attemptRate;

    public long BurstsPerStep { get; protected init; }

    /// <summary>A step that is busier than the schedule allows is made in several passes. Each has the step's bursts, with random numbers of its own.</summary>
    public int Pass { get; set; }

    /// <summary>The greatest rate that the schedule of a run has attempts for.</summary>
    public static double CapacityFor(double busiestRate, bool isBundled) =>
        isBundled ? BundleSchedule.RateFor(busiestRate) : LayeredSchedule.CapacityFor(busiestRate);

    /// <summary>Points can share a schedule if this is the same for them.</summary>
    /// <param name="busiestRate">The most that can happen at one site.</param>
    public static double AttemptRateFor(double busiestRate, bool isBundled) =>
        isBundled ? BundleSchedule.RateFor(busiestRate) : LayeredSchedule.RateFor(busiestRate);

    public static Schedule For(Run run, Space space, double busiestRate) =>
        run.Settings.IsWide ? new WideSchedule(run, space, busiestRate)
        : run.Settings.IsBundled ? new BundleSchedule(run, space, BundleSchedule.RateFor(busiestRate))
        : new LayeredSchedule(run, space, busiestRate);

    /// <summary>The definition, for the run that the schedule was made for. A draw is uniform in [0, 1).</summary>
    /// <param name="before">The attempts of all earlier bursts, for a schedule that numbers them throughout.</param>
    public abstract IEnumerable<(AttemptWords Words, double Draw)> Attempts(long burst, long before);

    /// <summary>The same in blocks, for that run and others beside it.</summary>
    /// <param name="vectorBytes">Of the kernel that reads them.</param>
    public abstract AttemptSource SourceFor(IReadOnlyList<Run> lanes, VectorWidth width, int vectorBytes);

    protected Philox InPass(Philox blocks) => blocks.OnLaterChannel(ChannelsOfAPass * Pass);
}

/// <summary>Makes the attempts of one burst after another, for the lanes of a kernel. By default all lanes make them all, with the same draws.</summary>
internal abstract class AttemptSource : IDisposable
{
    /// <summary>The rows of <see cref="OwnDraws"/>: each lane's multiple of a draw's stride, and how many attempts it makes from the start of the tail.</summary>
    public const int MemberRow = 0, TailRow = 1;

    /// <summary>Null unless each lane has draws of its own.</summary>
    public LaneRows? OwnDraws { get; protected init; }

    /// <summary>All keys begin with this many zeros, which a block's draws leave out.</summary>
    public virtual int UnusedKeyBits => 0;

    /// <summary>Attempts whose draws stand for more than this rate may be left out. It may change between bursts.</summary>
    public double BusiestRate { get; set; }

    public virtual int MemberIn(int lane) => 0;

    /// <summary>How many of a block's attempts a lane makes, or a number beyond their range.</summary>
    public virtual int AttemptsOf(int lane, DecodedBlock block) => block.Count;

    /// <summary>In full, for when its first bits do not decide.</summary>
    public abstract double DrawOf(int lane, DecodedBlock block, int attempt);

    /// <param name="before">The attempts of all earlier bursts.</param>
    public abstract void Begin(long burst, long before);

    /// <returns>False at the end of the burst.</returns>
    public abstract bool Fill(DecodedBlock block);

    public abstract void Dispose();
}
