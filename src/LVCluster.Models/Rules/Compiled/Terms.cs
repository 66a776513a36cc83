namespace LVCluster.Models.Reactions;

/// <summary>A formula as a product: a node that is the same on all sites, and one of the <see cref="Terms.Factors"/>.</summary>
internal readonly record struct Term(int Level, int Factor);

/// <summary>The distinct values that some expressions take among all counts. The first term is zero, and the first factor is one.</summary>
internal sealed class Terms(Formulas formulas)
{
    private readonly Dictionary<Term, int> positions = [];

    public List<Term> All { get; } = [new Term(Formulas.Zero, 0)];

    /// <summary>Nodes that differ from site to site.</summary>
    public List<int> Factors { get; } = [Formulas.One];

    public bool HasFactors => Factors.Count > 1;

    /// <exception cref="TooManyCasesException">It needs a factor beyond the limit.</exception>
    public int Add(int node)
    {
        if (formulas.Is(node, 0)) return 0;
        var (level, local) = formulas.Split(node);
        if (!Factors.Contains(local)) Factors.Add(local);
        if (Factors.Count - 1 > RuleLimits.SiteFactors)
        {
            throw new TooManyCasesException($"fields are mixed with the counts of neighbours in more ways than the limit of {RuleLimits.SiteFactors}. "
                + "Write it as a product of what is counted and what the field gives.");
        }
        var term = new Term(level, Factors.IndexOf(local));
        if (positions.TryAdd(term, All.Count)) All.Add(term);
        return positions[term];
    }
}

/// <summary>A rule is past a limit on this lattice or network. The message ends with the remedy.</summary>
internal sealed class TooManyCasesException(string message) : Exception(message)
{
    public static void ThrowIfPast(double count, int limit)
    {
        if (count <= limit) return;
        throw new TooManyCasesException($"the counts of neighbours have more combinations than the limit of {RuleLimits.Cases:N0} allows. "
            + "Count fewer species, count on one site only, or use a space with fewer neighbours.");
    }
}
