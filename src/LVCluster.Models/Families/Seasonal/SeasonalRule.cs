namespace LVCluster.Models.Seasonal;

/// <summary>The individuals on one site.</summary>
internal record struct Site(int Predators, int Prey)
{
    public readonly int Total => Predators + Prey;
}

/// <summary>A point's parameters as engines use them, and the parts of the rule that lie between steps.</summary>
internal sealed class SeasonalRule
{
    private readonly Calendar calendar;
    private readonly int lowCapacity, highCapacity;

    public SeasonalRule(ParameterSet point)
    {
        Shape = new LatticeShape(point[LatticeShape.SizeParameter], 2);
        (Lambda, Sigma, Mu) = (point[SeasonalModel.Lambda], point[SeasonalModel.Sigma], point[SeasonalModel.Mu]);
        StartPredators = Round(point[SeasonalModel.StartPredator] * Shape.Sites);
        StartPrey = Round(point[SeasonalModel.StartPrey] * Shape.Sites);
        calendar = CalendarOf(point);

        // A season of no steps has no capacity of its own.
        lowCapacity = point[calendar.HasLean ? SeasonalModel.KLow : SeasonalModel.KHigh];
        highCapacity = point[calendar.HasRich ? SeasonalModel.KHigh : SeasonalModel.KLow];
        Culls = point[SeasonalModel.Excess] == 1 && lowCapacity != highCapacity;
    }

    public LatticeShape Shape { get; }

    public double Lambda { get; }

    public double Sigma { get; }

    public double Mu { get; }

    public int Period => calendar.Period;

    public long StartPredators { get; }

    public long StartPrey { get; }

    public double StartDensity => (double)(StartPredators + StartPrey) / Shape.Sites;

    /// <summary>Whether individuals are ever removed at the turn of a season.</summary>
    public bool Culls { get; }

    public int SmallestCapacity => Math.Min(lowCapacity, highCapacity);

    public int LargestCapacity => Math.Max(lowCapacity, highCapacity);

    /// <summary>Every period is alike, in whole steps, unless that would round a season away.</summary>
    public static Calendar CalendarOf(ParameterSet point)
    {
        var exact = new Calendar(point[SeasonalModel.Period], point[SeasonalModel.LowFraction]);
        return exact.Rounded.HasBoth ? exact.Rounded : exact;
    }

    /// <param name="step">Counts from 0.</param>
    public int CapacityAt(int step) => calendar.IsLean(step) ? lowCapacity : highCapacity;

    /// <summary>The mean over a period of something that depends on the capacity.</summary>
    public double SeasonalMean(Func<int, double> ofCapacity) =>
        (calendar.LeanSteps * ofCapacity(lowCapacity) + (Period - calendar.LeanSteps) * ofCapacity(highCapacity)) / Period;

    public bool CullsBefore(int step) => Culls && step > 0 && CapacityAt(step) < CapacityAt(step - 1);

    /// <summary>Removes individuals one at a time, each as likely as any other, until the site is at its capacity.</summary>
    public static Site Cull(Site site, int capacity, RandomStream random)
    {
        while (site.Total > capacity)
        {
            if (site.Predators > 0 && random.Below(site.Total) < site.Predators) site.Predators--;
            else site.Prey--;
        }
        return site;
    }

    /// <summary>Fills an empty lattice with the founders. Each species has its own stream, so neither moves the other.</summary>
    public void PlaceFounders(Run run, Span<Site> sites)
    {
        RandomStream forPredators = run.Random(Channels.StartPredators), forPrey = run.Random(Channels.StartPrey);
        for (var placed = 0L; placed < StartPredators; placed++) sites[forPredators.Below(sites.Length)].Predators++;
        for (var placed = 0L; placed < StartPrey; placed++) sites[forPrey.Below(sites.Length)].Prey++;
    }

    private static long Round(double value) => (long)Math.Round(value, MidpointRounding.AwayFromZero);
}
