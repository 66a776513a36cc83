using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>A formula whose counts and traits are left open, to be read when it is needed. No table could hold all their values.</summary>
internal sealed class OpenFormula
{
    /// <summary>So many take about as long as to compile the formula.</summary>
    private const int UsesBeforeCompiling = 50_000;

    private readonly Formulas formulas;
    private Func<Amount[], double>? code;

    /// <summary>In all runs. Threads may lose some, which only delays the code.</summary>
    private int uses;

    public OpenFormula(Formulas formulas, int node)
    {
        var (open, next) = (new SortedSet<int>(), new Stack<int>([node]));
        var others = new SortedSet<int>();
        while (next.TryPop(out var each))
        {
            if (!formulas.VariesWith(each, Varies.Occupants)) others.Add(each);
            else if (open.Add(each)) Array.ForEach(formulas.Nodes[each].Operands, next.Push);
        }
        (this.formulas, Node, Varies) = (formulas, node, formulas.Nodes[node].Varies);
        Inputs = [.. open.Where(each => formulas.Nodes[each].Operands.Length == 0)];
        Operations = [.. open.Except(Inputs)];
        Locals = [.. others.Where(each => formulas.VariesWith(each, Varies.Place))];
        Shared = [.. others.Except(Locals)];
        ReadsTraits = Array.Exists(Inputs, input => formulas.Nodes[input].Kind == NodeKind.Trait);
        ReadsCounts = Array.Exists(Inputs, input => formulas.Nodes[input].Kind != NodeKind.Trait);
    }

    public int Node { get; }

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

    /// <summary>Its <see cref="Operations"/> as one method, once they have been used often enough; until then null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Func<Amount[], double>? CodeForOneUse() =>
        code ?? (Operations.Length > 0 && ++uses >= UsesBeforeCompiling ? code = FormulaCode.Compile(formulas, Operations) : null);
}
