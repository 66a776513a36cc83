using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>The equations of a <see cref="MassAction"/> in one season with like terms collected, so that hundreds of reactions cost no more than dozens.</summary>
internal sealed class Polynomial
{
    private readonly (int First, int Second, int Third, int End)[] terms;
    private readonly (int Variable, double Factor)[] changes;

    /// <summary>The variables, and then a 1 for the factors that a term lacks.</summary>
    private readonly double[] factors;

    public Polynomial(MassAction equations, Season season)
    {
        var (count, states) = (equations.Variables, equations.States);
        var collected = new SortedDictionary<(int, int, int), double[]>();
        foreach (var reaction in equations.Reactions)
        {
            var sites = reaction.Before.Length;
            for (var places = 0; places < (equations.Habitats == 1 ? 1 : 1 << sites); places++)
            {
                int Variable(int site, byte[] occupants) => site < sites ? (places >> site & 1) * states + occupants[site] : count;
                int[] held = [Variable(0, reaction.Before), Variable(1, reaction.Before), Variable(2, reaction.Before)];
                Array.Sort(held);
                if (!collected.TryGetValue((held[0], held[1], held[2]), out var change)) collected[(held[0], held[1], held[2])] = change = new double[count];
                var rate = equations.RateOf(reaction, season, habitat: places & 1);
                for (var site = 0; site < sites; site++)
                {
                    if (reaction.Before[site] == reaction.After[site]) continue;
                    change[Variable(site, reaction.Before)] -= rate;
                    change[Variable(site, reaction.After)] += rate;
                }
            }
        }

        var end = 0;
        terms = [.. collected.Select(term => (term.Key.Item1, term.Key.Item2, term.Key.Item3, end += term.Value.Count(factor => factor != 0)))];
        changes = [.. collected.Values.SelectMany(change => change.Index().Where(entry => entry.Item != 0))];
        factors = [.. new double[count], 1];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Derive(ReadOnlySpan<double> state, Span<double> rates)
    {
        for (var i = 0; i < state.Length; i++) (factors[i], rates[i]) = (Math.Max(0, state[i]), 0);
        var next = 0;
        foreach (var (first, second, third, end) in terms)
        {
            var product = factors[first] * factors[second] * factors[third];
            for (; next < end; next++) rates[changes[next].Variable] += changes[next].Factor * product;
        }
    }
}
