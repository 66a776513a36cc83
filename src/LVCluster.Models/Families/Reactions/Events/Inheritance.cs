using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>Passes traits from a reaction's reactants to its products.</summary>
internal sealed unsafe class Inheritance(OpenTrait[] traits, Evaluator values)
{
    private readonly (double Low, double High)[] ranges = Array.ConvertAll(traits, trait => (values[trait.Low], values[trait.High]));
    private readonly double[][] starts = Array.ConvertAll(traits, trait => Array.ConvertAll(trait.StartByState, node => values[node]));
    private readonly double[][] widths = Array.ConvertAll(traits, trait => Array.ConvertAll(trait.MutationByState, node => values[node]));

    /// <summary>At reactant × <see cref="RuleLimits.Traits"/> + trait; NaN for one that it does not carry.</summary>
    public double[] OfReactants { get; } = new double[3 * RuleLimits.Traits];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(int reactant, Kind kind, int individual)
    {
        var own = OfReactants.AsSpan(reactant * RuleLimits.Traits, RuleLimits.Traits);
        if (kind.Traits.Length < ranges.Length) own.Fill(double.NaN);
        for (var carried = 0; carried < kind.Traits.Length; carried++) own[kind.Traits[carried]] = *kind.ValueAt(carried, individual);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Give(in Arrival arrival, Kind kind, int individual, ref SeededDraws draws)
    {
        for (var carried = 0; carried < kind.Traits.Length; carried++)
        {
            var trait = kind.Traits[carried];
            var (value, width) = (arrival.Source < 0 ? double.NaN : OfReactants[arrival.Source * RuleLimits.Traits + trait], widths[trait][kind.State]);
            *kind.ValueAt(carried, individual) = double.IsNaN(value) ? starts[trait][kind.State]
                : arrival.IsOffspring && width > 0 ? draws.TruncatedGaussian(value, width, ranges[trait].Low, ranges[trait].High)
                : value;
        }
    }
}
