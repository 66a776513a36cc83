using static LVCluster.Models.Reactions.Expression;

namespace LVCluster.Models.Reactions;

/// <summary>One way for a site's neighbours to be, as far as some expressions can tell.</summary>
/// <param name="Counts">By state; zero for those that are not counted.</param>
/// <param name="Degree">The site's neighbours in all, or where that is not read, the most that a site has.</param>
/// <param name="Counted">A bit for each counted state among them.</param>
/// <param name="Others">A bit for each state that is not counted, if one of those must be among them.</param>
internal sealed record View(int Code, int[] Counts, int Degree, int Counted, int Others)
{
    /// <param name="states">A bit for each state that there is.</param>
    public bool CanOccur(int states) => (Counted & ~states) == 0 && (Others == 0 || (Others & states) != 0);
}

/// <summary>Numbers the views of a site. A view's code is the sum of its neighbours' <see cref="Weights"/>, so a kernel only looks up and adds.</summary>
internal sealed class Neighbourhoods
{
    private readonly int[] counted;
    private readonly int states;
    private readonly IReadOnlyList<int> degrees;
    private readonly bool readsDegree;

    /// <param name="readings">Those that are made on the site.</param>
    /// <param name="unit">All codes are multiples of it.</param>
    public Neighbourhoods(ModelDefinition definition, Geometry geometry, IReadOnlyList<Reading> readings, double unit)
    {
        states = definition.Species.Count + 1;
        counted = [.. readings.Where(reading => reading.Sense == Sense.Near).Select(reading => (int)definition.StateOf(reading.Subject)).Distinct().Order()];
        var asksForDegree = readings.Any(reading => reading.Sense == Sense.Degree);
        degrees = counted.Length > 0 || asksForDegree ? geometry.Degrees : [0];
        readsDegree = asksForDegree && degrees.Count > 1;

        // A cell that is no site can have more neighbours than any site has.
        var radix = Math.Max(degrees[^1], geometry.DirectionsAt(0)) + 1.0;
        Codes = unit * Math.Pow(radix, counted.Length + (readsDegree ? 1 : 0));
        if (Codes > RuleLimits.CaseCodes) return;
        foreach (var (digit, state) in counted.Index()) Weights[state] = (int)(unit * Math.Pow(radix, digit));
        for (var state = 0; readsDegree && state < states; state++) Weights[state] += (int)(Codes / radix);
    }

    /// <summary>For a site of which nothing is read.</summary>
    public static View AnyView { get; } = new(0, new int[16], 0, 0, 0);

    /// <summary>By state. What is no site weighs nothing.</summary>
    public int[] Weights { get; } = new int[16];

    /// <summary>All codes are below it. Past the limit there are no views.</summary>
    public double Codes { get; }

    public bool LooksAround => counted.Length > 0 || readsDegree;

    public IEnumerable<View> Views => (readsDegree ? degrees : [degrees[^1]]).SelectMany(degree => CountsUpTo(degree, 0).Select(counts => ViewOf(counts, degree))).OfType<View>();

    /// <summary>The readings that an expression makes on the picked site, or else on its partner.</summary>
    public static IEnumerable<Reading> ReadingsOf(Expression expression, bool onPartner) => expression switch
    {
        Primed => onPartner ? expression.Parts.OfType<Reading>() : [],
        Reading reading => onPartner ? [] : [reading],
        _ => expression.Operands.SelectMany(operand => ReadingsOf(operand, onPartner)),
    };

    /// <summary>Whether one of the neighbours can be in a state, as a partner is.</summary>
    public bool CanHold(View view, int state) => !LooksAround || (counted.Contains(state) ? view.Counts[state] > 0 : view.Counts.Sum() < view.Degree);

    /// <summary>Where each neighbour holds a state with the chance of its density, whatever the others hold.</summary>
    /// <param name="known">What some of the neighbours hold for sure.</param>
    public double ChanceOf(View view, ReadOnlySpan<byte> known, ReadOnlySpan<double> densities)
    {
        if (!LooksAround) return 1;
        var (left, chance, ofOthers) = (view.Degree - known.Length, 1.0, 0.0);
        for (var state = 0; state < states; state++)
        {
            if (!counted.Contains(state)) ofOthers += densities[state];
            var unknown = counted.Contains(state) ? view.Counts[state] - known.Count((byte)state) : 0;
            if (unknown < 0 || unknown > left) return 0;
            for (var taken = 1; taken <= unknown; taken++) chance *= densities[state] * left-- / taken;
        }
        for (; left > 0; left--) chance *= ofOthers;
        return chance;
    }

    public IEnumerable<string> Describe(View view, ModelDefinition definition, string prime) => view == AnyView ? [] :
        [.. counted.Select(state => $"near({definition.NameOf((byte)state)}){prime} = {view.Counts[state]}"), .. readsDegree ? [$"site.neighbours{prime} = {view.Degree}"] : Array.Empty<string>()];

    /// <summary>The definition.</summary>
    public int CodeAt(Geometry geometry, int site, Func<int, int> stateAt) => LooksAround ? geometry.NeighboursOf(site).Sum(neighbour => Weights[stateAt(neighbour)]) : 0;

    private IEnumerable<int[]> CountsUpTo(int most, int digit) => digit == counted.Length
        ? [new int[states]]
        : Enumerable.Range(0, most + 1).SelectMany(count => CountsUpTo(most - count, digit + 1).Select(counts =>
        {
            counts[counted[digit]] = count;
            return counts;
        }));

    /// <returns>Null if the counts leave neighbours over, and every state is counted.</returns>
    private View? ViewOf(int[] counts, int degree)
    {
        var (total, uncounted) = (counts.Sum(), Enumerable.Range(0, states).Except(counted).ToList());
        var needsOthers = LooksAround && (readsDegree ? total < degree : !degrees.Contains(total));
        if (needsOthers && uncounted.Count == 0) return null;
        var code = counted.Sum(state => counts[state] * Weights[state]) + (uncounted.Count > 0 ? (degree - total) * Weights[uncounted[0]] : 0);
        return new View(code, counts, degree, counted.Sum(state => counts[state] > 0 ? 1 << state : 0), needsOthers ? uncounted.Sum(state => 1 << state) : 0);
    }
}
