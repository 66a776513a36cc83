namespace LVCluster.Models.Reactions;

/// <summary>A point's rule with the sums of its rates worked out, once for all the lanes that have it.</summary>
internal sealed class PointRates
{
    private readonly double[][] sums;
    private readonly double[] busiest;

    public PointRates(PairTable pairs, ReactionRule rule)
    {
        (Pairs, Rule) = (pairs, rule);
        Season[] seasons = [Season.Lean, Season.Rich];
        sums = [.. seasons.SelectMany(season => new[] { pairs.SumsAt(rule, season, Habitat.Poor), pairs.SumsAt(rule, season, Habitat.Rich) })];
        busiest = [.. seasons.Select(season => pairs.BusiestRate(rule, season))];
    }

    /// <summary>The most that happens at one site, as far as it is known before the run. It sets the schedule.</summary>
    public required double Pace { get; init; }

    public Geometry Geometry => field ??= Rule.NewGeometry();

    public Space Space => field ??= Rule.NewSpace();

    public PairTable Pairs { get; }

    public ReactionRule Rule { get; }

    /// <summary>The values of <see cref="PairTable.Sums"/>.</summary>
    public double[] SumsIn(Season season, Habitat habitat) => sums[2 * (int)season + (int)habitat];

    public double BusiestRateIn(Season season) => busiest[(int)season];

    /// <summary>Whether a reaction has a rate in some season that comes.</summary>
    public bool EverHappens(Reaction reaction, Habitat habitat) =>
        HappensIn(reaction, Season.Lean, habitat) || HappensIn(reaction, Season.Rich, habitat);

    private bool HappensIn(Reaction reaction, Season season, Habitat habitat) =>
        Rule.Rates[reaction.Rate].In(season, habitat) > 0 && Rule.EverHas(season);
}
