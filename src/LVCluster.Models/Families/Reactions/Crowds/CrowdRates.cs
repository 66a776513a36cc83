using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>
/// The law of `engine = lanes` with a capacity, for one run. An attempt's reactions take consecutive ranges of its draw, each as wide as its bound
/// times the ways to pick its reactants. Where a rate is below its bound, a second draw accepts in proportion. One reaction may lead.
/// </summary>
/// <param name="pace">From the point's <see cref="Survey"/>.</param>
internal sealed class CrowdRates(OpenRun open, Run run, double pace)
{
    /// <summary>A lane has a byte for each count.</summary>
    public const int MostCapacity = SmallCounts.Most;

    /// <summary>Kernels read so many of a draw.</summary>
    public const int DrawBits = 15;

    /// <summary>The most that a leader may multiply the attempts by.</summary>
    public const double CostOfLeading = 1.125;

    private readonly double capacity = Schedule.CapacityFor(pace, run.Settings.IsBundled), attemptRate = Schedule.AttemptRateFor(pace, run.Settings.IsBundled);

    /// <summary>The only reaction that may lead, or -1. Members of a bundle have different draws, and so would gain nothing.</summary>
    private readonly int candidate = run.Settings.IsBundled ? -1 : CandidateAmong(open.Rates);

    public OpenRun Open => open;

    /// <summary>In the order of their ranges, which ends with the one that may lead.</summary>
    public OpenRate[] Rates => field ??= [.. open.Rates.Index().OrderBy(rate => rate.Index == candidate).Select(rate => rate.Item)];

    /// <summary>Of each of <see cref="Rates"/>.</summary>
    public double[] Bounds { get; } = new double[open.Rates.Length];

    /// <summary>No site can have more individuals in this step.</summary>
    public int Most { get; private set; }

    /// <summary>The rate at which the last range can end.</summary>
    public double BusiestOfAPass { get; private set; }

    public bool MayLead => candidate >= 0;

    /// <summary>
    /// Whether in this step the last reaction's range is moved beyond all that the others could take together. It then begins at the same draw on all sites,
    /// and higher draws need that reaction's reactants alone. With pairs on roomy sites, most draws are such.
    /// </summary>
    public bool Leads { get; private set; }

    /// <summary>The rate at which the leader's range begins. Its draw has only <see cref="DrawBits"/>.</summary>
    public double StartOfLeader { get; private set; }

    /// <summary>As <see cref="CompiledRun.Passes"/>.</summary>
    public int Passes { get; private set; } = 1;

    public static Objection? ObjectionTo(int greatestCapacity) => greatestCapacity <= MostCapacity ? null : new(DefinedRule.CapacityKey,
        $"the capacity {(greatestCapacity == OpenRun.Unbounded ? "is infinite" : $"reaches {greatestCapacity:N0}")}, and lanes hold up to {MostCapacity} individuals on a site. Add engine = events.");

    /// <param name="fullest">The greatest total on a site.</param>
    /// <exception cref="ArithmeticException">A rate or a capacity is past its limits.</exception>
    public void BeginStep(int fullest)
    {
        open.BeginStep(open.Present);
        if (ObjectionTo(open.GreatestCapacity) is { } objection) throw new RateException(objection);
        Most = Math.Max(fullest, open.GreatestCapacity);
        for (var reaction = 0; reaction < Bounds.Length; reaction++) Bounds[reaction] = Rates[reaction].BoundFor(Most);
        var busiest = open.BusiestPick(Most);
        Passes = CompiledRun.PassesFor(busiest, capacity, open.Values.Time);
        BusiestOfAPass = busiest / Passes;
        if (!MayLead) return;

        var unit = attemptRate / (1 << DrawBits);
        StartOfLeader = Math.Ceiling(open.BusiestPick(Most, without: candidate) / Passes / unit) * unit;
        var end = StartOfLeader + Bounds[^1] * Rates[^1].Mechanism.MostWays(Most) / Passes;
        Leads = end <= Math.Min(capacity, CostOfLeading * BusiestOfAPass);
        if (Leads) BusiestOfAPass = end;
    }

    /// <summary>The definition.</summary>
    /// <param name="draw">Uniform in [0, 1).</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Mechanism? Choose(IOccupants occupants, int site, int partner, double draw, SecondDraw second)
    {
        var (rates, drawn) = (Rates, draw * attemptRate);
        for (var (reaction, sum) = (0, 0.0); reaction < rates.Length; reaction++)
        {
            var rate = rates[reaction];
            if (Leads && reaction == rates.Length - 1 && drawn < (sum = StartOfLeader)) return null;
            sum += Bounds[reaction] * rate.Mechanism.WaysAt(occupants, site, partner) / Passes;
            if (!(drawn < sum)) continue;
            var happens = open.HasRoom(rate.Mechanism, occupants, site, partner) && (rate.Formula.IsUniform || second.Value < rate.ShareAt(occupants, site, partner, []));
            return happens ? rate.Mechanism : null;
        }
        return null;
    }

    /// <summary>The first pair, if possible of two species. It must not depend on a point's numbers, so that all lanes have the same.</summary>
    private static int CandidateAmong(OpenRate[] rates) =>
        Enumerable.Range(0, rates.Length).Where(reaction => rates[reaction].Mechanism is { Reactants.Length: 2, Picker: > 0 })
            .OrderBy(reaction => rates[reaction].Mechanism.HasRepeats).FirstOrDefault(-1);
}
