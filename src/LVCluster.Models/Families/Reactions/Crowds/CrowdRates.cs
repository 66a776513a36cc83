using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>
/// The law of `engine = lanes` with a capacity, for one run. An attempt's reactions take consecutive ranges of its draw, each as wide as its bound
/// times the ways to pick its reactants. Where a rate is below its bound, a second draw accepts in proportion.
/// </summary>
/// <param name="pace">From the point's <see cref="Survey"/>.</param>
internal sealed class CrowdRates(OpenRun open, Run run, double pace)
{
    /// <summary>A lane has a byte for each count.</summary>
    public const int MostCapacity = SmallCounts.Most;

    private readonly double capacity = Schedule.CapacityFor(pace, run.Settings.IsBundled);

    public OpenRun Open => open;

    /// <summary>Of each reaction.</summary>
    public double[] Bounds { get; } = new double[open.Rates.Length];

    /// <summary>No site can have more individuals in this step.</summary>
    public int Most { get; private set; }

    public double Busiest { get; private set; }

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
        for (var reaction = 0; reaction < Bounds.Length; reaction++) Bounds[reaction] = open.Rates[reaction].BoundFor(Most);
        Busiest = open.BusiestPick(Most);
        Passes = CompiledRun.PassesFor(Busiest, capacity, open.Values.Time);
    }

    /// <summary>The definition.</summary>
    /// <param name="draw">Uniform in [0, 1).</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Mechanism? Choose(IOccupants occupants, int site, int partner, double draw, double attemptRate, SecondDraw second)
    {
        double sum = 0;
        for (var reaction = 0; reaction < Bounds.Length; reaction++)
        {
            var rate = open.Rates[reaction];
            sum += Bounds[reaction] * rate.Mechanism.WaysAt(occupants, site, partner);
            if (!(draw < sum / Passes / attemptRate)) continue;
            var happens = open.HasRoom(rate.Mechanism, occupants, site, partner) && (rate.Formula.IsUniform || second.Value < rate.ShareAt(occupants, site, partner, []));
            return happens ? rate.Mechanism : null;
        }
        return null;
    }
}
