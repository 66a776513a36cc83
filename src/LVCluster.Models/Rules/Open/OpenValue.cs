using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>An <see cref="OpenFormula"/> in one run.</summary>
internal sealed unsafe class OpenValue(OpenFormula formula, Evaluator run, Landscape landscape)
{
    private readonly Node[] inputs = Array.ConvertAll(formula.Inputs, input => run.Rule.Formulas.Nodes[input]);
    private readonly Geometry geometry = run.Rule.Geometry;

    public OpenFormula Formula => formula;

    /// <summary>Of each of <see cref="OpenFormula.Locals"/>.</summary>
    public SiteValues[] Locals { get; } = new SiteValues[formula.Locals.Length];

    /// <summary>After the evaluator has moved to a step.</summary>
    public void Refresh()
    {
        for (var i = 0; i < Locals.Length; i++)
            if (Locals[i] is null || run.Rule.Formulas.VariesWith(formula.Locals[i], Varies.Steps)) Locals[i] = landscape.ValuesOf(formula.Locals[i], run);
    }

    /// <param name="traits">At reactant × <see cref="RuleLimits.Traits"/> + trait.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double At(IOccupants occupants, int site, int partner, ReadOnlySpan<double> traits)
    {
        for (var i = 0; i < inputs.Length; i++)
        {
            ref readonly var input = ref inputs[i];
            var cell = (input.Varies & Varies.Partner) != 0 ? partner : site;
            run.Set(formula.Inputs[i], input.Kind == NodeKind.Trait ? Amount.Of(traits[input.A])
                : Amount.Exact(input.Kind == NodeKind.Count ? CountAt(occupants, cell, input.A) : CountAround(occupants, cell, input.A)));
        }
        for (var i = 0; i < Locals.Length; i++) run.Set(formula.Locals[i], Amount.Of(Locals[i].Values[Locals[i].IsByDirection ? BondOf(site, partner) : site]));
        if (formula.CodeForOneUse() is { } code) return run.ValueBy(code);
        run.WorkOut(formula.Operations);
        return run[formula.Node];
    }

    private int CountAt(IOccupants occupants, int cell, int state) =>
        state > 0 ? occupants.CountAt(cell, state) : geometry.IsSite(cell) && occupants.TotalAt(cell) == 0 ? 1 : 0;

    private int CountAround(IOccupants occupants, int cell, int state)
    {
        var (rows, count) = (geometry.Adjacency.Pointers, 0);
        for (var offset = rows.Of((uint)cell, out var end); offset < end; offset++) count += CountAt(occupants, (int)rows.From((uint)cell, *offset), state);
        return count;
    }

    private int BondOf(int site, int partner)
    {
        var offsets = geometry.Adjacency.Pointers.Of((uint)site, out var end);
        return geometry.DirectionsBefore(site) + new ReadOnlySpan<int>(offsets, (int)(end - offsets)).IndexOf(partner - site);
    }
}
