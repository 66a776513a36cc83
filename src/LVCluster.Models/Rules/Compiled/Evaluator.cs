using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LVCluster.Models.Reactions;

/// <summary>The values of a rule's <see cref="Formulas"/> in one run, at one moment.</summary>
internal sealed class Evaluator
{
    private readonly ParameterSet point;
    private readonly Amount[] values;
    private readonly double[] densities, means;
    private Season season;

    /// <param name="run">Null for a look at the point before it is run.</param>
    public Evaluator(CompiledRule rule, ParameterSet point, Patches? patches, Run? run)
    {
        (Rule, this.point, Patches, Run) = (rule, point, patches, run);
        (values, densities) = (new Amount[rule.Formulas.Nodes.Count], new double[rule.Definition.Species.Count + 1]);
        means = new double[rule.Open?.Means.Length ?? rule.Means.Length];
        WorkOut(rule.AtStart);
    }

    public CompiledRule Rule { get; }

    public ParameterSet Point => point;

    public Patches? Patches { get; }

    public Run? Run { get; }

    public int Time { get; private set; }

    /// <summary>By state.</summary>
    public ReadOnlySpan<double> Densities => densities;

    public double this[int node] => values[node].Value;

    /// <param name="time">The steps that have been made.</param>
    /// <param name="season">Of the next.</param>
    /// <param name="densities">By state.</param>
    public void MoveTo(int time, Season season, ReadOnlySpan<double> densities)
    {
        (Time, this.season) = (time, season);
        densities.CopyTo(this.densities);
        WorkOut(Rule.AtEachStep);
    }

    /// <param name="found">The value of each of the rule's means.</param>
    public void ReadMeasures(ReadOnlySpan<double> found, Span<double> measures)
    {
        found.CopyTo(means);
        WorkOut(Rule.AfterMeans);
        for (var i = 0; i < measures.Length; i++) measures[i] = this[Rule.Measures[i]] is var value && double.IsFinite(value) ? value + 0.0 : double.NaN;
    }

    /// <summary>For an input that is read from a site.</summary>
    public void Set(int node, Amount value) => values[node] = value;

    public double ValueBy(Func<Amount[], double> code) => code(values);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WorkOut(int[] plan)
    {
        var nodes = CollectionsMarshal.AsSpan(Rule.Formulas.Nodes);
        foreach (var position in plan)
        {
            ref readonly var node = ref nodes[position];
            values[position] = node.Kind switch
            {
                NodeKind.Apply => node.Function!.Apply(values[node.A], values[node.B]),
                NodeKind.If => Function.If(values[node.A], values[node.B], values[node.C]),
                NodeKind.Parameter => Amount.Of(point.Values[node.A]),
                NodeKind.Density => Amount.Of(densities[node.A]),
                NodeKind.Time => Amount.Exact(Time),
                NodeKind.IsLean => Amount.Exact(season == Season.Lean ? 1 : 0),
                NodeKind.Mean => Amount.Of(means[node.A]),
                _ => node.Value,
            };
        }
    }
}
