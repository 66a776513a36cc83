using static LVCluster.Models.Reactions.Expression;

namespace LVCluster.Models.Reactions;

/// <param name="Causes">
/// For a reaction without reactants whose rate is zero unless some individuals are near: their states, and the rate for each of them.
/// It can then be found from those, without a look at the empty part of the lattice.
/// </param>
internal sealed record OpenReaction(Mechanism Mechanism, OpenFormula Rate, (int[] States, OpenFormula RateForEach)? Causes);

/// <summary>The nodes of a trait. Those of a species that does not carry it are zero.</summary>
internal sealed record OpenTrait(int Low, int High, int[] StartByState, int[] MutationByState);

/// <summary>The part of a <see cref="CompiledRule"/> that has a capacity or runs as events, which both engines share.</summary>
internal sealed class OpenRule
{
    private readonly ModelDefinition definition;
    private readonly Geometry geometry;
    private readonly Compiler compiler;

    public OpenRule(DefinedRule rule, Geometry geometry, Compiler compiler)
    {
        (definition, this.geometry, this.compiler) = (rule.Definition, geometry, compiler);
        Reactions = [.. rule.Mechanisms.Select(mechanism => new OpenReaction(mechanism, Open(compiler.CompileOpen(mechanism.Reaction.Rate, mechanism)), CausesOf(mechanism)))];
        Capacity = definition.Capacity is { } capacity ? compiler.Formulas.Apply(Function.OfOne["floor"], compiler.Compile(capacity)) : Formulas.One;
        Traits = [.. definition.Traits.Select(trait => new OpenTrait(compiler.Compile(trait.Low), compiler.Compile(trait.High), ByState(trait.Start), ByState(trait.Mutation)))];
        Means = [.. compiler.Means.Select(operand => Open(compiler.Compile(operand)))];
        MeansSkipEmptySites = [.. compiler.Means.Select(operand => !operand.Reads(Sense.Degree) && compiler.Formulas.Is(compiler.Compile(operand, new Sight(0, null)), 0))];

        int[] ByState(IReadOnlyList<Expression?> bySpecies) => [Formulas.Zero, .. bySpecies.Select(value => value is null ? Formulas.Zero : compiler.Compile(value))];
    }

    public OpenReaction[] Reactions { get; }

    /// <summary>The node of the individuals that a site has room for.</summary>
    public int Capacity { get; }

    public OpenTrait[] Traits { get; }

    public OpenFormula[] Means { get; }

    /// <summary>For each, whether its operand is zero there.</summary>
    public bool[] MeansSkipEmptySites { get; }

    /// <summary>Those of which a run keeps a value for each site.</summary>
    public IEnumerable<int> LocalNodes => Reactions.Select(reaction => reaction.Rate).Concat(Means).SelectMany(formula => formula.Locals)
        .Append(Capacity).Where(node => compiler.Formulas.VariesWith(node, Varies.Place)).Distinct();

    private OpenFormula Open(int node) => new(compiler.Formulas, node);

    private (int[], OpenFormula)? CausesOf(Mechanism mechanism)
    {
        var (rate, states) = (mechanism.Reaction.Rate, definition.Species.Count + 1);
        var counted = Neighbourhoods.ReadingsOf(rate, onPartner: false).Where(reading => reading.Sense == Sense.Near).Select(reading => (int)definition.StateOf(reading.Subject)).ToList();
        if (mechanism.Reactants.Length > 0 || counted.Count == 0 || (definition.Capacity is not null && rate.Reads(Sense.Count))) return null;
        var amongEmptySites = geometry.Degrees.Select(degree => new Sight(0, new View(0, [degree, .. new int[states]], degree, 0, 0)));
        if (!amongEmptySites.All(sight => compiler.Formulas.Is(compiler.Compile(rate, sight), 0))) return null;

        int[] causes = [.. counted.Contains(0) ? Enumerable.Range(1, states - 1) : counted.Distinct().Order()];
        var near = causes.Select(state => (Expression)new Reading(Sense.Near, definition.NameOf((byte)state))).Aggregate((sum, next) => new Operation(sum, '+', next));
        return (causes, Open(compiler.CompileOpen(new Operation(rate, '/', near), mechanism)));
    }
}
