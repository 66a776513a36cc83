using System.Collections.Concurrent;

namespace LVCluster.Models.Reactions;

/// <summary>All that a definition reads from a lattice, made ready for one geometry and for any point of the parameters.</summary>
internal sealed class CompiledRule
{
    private readonly ConcurrentDictionary<int, LocalPlan> localPlans = [];

    /// <exception cref="TooManyCasesException">It is past a limit.</exception>
    public CompiledRule(DefinedRule rule, Geometry geometry)
    {
        var compiler = new Compiler(rule.Definition, rule.Parameters, geometry);
        (Rule, Geometry, Formulas) = (rule, geometry, compiler.Formulas);
        Rates = rule.RatesSee && !rule.IsOpen ? new CaseTable(Definition, geometry, rule.Pairs, [.. rule.Rates.Select(reaction => reaction.Rate)], compiler) : null;
        Start = [.. Definition.Start.Select(chance => chance is null ? Formulas.Zero : compiler.Compile(chance))];
        Fields = [.. Definition.Fields.Select(one => compiler.FieldAt(one.Name))];
        if (rule.HasPatches) Fields = [.. Fields, Formulas.Apply(Function.Not, compiler.IsPoor())];
        Measures = [.. Definition.Measures.Select(measure => compiler.Compile(measure.Formula))];
        Means = rule.IsOpen ? [] : [.. compiler.Means.Select(operand => new MeanTable(Definition, geometry, operand, compiler))];
        Open = rule.IsOpen ? new OpenRule(rule, geometry, compiler) : null;
        MeasuresReadTime = Definition.Measures.Any(measure => measure.Formula.Reads(Sense.Time));

        AtStart = NodesWhere(varies => varies is Varies.Never or Varies.Parameters);
        AtEachStep = NodesWhere(varies => (varies & Varies.Steps) != 0 && (varies & (Varies.Place | Varies.Means)) == 0);
        AfterMeans = NodesWhere(varies => varies.HasFlag(Varies.Means));
    }

    public DefinedRule Rule { get; }

    public ModelDefinition Definition => Rule.Definition;

    public Geometry Geometry { get; }

    public Formulas Formulas { get; }

    /// <summary>Null if no rate sees, or it is open.</summary>
    public CaseTable? Rates { get; }

    /// <summary>For a rule that <see cref="DefinedRule.IsOpen"/>, its rates and its means.</summary>
    public OpenRule? Open { get; }

    /// <summary>The node of each species' starting chance.</summary>
    public int[] Start { get; }

    /// <summary>The node of each of <see cref="IFieldModel.Fields"/>.</summary>
    public int[] Fields { get; }

    /// <summary>The node of each measure.</summary>
    public int[] Measures { get; }

    public MeanTable[] Means { get; }

    public bool MeasuresReadTime { get; }

    /// <summary>The nodes that are the same on all sites, by when they are worked out.</summary>
    public int[] AtStart { get; }

    /// <inheritdoc cref="AtStart"/>
    public int[] AtEachStep { get; }

    /// <inheritdoc cref="AtStart"/>
    public int[] AfterMeans { get; }

    public int[] SampleSites => field ??= Reactions.SampleSites.Of(Definition, Geometry);

    public LocalPlan PlanFor(int node) => localPlans.GetOrAdd(node, _ =>
    {
        var local = Formulas.LocalNodesOf(node);
        var shared = local.SelectMany(each => Formulas.Nodes[each].Operands).Append(node).Except(local);
        return new LocalPlan(Array.FindAll(local, IsInput), Array.FindAll(local, each => !IsInput(each)), [.. shared]);

        bool IsInput(int each) => Formulas.Nodes[each].Operands.Length == 0;
    });

    private int[] NodesWhere(Func<Varies, bool> fits) => [.. Enumerable.Range(0, Formulas.Nodes.Count).Where(node => fits(Formulas.Nodes[node].Varies))];
}

/// <summary>How to work out a node on a site.</summary>
/// <param name="Inputs">What is read from the site.</param>
/// <param name="Shared">The operands that are the same on all sites.</param>
internal sealed record LocalPlan(int[] Inputs, int[] Operations, int[] Shared);
