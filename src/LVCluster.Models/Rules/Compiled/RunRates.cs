namespace LVCluster.Models.Reactions;

/// <summary>
/// One run's rates that see, in the step that is under way. A reaction's range of the draw is as wide as its rate on the site where that
/// is greatest. On other sites a second draw accepts it in proportion.
/// </summary>
internal sealed class RunRates(Evaluator run, Landscape landscape)
{
    private readonly CaseTable table = run.Rule.Rates!;
    private readonly double[] widths = new double[run.Rule.Rates!.Terms.All.Count], sums = new double[run.Rule.Rates.Sums.Count];

    public CaseTable Table => table;

    public Geometry Geometry => run.Rule.Geometry;

    /// <summary>For each of the table's factors.</summary>
    public SiteValues?[] Factors { get; } = new SiteValues?[run.Rule.Rates!.Terms.Factors.Count];

    /// <summary>The values of <see cref="CaseTable.Sums"/>.</summary>
    public double[] Sums => sums;

    /// <summary>The greatest of them.</summary>
    public double Busiest { get; private set; }

    /// <summary>A term's rate on the site where it is greatest.</summary>
    public double WidthOf(int term) => widths[term];

    /// <summary>Takes the rates from the evaluator. One that is negative or not finite counts as zero, and is a fault if it can be needed.</summary>
    /// <param name="present">A bit for each state on the lattice.</param>
    public RateFault? Update(int present)
    {
        landscape.Refresh(table.Terms, run, Factors);
        Dictionary<int, double>? unsound = null;
        for (var term = 1; term < widths.Length; term++)
        {
            var (level, factor) = table.Terms.All[term];
            var (one, other) = Factors[factor] is { } local && run[level] != 0 ? (run[level] * local.Least, run[level] * local.Greatest) : (run[level], run[level]);
            var (least, greatest) = (Math.Min(one, other), Math.Max(one, other));
            var isSound = least >= 0 && double.IsFinite(greatest);
            widths[term] = isSound ? greatest : 0;
            if (!isSound) (unsound ??= [])[term] = least < 0 ? least : greatest;
        }
        Busiest = 0;
        for (var sum = 1; sum < sums.Length; sum++) Busiest = Math.Max(Busiest, sums[sum] = sums[table.Sums[sum].Earlier] + widths[table.Sums[sum].Term]);
        return unsound is null ? null : FaultAmong(unsound, present);
    }

    /// <summary>The definition.</summary>
    /// <param name="draw">Uniform in [0, 1).</param>
    /// <param name="passes">Those that the step is made in, each with its share of every rate.</param>
    public Reaction? Choose(Line line, Func<int, int> stateAt, double draw, double attemptRate, int passes, SecondDraw second)
    {
        var reactions = table.Pairs.ReactionsOf(stateAt(line.Picked) * table.Pairs.States + stateAt(line.Second));
        var code = reactions.Length == 0 ? 0 : table.CodeOf(Geometry, line, stateAt);
        for (var rank = 0; rank < reactions.Length; rank++)
        {
            if (!(draw < sums[table.SumsByCode[code * table.Ranks + rank]] / passes / attemptRate)) continue;
            var isAccepted = Factors[table.Terms.All[table.TermAt(code, rank)].Factor] is not { } local || second.Value < local.ShareAt(local.PlaceOf(Geometry, line));
            return isAccepted ? reactions[rank] : null;
        }
        return null;
    }

    /// <summary>Whether a reaction of the line's pair has a rate there, or may get one while the lattice stays as it is.</summary>
    public bool MayHappen(Line line, Func<int, int> stateAt, Reaction reaction)
    {
        var rank = Array.IndexOf(table.Pairs.ReactionsOf(stateAt(line.Picked) * table.Pairs.States + stateAt(line.Second)), reaction);
        var term = table.TermAt(table.CodeOf(Geometry, line, stateAt), rank);
        if (VariesWith(term, Varies.Time | Varies.Season)) return true;
        return widths[term] > 0 && (Factors[table.Terms.All[term].Factor] is not { } local || local.ShareAt(local.PlaceOf(Geometry, line)) > 0);
    }

    private bool VariesWith(int term, Varies what) =>
        run.Rule.Formulas.VariesWith(table.Terms.All[term].Level, what) || run.Rule.Formulas.VariesWith(table.Terms.Factors[table.Terms.All[term].Factor], what);

    /// <summary>A rate such as 1 / density(a) need not be sound while there is no a.</summary>
    private RateFault? FaultAmong(Dictionary<int, double> unsound, int present)
    {
        var possible = run.Rule.Rule.StatesFrom(present);
        RateFault? ofDensities = null;
        foreach (var (term, where) in table.Cases)
        {
            if (!unsound.TryGetValue(term, out var value)) continue;
            var readsDensities = VariesWith(term, Varies.Densities);
            if (!where.CanOccur(readsDensities ? present : possible)) continue;
            var fault = new RateFault(where, value, readsDensities, VariesWith(term, Varies.Time), table.Terms.All[term].Factor > 0);
            if (!readsDensities) return fault;
            ofDensities ??= fault;
        }
        return ofDensities;
    }
}

/// <summary>A rate that is negative or not finite.</summary>
internal sealed record RateFault(Case Case, double Value, bool ReadsDensities, bool ReadsTime, bool IsLocal)
{
    /// <returns>Its key is the reaction's text.</returns>
    public Objection ToObjection(Evaluator run, ParameterSet point)
    {
        var (definition, table) = (run.Rule.Definition, run.Rule.Rates!);
        var rate = run.Rule.Rule.Rates[Case.Reaction.Rate].Rate;
        var text = definition.Describe(new DefinedReaction(Case.Reaction.Before, Case.Reaction.After, rate));
        var densities = rate.Parts.OfType<Expression.Reading>().Where(reading => reading.Sense == Sense.Density).DistinctBy(reading => reading.Subject).ToList()
            .ConvertAll(reading => $"{reading} = {run.Densities[definition.StateOf(reading.Subject)]:G6}");
        List<string> conditions = [.. table.Own.Describe(Case.Own, definition, ""), .. table.Other.Describe(Case.Other, definition, "'"), .. densities];
        conditions.RemoveAll(condition => !rate.Parts.OfType<Expression.Reading>().Any(reading => condition.StartsWith($"{reading}", StringComparison.Ordinal)));
        var where = (IsLocal ? " on some site" : "") + (conditions.Count > 0 ? $" where {string.Join(", ", conditions)}" : "")
            + (ReadsDensities || ReadsTime ? $" after {run.Time} steps" : "");
        var remedy = Value < 0 ? "write max(0, …) around it, or change the values" : "say with if(…) what it is there, or change the values";
        return new Objection(text, $"the rate of \"{Spelling.Show(text, 160)}\" is {DefinedRule.Words(Value, digits: 6)}{where}"
            + $"{DefinedRule.ValuesIn([rate], point)}. A rate must be finite and not negative: {remedy}.");
    }
}
