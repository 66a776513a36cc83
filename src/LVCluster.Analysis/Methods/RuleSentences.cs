using LVCluster.Models.Reactions;

namespace LVCluster.Analysis;

/// <summary>What was simulated: the rule with its convention for rates, its space and its start.</summary>
internal static class RuleSentences
{
    public static IEnumerable<string> Of(Sweep sweep, SweptValues swept, Citations cited) =>
        sweep.Model is IWrittenModel { Written: var definition } ? OfWritten(sweep, definition, swept, cited)
        : BuiltInRules.Of(sweep.Model.Name, swept, cited) ?? OfPlugin(sweep, swept);

    /// <summary>Such as "a periodic square lattice of side 64".</summary>
    public static string Hypercube(SweptValues swept) => swept.Of(DefinedSpace.Dimensions.Name) switch
    {
        [] or [2] => $"a periodic square lattice of side {Side(swept)}",
        [1] => $"a ring of {Side(swept)} sites",
        _ => $"a periodic hypercubic lattice of side {Side(swept)} in {swept.InWords(DefinedSpace.Dimensions.Name)} dimensions",
    };

    public static string Integration(Citations cited) =>
        $"The equations were integrated by Dormand and Prince's adaptive Runge-Kutta method of order 8 ({cited["hairer1993"]}), and a step is one unit of time.";

    private static string Side(SweptValues swept) => swept.InWords(LatticeShape.SizeParameter.Name);

    /// <summary>Only its author knows a plug-in's rule, so the paragraph says what is missing.</summary>
    private static IEnumerable<string> OfPlugin(Sweep sweep, SweptValues swept) =>
    [
        $"We simulated the plug-in model {sweep.Model.Name} ({sweep.Model.Summary.TrimEnd('.')})"
            + (sweep.Model is ILatticeModel && Side(swept).Length > 0 ? $" on a periodic lattice of side {Side(swept)}." : "."),
        "[Describe its rule and its start here.]",
    ];

    private static IEnumerable<string> OfWritten(Sweep sweep, ModelDefinition definition, SweptValues swept, Citations cited)
    {
        var words = ReactionWords.Rows(sweep).ToLookup(row => row[0], row => row[1]);
        var reactions = string.Join("; ", definition.Reactions.Select(reaction => definition.Describe(reaction).Replace("->", "→", StringComparison.Ordinal)));
        var subject = $"the model {sweep.Model.Name}, with the species {Words.Listed(definition.Species)}";
        var space = words["space"].FirstOrDefault() ?? Hypercube(swept);
        yield return definition.IsMeanField ? $"We solved the mean-field rate equations of {subject}." : $"We simulated {subject}, on {space}.";
        yield return reactions.Length == 0 ? "It has no reactions." : $"Its reactions, each followed by its rate, are: {reactions}.";
        foreach (var sentence in Convention(sweep, definition, swept)) yield return sentence;
        foreach (var meanings in words["where"]) yield return $"In the rates, {meanings}.";
        foreach (var sentence in Environment(definition, swept)) yield return sentence;
        foreach (var capacity in words["capacity"]) yield return $"As to capacity, {capacity}.";
        foreach (var field in words["field"]) yield return $"Each site has a fixed value of the field {field}.";
        foreach (var trait in words["trait"]) yield return $"Individuals inherit, with Gaussian mutations truncated to its range, the trait {trait}.";
        yield return definition.IsMeanField ? Integration(cited) : "The process was simulated exactly in continuous time, and a step is one unit of time.";
        if (definition.IsMeanField) yield return "A species counts as lost if it is falling, and would shrink when rare.";
        yield return $"At the start, {words["start"].Single()}.";
        foreach (var measure in words["measure"]) yield return $"We measured {measure}.";
    }

    private static IEnumerable<string> Convention(Sweep sweep, ModelDefinition definition, SweptValues swept)
    {
        if (definition.Reactions.Count == 0) yield break;
        if (definition.Capacity is not null)
        {
            yield return "Terms are individuals on one site, and primed ones are on a random neighbour of it, so that a rate is shared among the neighbours. "
                + "A reaction goes at its rate times the number of ordered ways to pick its reactants.";
        }
        else
        {
            var partner = definition.IsMeanField ? "a partner at random from the whole system"
                : "one neighbour at random, so that a pair's rate is shared among the neighbours and is not a rate for each link";
            yield return "A site is empty (0) or holds one individual. A rate is that of each site which holds the reaction's first term"
                + (definition.Reactions.Any(reaction => reaction.Before.Length > 1) ? $"; for a further term, that site picks {partner}." : ".");
            if (!definition.IsMeanField && definition.Reactions.Any(reaction => reaction.Before.Length > 2)) yield return "A third term is on the next site in the same direction.";
        }
        if (sweep.Model is not ILatticeModel) yield break;
        foreach (var sentence in swept.Where(DefinedSpace.WellMixed.Name, "true", "partners are picked from all other sites instead")) yield return sentence;
    }

    private static IEnumerable<string> Environment(ModelDefinition definition, SweptValues swept) =>
    [
        .. !definition.Expressions.Any(expression => expression.Calls(Expression.Call.Seasonal)) ? [] :
            swept.Where(DefinedRule.Switching.Name, "random", "a season ends after each step with the chance 1 / its mean length")
                .Prepend("A value seasonal(a, b) is a in the lean season, which comes first and takes the share low_fraction of each period, and b otherwise."),
        .. !definition.Expressions.Any(expression => expression.Calls(Expression.Call.Patchy)) ? [] :
            swept.Where(DefinedRule.Layout.Name, "random", "each replica draws its own poor sites")
                .Concat(swept.Where(DefinedRule.Layout.Name, "stripes", "the poor sites are those of lowest x"))
                .Prepend("A value patchy(a, b) is a on the poor sites, whose share is poor_fraction, and b on the others."),
    ];
}
