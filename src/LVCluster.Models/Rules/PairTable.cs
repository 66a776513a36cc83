namespace LVCluster.Models.Reactions;

/// <summary>
/// The reactions that an attempt can make, by what the picked site and its neighbour hold. Those of one pair take
/// consecutive ranges of the attempt's draw, as wide as their rates. Different pairs use the same draws again.
/// </summary>
internal sealed class PairTable
{
    private readonly Reaction[][] byPair;
    private readonly List<RateSum> sums = [];

    /// <param name="hasWalls">Whether there is a last state for what is no site. It never reacts, and is no one's partner.</param>
    public PairTable(int species, IReadOnlyList<Reaction> reactions, bool hasWalls = false)
    {
        (Species, Wall, States) = (species, (byte)(hasWalls ? species + 1 : 0), species + (hasWalls ? 2 : 1));
        HasPartners = reactions.Any(reaction => reaction.Before.Length > 1);
        HasThreeSites = reactions.Any(reaction => reaction.Before.Length == 3);

        // With the commonest rates first, the ranges of different pairs end at the same few sums.
        var pairsByRate = reactions.AggregateBy(reaction => reaction.Rate, 0, (pairs, reaction) => pairs + (reaction.Before.Length == 1 ? species + 1 : 1))
            .ToDictionary();
        var ordered = reactions.OrderByDescending(reaction => pairsByRate[reaction.Rate]).ThenBy(reaction => reaction.Rate).ToList();
        byPair = [.. Enumerable.Range(0, States * States).Select(pair => ordered.Where(reaction => Fits(reaction, pair)).ToArray())];

        var known = new Dictionary<RateSum, int>();
        SumsByPair = [.. byPair.Select(ofPair => SumsOf(ofPair, known))];
    }

    public int Species { get; }

    /// <summary>The empty site, the species, and the wall if there is one.</summary>
    public int States { get; }

    /// <summary>The state of a cell that is no site; 0 if there are none.</summary>
    public byte Wall { get; }

    public bool HasPartners { get; }

    public bool HasThreeSites { get; }

    /// <summary>Every sum of rates at which some range ends, each after its <see cref="RateSum.Earlier"/>.</summary>
    public IReadOnlyList<RateSum> Sums => sums;

    /// <summary>For each pair, the position in <see cref="Sums"/> of each reaction's end.</summary>
    public IReadOnlyList<int[]> SumsByPair { get; }

    /// <param name="pair">The picked site's state × <see cref="States"/> + its neighbour's.</param>
    public Reaction[] ReactionsOf(int pair) => byPair[pair];

    /// <param name="draw">Uniform in [0, 1).</param>
    /// <param name="attemptRate">The rate that the whole range of the draw stands for.</param>
    public Reaction? Choose(int here, int there, ReactionRule rule, Season season, Habitat habitat, double draw, double attemptRate)
    {
        double sum = 0;
        foreach (var reaction in byPair[here * States + there])
        {
            sum += rule.Rates[reaction.Rate].In(season, habitat);
            if (draw < sum / attemptRate) return reaction;
        }
        return null;
    }

    /// <summary>The value of each of <see cref="Sums"/>, added up as <see cref="Choose"/> does.</summary>
    public double[] SumsAt(ReactionRule rule, Season season, Habitat habitat)
    {
        var values = new double[sums.Count];
        for (var i = 0; i < values.Length; i++)
            values[i] = (sums[i].Earlier is { } earlier ? values[earlier] : 0) + rule.Rates[sums[i].Rate].In(season, habitat);
        return values;
    }

    /// <summary>The total rate of the busiest pair.</summary>
    public double BusiestRate(ReactionRule rule, Season season)
    {
        var busiest = SumsAt(rule, season, Habitat.Rich).DefaultIfEmpty().Max();
        return rule.Patches is null ? busiest : Math.Max(busiest, SumsAt(rule, season, Habitat.Poor).DefaultIfEmpty().Max());
    }

    public double BusiestRate(ReactionRule rule) =>
        rule.Seasons is null ? BusiestRate(rule, Season.Lean) : Math.Max(BusiestRate(rule, Season.Lean), BusiestRate(rule, Season.Rich));

    private bool Fits(Reaction reaction, int pair) =>
        reaction.Before[0] == pair / States && (reaction.Before.Length == 1 || reaction.Before[1] == pair % States);

    private int[] SumsOf(Reaction[] ofPair, Dictionary<RateSum, int> known)
    {
        var positions = new int[ofPair.Length];
        for (var i = 0; i < positions.Length; i++)
        {
            var sum = new RateSum(i == 0 ? null : positions[i - 1], ofPair[i].Rate);
            if (known.TryAdd(sum, sums.Count)) sums.Add(sum);
            positions[i] = known[sum];
        }
        return positions;
    }
}

/// <summary>One of a rule's rates, added to an earlier sum if there is one.</summary>
internal readonly record struct RateSum(int? Earlier, int Rate);
