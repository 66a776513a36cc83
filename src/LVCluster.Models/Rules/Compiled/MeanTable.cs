namespace LVCluster.Models.Reactions;

/// <summary>The operand of a `mean`, by a site's code: a number for its occupant, plus the code of what it counts around it.</summary>
internal sealed class MeanTable
{
    public MeanTable(ModelDefinition definition, Geometry geometry, Expression operand, Compiler compiler)
    {
        var readings = Neighbourhoods.ReadingsOf(operand, onPartner: false).ToList();
        (Around, Terms) = (new Neighbourhoods(definition, geometry, readings, unit: 1), new Terms(compiler.Formulas));
        var named = readings.Where(reading => reading.Sense == Sense.Count).Select(reading => (int)definition.StateOf(reading.Subject)).ToHashSet();
        var kinds = Enumerable.Range(0, definition.Species.Count + 1).GroupBy(state => named.Contains(state) ? state : -1).ToList();
        TooManyCasesException.ThrowIfPast(Around.Codes * (kinds.Count + 1), RuleLimits.CaseCodes);
        Views = [.. Around.Views.Take(RuleLimits.Cases + 1)];
        TooManyCasesException.ThrowIfPast((double)Views.Count * kinds.Count, RuleLimits.Cases);

        // The first codes are left to the cells that are no sites.
        TermsByCode = new int[(int)Around.Codes * (kinds.Count + 1)];
        foreach (var (index, kind) in kinds.Index())
        {
            var first = (index + 1) * (int)Around.Codes;
            foreach (var state in kind) FirstCodeOfState[state] = first;
            foreach (var view in Views) TermsByCode[first + view.Code] = Terms.Add(compiler.Compile(operand, new Sight(kind.First(), view)));
        }
    }

    public Neighbourhoods Around { get; }

    public List<View> Views { get; }

    public Terms Terms { get; }

    public int[] FirstCodeOfState { get; } = new int[16];

    public int[] TermsByCode { get; }

    /// <summary>The definition: for each term, the sum of its factor over the sites that have it, in their order.</summary>
    public void Tally(Geometry geometry, Func<int, int> stateAt, SiteValues?[] factors, Span<double> tallies)
    {
        for (var cell = 0; cell < geometry.Cells; cell++)
        {
            var term = TermsByCode[FirstCodeOfState[stateAt(cell)] + Around.CodeAt(geometry, cell, stateAt)];
            tallies[term] += factors[Terms.All[term].Factor]?.Values[cell] ?? 1;
        }
    }
}
