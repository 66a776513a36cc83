namespace LVCluster.Models.Reactions;

/// <summary>
/// The rate equations of some reactions, which a large well-mixed lattice obeys. A variable is the share of all sites
/// that are of one habitat and hold one state, at habitat × states + state. Without patches there is one habitat.
/// </summary>
internal sealed class MassAction : IDynamics
{
    private readonly ReactionRule rule;
    private readonly Reaction[] reactions;
    private readonly (Habitat Habitat, double Share)[] habitats;

    public MassAction(IEnumerable<Reaction> all, ReactionRule rule)
    {
        (this.rule, States) = (rule, rule.Start.Count + 1);
        var poor = rule.Patches is { } patches ? Surroundings.PoorShare(patches, rule.Shape) : 0;
        habitats = rule.Patches is null ? [(Habitat.Rich, 1)] : [(Habitat.Poor, poor), (Habitat.Rich, 1 - poor)];

        // A swap changes no density, unless it can carry someone to another habitat.
        reactions = [.. all.Where(reaction => Fastest(reaction) > 0 && (rule.Patches is not null || !IsSwap(reaction)))];
        FastestLoss = Enumerable.Range(0, States).Max(LossBoundOf);
    }

    public int States { get; }
    public int Habitats => habitats.Length;
    public int Variables => Habitats * States;
    public Season Season { get; set; }

    /// <summary>Those that can change a variable.</summary>
    public IReadOnlyList<Reaction> Reactions => reactions;

    /// <summary>No variable is lost at a higher rate than this.</summary>
    public double FastestLoss { get; }

    /// <summary>Of the reactions that ever happen; 0 without any.</summary>
    public double SlowestRate => reactions.SelectMany(reaction => Enumerable.Range(0, habitats.Length).SelectMany(habitat => RatesOf(reaction, habitat)))
        .Where(rate => rate > 0).DefaultIfEmpty().Min();

    /// <summary>In each season that comes, for a picked site of this habitat. None if the habitat has no sites.</summary>
    public IEnumerable<double> RatesOf(Reaction reaction, int habitat) => Enum.GetValues<Season>()
        .Where(season => rule.EverHas(season) && ShareOf(habitat) > 0).Select(season => RateOf(reaction, season, habitat));

    public double RateOf(Reaction reaction, Season season, int habitat) => rule.Rates[reaction.Rate].In(season, habitats[habitat].Habitat);

    public double ShareOf(int habitat) => habitats[habitat].Share;

    /// <summary>A founder counts as one site's share of the lattice.</summary>
    public double[] Start()
    {
        double[] shares = [Math.Max(0, 1 - rule.Start.Sum()), .. rule.Start];
        if (rule.Founder is { } founder)
        {
            var oneSite = 1 / Enumerable.Repeat((double)rule.Shape.Size, rule.Shape.Dimensions).Aggregate((sites, side) => sites * side);
            shares = [.. shares.Select((share, state) => share * (1 - oneSite) + (state == founder ? oneSite : 0))];
        }
        return [.. habitats.SelectMany(habitat => shares.Select(share => share * habitat.Share))];
    }

    public double DensityOf(int state, ReadOnlySpan<double> variables)
    {
        double density = 0;
        for (var i = state; i < Variables; i += States) density += Math.Max(0, variables[i]);
        return density;
    }

    public void Derive(ReadOnlySpan<double> state, Span<double> rates)
    {
        Span<double> densities = stackalloc double[States];
        for (var each = 0; each < States; each++) densities[each] = DensityOf(each, state);
        rates[..Variables].Clear();
        foreach (var (before, after, rate) in reactions)
        {
            double second = before.Length > 1 ? densities[before[1]] : 1, third = before.Length > 2 ? densities[before[2]] : 1;
            double picking = 0;
            for (var habitat = 0; habitat < habitats.Length; habitat++)
            {
                var first = habitat * States;
                var picked = rule.Rates[rate].In(Season, habitats[habitat].Habitat) * Math.Max(0, state[first + before[0]]);
                picking += picked;
                Move(rates[first..], before[0], after[0], picked * second * third);
            }

            // The partners are drawn from all habitats, whichever the picked site is in.
            for (var partner = 1; partner < before.Length; partner++)
            {
                var withOthers = picking * (partner == 1 ? third : second);
                for (var first = 0; first < Variables; first += States)
                    Move(rates[first..], before[partner], after[partner], withOthers * Math.Max(0, state[first + before[partner]]));
            }
        }
    }

    private static void Move(Span<double> rates, int from, int to, double flow)
    {
        if (from == to) return;
        rates[from] -= flow;
        rates[to] += flow;
    }

    private static bool IsSwap(Reaction reaction) => reaction.Before.Order().SequenceEqual(reaction.After.Order());

    private double Fastest(Reaction reaction) => habitats.Max(habitat =>
        Math.Max(rule.Rates[reaction.Rate].In(Season.Lean, habitat.Habitat), rule.Rates[reaction.Rate].In(Season.Rich, habitat.Habitat)));

    private double LossBoundOf(int state) => reactions.Sum(reaction =>
        Fastest(reaction) * reaction.Before.Where((held, site) => held == state && reaction.After[site] != state).Count());
}
