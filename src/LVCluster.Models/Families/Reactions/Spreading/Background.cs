namespace LVCluster.Models.Reactions;

/// <summary>
/// What an endless lattice settles to without one species: the start itself if nothing can happen in it, or else a lattice
/// full of a state that can never be lost, and that can replace every other. Sets of states have a bit for each.
/// </summary>
internal sealed class Background
{
    private readonly Dictionary<int, List<Mechanism>> happening = [];
    private readonly Dictionary<int, int> closures = [];

    /// <param name="invader">The state of the species.</param>
    public Background(CompiledRule rule, ParameterSet point, int invader)
    {
        (Rule, Point, Invader) = (rule, point, invader);
        var rates = new EndlessRates(rule, point, possible: ~0);
        (Places, Capacity) = (rates.Open.GreatestCapacity, (int)rates.Greatest(open => open.GreatestCapacity));

        double[] start = [.. rule.Definition.Start.Select(chance => chance is null || chance.Sees ? 0 : chance.At(point))];

        // Where a site holds one, the share of the invader goes to all else in proportion.
        var scale = HasCapacity ? 1 : start[invader - 1] < 1 ? 1 / (1 - start[invader - 1]) : 0;
        start[invader - 1] = 0;
        if (HasCapacity && start.Sum() > Places) scale = Places / start.Sum();
        Means = Array.ConvertAll(start, mean => mean * scale);
        IsFull = Capacity > 0 && DefinedRule.ChanceOfEmpty([.. Means.Select(mean => mean / Capacity)]) == 0;
        States = Means.Index().Sum(mean => mean.Item > 0 ? 2 << mean.Index : 0) | (IsFull ? 0 : 1);
        if (Stirring() is null && Capacity > 0) return;

        var name = rule.Definition.NameOf((byte)invader);
        var reached = ClosureOf(States);
        if (Capacity == 0) Lack = "the capacity is never 1 or more, so no site has room for a founder. Raise it.";
        else if (Has(reached, invader)) Lack = $"{name} also arises where there is none, so it never dies out for good. Remove that reaction, or set its rate to 0.";
        else if (Enumerable.Range(0, Means.Length + 1).FirstOrDefault(state => Fills(state, reached), -1) is >= 0 and var filling)
        {
            (Means, Places) = ([.. Means.Select((_, species) => species + 1 == filling ? (double)Capacity : 0)], Capacity);
            (States, IsFull) = (1 << filling, filling > 0);
        }

        if (Lack is null && Stirring() is { } stirring)
        {
            Lack = $"without {name} the lattice does not stand still, as \"{Spelling.Show(rule.Definition.Describe(stirring.Reaction), 160)}\" goes on. "
                + "If it comes to rest in the end, make start that state. Otherwise use by = sizes.";
        }
    }

    public CompiledRule Rule { get; }

    public ParameterSet Point { get; }

    public int Invader { get; }

    public bool HasCapacity => Rule.Definition.Capacity is not null;

    /// <summary>The greatest of any step.</summary>
    public int Capacity { get; }

    /// <summary>Each of a site's places holds a species with the chance of its mean over their number.</summary>
    public int Places { get; }

    public double[] Means { get; }

    /// <summary>Whether no site of it ever has room.</summary>
    public bool IsFull { get; }

    public int States { get; }

    /// <summary>Those that a trial can have. With a capacity, a site can always become empty.</summary>
    public int Reachable => ClosureOf(States | 1 << Invader | (HasCapacity ? 1 : 0));

    /// <summary>Why there is none; null if there is.</summary>
    public string? Lack { get; }

    public static bool Has(int states, int state) => (states >> state & 1) == 1;

    /// <summary>Whether the invader can come back where it has left these states.</summary>
    public bool CanReturn(int present) => Has(ClosureOf(States | present), Invader);

    /// <summary>Those that can have a rate where there are no other states.</summary>
    public List<Mechanism> HappeningAmong(int states)
    {
        if (happening.TryGetValue(states, out var known)) return known;

        var rates = new EndlessRates(Rule, Point, states);
        var (left, found) = (rates.Open.Rates.Where(rate => rate.Mechanism.HasReactantsAmong(states)).ToList(), new HashSet<Mechanism>());
        foreach (var step in rates.Moments.TakeWhile(_ => left.Count > 0))
        {
            rates.MoveTo(step);
            left.RemoveAll(rate => rate.Mechanism.MostWays(HasCapacity ? Capacity : int.MaxValue) > 0 && rate.BoundFor(Math.Max(1, Capacity)) > 0 && found.Add(rate.Mechanism));
        }

        return happening[states] = [.. Rule.Rule.Mechanisms.Where(found.Contains)];
    }

    private static int Change(Mechanism mechanism, int state) => CountOf(mechanism.Reaction.After, state) - CountOf(mechanism.Reaction.Before, state);

    private static int CountOf(byte[] terms, int state) => terms.Count(term => DefinedReaction.StateOf(term) == state);

    private int ClosureOf(int states)
    {
        if (closures.TryGetValue(states, out var known)) return known;

        var more = HappeningAmong(states).SelectMany(mechanism => mechanism.Reaction.After).Aggregate(states, (all, term) => all | 1 << DefinedReaction.StateOf(term));
        return closures[states] = more == states ? states : ClosureOf(more);
    }

    /// <summary>A reaction that can change the background as it is.</summary>
    private Mechanism? Stirring() => HappeningAmong(States).Find(mechanism => !(HasCapacity && IsFull && mechanism.Gains.Any(gain => gain > 0))
        && mechanism.Reactants.Concat(mechanism.Products).Any(party => mechanism.ChangeOf(party) != 0));

    /// <summary>A rate that counts neighbours can leave a jam, so only the others are relied on.</summary>
    private bool Fills(int state, int reached)
    {
        var all = HappeningAmong(reached);
        var sure = all.FindAll(mechanism => !mechanism.Reaction.Rate.Reads(Sense.Near) && !mechanism.Reaction.Rate.Reads(Sense.Count));
        if (!Has(reached, state) || ((state > 0 || !HasCapacity) && all.Exists(mechanism => Change(mechanism, state) < 0))) return false;
        if (HasCapacity)
        {
            return state > 0 && (reached | 1) == (1 << state | 1) && Capacity < OpenRun.Unbounded
                && sure.Exists(mechanism => mechanism.Reactants.Length <= 1 && Change(mechanism, state) == 1 && mechanism.Gains.Max() == 1)
                && sure.Exists(mechanism => mechanism.Reactants.Length == 0 || (mechanism.Reactants.Length == 1 && mechanism.Gains[1] == 1));
        }

        var replaced = 1 << state;
        while (sure.Find(Replaces) is { } next) replaced |= 1 << next.Reaction.Before.Single(before => before != state);
        return replaced == reached;

        bool Replaces(Mechanism mechanism) => Array.FindAll(mechanism.Reaction.Before, before => before != state) is [var only]
            && !Has(replaced, only) && Array.TrueForAll(mechanism.Reaction.After, after => Has(replaced, after));
    }
}
