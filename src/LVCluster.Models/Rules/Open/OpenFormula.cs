namespace LVCluster.Models.Reactions;

/// <summary>A formula whose counts and traits are left open, to be read when it is needed. No table could hold all their values.</summary>
internal sealed class OpenFormula
{
    private readonly Lazy<Func<Amount[], double>> code;

    public OpenFormula(Formulas formulas, int node)
    {
        var (open, next) = (new SortedSet<int>(), new Stack<int>([node]));
        var others = new SortedSet<int>();
        while (next.TryPop(out var each))
        {
            if (!formulas.VariesWith(each, Varies.Occupants)) others.Add(each);
            else if (open.Add(each)) Array.ForEach(formulas.Nodes[each].Operands, next.Push);
        }
        (Node, Varies) = (node, formulas.Nodes[node].Varies);
        Inputs = [.. open.Where(each => formulas.Nodes[each].Operands.Length == 0)];
        Operations = [.. open.Except(Inputs)];
        code = new(() => FormulaCode.Compile(formulas, Operations));
        Locals = [.. others.Where(each => formulas.VariesWith(each, Varies.Place))];
        Shared = [.. others.Except(Locals)];
        ReadsTraits = Array.Exists(Inputs, input => formulas.Nodes[input].Kind == NodeKind.Trait);
        ReadsCounts = Array.Exists(Inputs, input => formulas.Nodes[input].Kind != NodeKind.Trait);
    }

    public int Node { get; }

    /// <summary>Its <see cref="Operations"/>, of which it must have some, as one method.</summary>
    public Func<Amount[], double> Code => code.Value;

    public Varies Varies { get; }

    /// <summary>Counts and traits.</summary>
    public int[] Inputs { get; }

    /// <summary>Its parts that differ from site to site, whoever is there.</summary>
    public int[] Locals { get; }

    /// <summary>Its parts that are the same on all sites.</summary>
    public int[] Shared { get; }

    public int[] Operations { get; }

    public bool ReadsTraits { get; }

    public bool ReadsCounts { get; }

    public bool IsUniform => Inputs.Length + Locals.Length == 0;
}
