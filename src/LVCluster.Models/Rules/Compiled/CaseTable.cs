namespace LVCluster.Models.Reactions;

/// <summary>Where a rate is read: a reaction, and what its first two sites count around them.</summary>
internal readonly record struct Case(Reaction Reaction, View Own, View Other)
{
    /// <param name="states">A bit for each state that there is.</param>
    public bool CanOccur(int states) => Array.TrueForAll(Reaction.Before, state => (states >> state & 1) == 1) && Own.CanOccur(states) && Other.CanOccur(states);
}

/// <summary>
/// The <see cref="PairTable"/> of rates that see. An attempt's code is a number for its pair of occupants, plus the codes of what the two count
/// around them. For each code, the pair's reactions take consecutive ranges of the draw, and a rank is a place in that order.
/// </summary>
internal sealed class CaseTable
{
    private readonly Dictionary<(int Earlier, int Term), int> positions = [];

    /// <param name="rates">By <see cref="Reaction.Rate"/>.</param>
    public CaseTable(ModelDefinition definition, Geometry geometry, PairTable pairs, IReadOnlyList<Expression> rates, Compiler compiler)
    {
        (Pairs, Terms) = (pairs, new Terms(compiler.Formulas));
        Other = new(definition, geometry, [.. rates.SelectMany(rate => Neighbourhoods.ReadingsOf(rate, onPartner: true))], unit: 1);
        Own = new(definition, geometry, [.. rates.SelectMany(rate => Neighbourhoods.ReadingsOf(rate, onPartner: false))], unit: Other.Codes);

        // The partners with which a site can only react alone are one kind.
        var kinds = Enumerable.Range(0, pairs.States * pairs.States).Where(pair => pairs.ReactionsOf(pair).Length > 0)
            .GroupBy(pair => Array.Exists(pairs.ReactionsOf(pair), reaction => reaction.Before.Length > 1) ? pair : ~(pair / pairs.States)).ToList();
        Ranks = kinds.Max(kind => pairs.ReactionsOf(kind.First()).Length);
        TooManyCasesException.ThrowIfPast(Own.Codes * kinds.Count * Ranks, RuleLimits.CaseCodes);
        List<View> ownViews = [.. Own.Views.Take(RuleLimits.Cases + 1)], otherViews = [.. Other.Views.Take(RuleLimits.Cases + 1)];
        TooManyCasesException.ThrowIfPast(ownViews.Count * kinds.Sum(kind => (kind.Key < 0 ? 1.0 : otherViews.Count) * pairs.ReactionsOf(kind.First()).Length), RuleLimits.Cases);

        (Codes, FirstCodeOfPair) = ((int)Own.Codes * kinds.Count, new int[pairs.States * pairs.States]);
        SumsByCode = new int[Codes * Ranks];
        foreach (var (index, kind) in kinds.Index())
        {
            foreach (var pair in kind) FirstCodeOfPair[pair] = index * (int)Own.Codes;
            var (here, there) = Math.DivRem(kind.First(), pairs.States);
            var others = kind.Key < 0 ? [Neighbourhoods.AnyView] : otherViews.FindAll(view => Other.CanHold(view, here));
            foreach (var own in ownViews.Where(view => kind.Key < 0 || Own.CanHold(view, there)))
            {
                foreach (var other in others) Enter(kind.First(), own, other, reaction => compiler.Compile(rates[reaction.Rate], new Sight(here, own), new Sight(there, other)));

                // What such a partner counts does not matter, and it need not even be a site.
                var first = (FirstCodeOfPair[kind.First()] + own.Code) * Ranks;
                for (var code = 1; kind.Key < 0 && code < Other.Codes; code++) Array.Copy(SumsByCode, first, SumsByCode, first + code * Ranks, Ranks);
            }
        }
        Varies = Terms.All.Select(term => term.Level).Concat(Terms.Factors).Aggregate(Varies.Never, (all, node) => all | compiler.Formulas.Nodes[node].Varies);
    }

    public PairTable Pairs { get; }

    public Neighbourhoods Own { get; }

    public Neighbourhoods Other { get; }

    public Terms Terms { get; }

    public Varies Varies { get; }

    public bool CountsNeighbours => Own.LooksAround || Other.LooksAround;

    public int Codes { get; }

    /// <summary>The most reactions that a pair has.</summary>
    public int Ranks { get; }

    public int[] FirstCodeOfPair { get; }

    /// <summary>Each is a term added to an earlier sum. The first is zero.</summary>
    public List<(int Earlier, int Term)> Sums { get; } = [(0, 0)];

    /// <summary>At code × <see cref="Ranks"/> + rank, the sum at which that reaction's range ends; 0 if it has none.</summary>
    public int[] SumsByCode { get; }

    public List<(int Term, Case Case)> Cases { get; } = [];

    /// <summary>The definition.</summary>
    public int CodeOf(Geometry geometry, Line line, Func<int, int> stateAt) => FirstCodeOfPair[stateAt(line.Picked) * Pairs.States + stateAt(line.Second)]
        + Own.CodeAt(geometry, line.Picked, stateAt) + (line.Second != geometry.Outside ? Other.CodeAt(geometry, line.Second, stateAt) : 0);

    public int TermAt(int code, int rank) => Sums[SumsByCode[code * Ranks + rank]].Term;

    private void Enter(int pair, View own, View other, Func<Reaction, int> rateOf)
    {
        var sum = 0;
        foreach (var (rank, reaction) in Pairs.ReactionsOf(pair).Index())
        {
            var term = Terms.Add(rateOf(reaction));
            if (term == 0) continue;
            Cases.Add((term, new Case(reaction, own, other)));
            if (positions.TryAdd((sum, term), Sums.Count)) Sums.Add((sum, term));
            sum = SumsByCode[(FirstCodeOfPair[pair] + own.Code + other.Code) * Ranks + rank] = positions[(sum, term)];
        }
    }
}
