using System.Runtime.CompilerServices;

namespace LVCluster.Models.Seasonal;

/// <summary>What the draws of a pick at a site with predators say, given that they say anything: a death, a birth, or victims among a full site's prey.</summary>
internal sealed class PickOutcomes
{
    /// <summary>The bits of an outcome. Above them is the place of the first victim, from 1, or a place beyond the capacity.</summary>
    public const int Death = 1, Birth = 2, MoreVictims = 4, PlaceShift = 3;

    private const int GuideBits = 10;

    private readonly int[] outcomes, guide = new int[1 << GuideBits];
    private readonly double[] ends;
    private readonly double logOfEscape;
    private readonly int capacity;

    public PickOutcomes(SeasonalRule rule)
    {
        (capacity, logOfEscape) = (rule.LargestCapacity, PortableMath.Log(1 - rule.Lambda));
        var possible = Enumerable.Range(1 << PlaceShift, (capacity + 1) << PlaceShift).Where(outcome => outcome != (capacity + 1) << PlaceShift)
            .Select(outcome => (Outcome: outcome, Chance: ChanceOf(outcome))).Where(entry => entry.Chance > 0).ToList();
        (outcomes, ends) = ([.. possible.Select(entry => entry.Outcome)], new double[possible.Count]);
        for (var i = 0; i < ends.Length; i++) ends[i] = Chance += possible[i].Chance;
        for (int slot = 0, index = 0; slot < guide.Length && Chance > 0; guide[slot++] = index)
            while (ends[index] <= Chance * slot / guide.Length) index++;

        double ChanceOf(int outcome)
        {
            var (place, hasMore) = (outcome >> PlaceShift, (outcome & MoreVictims) != 0);
            var ofVictims = place > capacity ? (hasMore ? 0 : Escape(capacity))
                : Escape(place - 1) * rule.Lambda * (hasMore ? 1 - Escape(capacity - place) : Escape(capacity - place));
            return ofVictims * ((outcome & Death) != 0 ? rule.Mu : 1 - rule.Mu) * ((outcome & Birth) != 0 ? rule.Sigma : 1 - rule.Sigma);
        }
    }

    /// <summary>That a pick says anything.</summary>
    public double Chance { get; }

    /// <param name="bits">Its lowest eleven are left unused.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Draw(ulong bits)
    {
        var (index, draw) = (guide[bits >> 64 - GuideBits], (long)(bits >> 11) * (1.0 / (1L << 53)) * Chance);
        while (ends[index] <= draw && index < ends.Length - 1) index++;
        return outcomes[index];
    }

    /// <summary>For an outcome with <see cref="MoreVictims"/>: how many of them are among the prey that are there.</summary>
    public int LaterVictims(int firstPlace, int prey, ulong seed)
    {
        var (draws, victims) = (new SeededDraws(seed), 0);
        var escapes = PortableMath.Log(1 - draws.Uniform() * (1 - Escape(capacity - firstPlace))) / logOfEscape;
        for (var place = firstPlace + 1 + Math.Floor(escapes); place <= prey; place += 1 + Math.Floor(draws.Exponential() / -logOfEscape)) victims++;
        return victims;
    }

    /// <summary>The chance that so many prey all escape.</summary>
    private double Escape(int prey) => prey == 0 ? 1 : PortableMath.Exp(prey * logOfEscape);
}
