using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>What one run of an <see cref="OpenRule"/> has at a step: its capacities, rates and measures.</summary>
internal sealed class OpenRun
{
    /// <summary>Stands for any greater capacity.</summary>
    public const int Unbounded = 1 << 30;

    private readonly CompiledRule rule;
    private readonly Landscape landscape;
    private readonly OpenValue[] means;
    private readonly List<OpenRate> allRates = [];

    /// <summary>All the cells, or none if any is a hole.</summary>
    private readonly int cellsWithoutHoles;

    /// <param name="possible">A bit for each state that the run can have.</param>
    public OpenRun(Evaluator values, Landscape landscape, int possible)
    {
        (rule, Values, this.landscape) = (values.Rule, values, landscape);
        cellsWithoutHoles = Geometry.Sites == Geometry.Cells ? Geometry.Cells : 0;
        Rates = Array.ConvertAll(rule.Open!.Reactions, reaction => RateOf(reaction.Mechanism, reaction.Rate, possible));
        RatesForEachCause = Array.ConvertAll(rule.Open.Reactions, reaction =>
            reaction.Causes is var (_, formula) && rule.Definition.UsesEvents ? RateOf(reaction.Mechanism, formula, possible) : null);
        means = Array.ConvertAll(rule.Open.Means, mean => new OpenValue(mean, values, landscape));
    }

    public Evaluator Values { get; }

    public Geometry Geometry => rule.Geometry;

    public OpenRate[] Rates { get; }

    /// <summary>For the reactions that have <see cref="OpenReaction.Causes"/>.</summary>
    public OpenRate?[] RatesForEachCause { get; }

    /// <summary>Null if all sites have <see cref="GreatestCapacity"/>.</summary>
    public SiteValues? LocalCapacity { get; private set; }

    public int GreatestCapacity { get; private set; }

    /// <summary>A bit for each state on the lattice.</summary>
    public int Present { get; private set; }

    /// <summary>Whether some reaction has all that it needs on the lattice.</summary>
    public bool HasReactants
    {
        get
        {
            foreach (var rate in Rates)
                if (rate.Mechanism.HasReactantsAmong(Present)) return true;
            return false;
        }
    }

    /// <param name="steps">Those that have been made.</param>
    /// <param name="next">The season of the next.</param>
    /// <param name="populations">The empty sites, and then the individuals of each species.</param>
    public void MoveTo(int steps, Season next, ReadOnlySpan<int> populations)
    {
        Span<double> densities = stackalloc double[populations.Length];
        Present = 0;
        for (var state = 0; state < densities.Length; state++)
            (densities[state], Present) = ((double)populations[state] / Geometry.Sites, Present | (populations[state] > 0 ? 1 << state : 0));
        Values.MoveTo(steps, next, densities);
    }

    /// <summary>Takes up the capacities and rates of the moment that the evaluator is at.</summary>
    public void BeginStep(int present)
    {
        foreach (var rate in allRates) rate.Refresh(present);
        TakeCapacity();
    }

    /// <exception cref="RateException">It is negative or no number.</exception>
    public void TakeCapacity()
    {
        var node = rule.Open!.Capacity;
        if (rule.Formulas.VariesWith(node, Varies.Place) && (LocalCapacity is null || rule.Formulas.VariesWith(node, Varies.Steps))) LocalCapacity = landscape.ValuesOf(node, Values);
        var (least, greatest) = (LocalCapacity?.Least ?? Values[node], LocalCapacity?.Greatest ?? Values[node]);
        GreatestCapacity = (int)Math.Min(Unbounded, greatest);
        if (least >= 0) return;
        var where = (LocalCapacity is null ? "" : " on some site") + (rule.Formulas.VariesWith(node, Varies.Time) ? $" after {Values.Time} steps" : "");
        throw new RateException(new(DefinedRule.CapacityKey, $"the capacity is {(least < 0 ? "negative" : "not a number")}{where}"
            + $"{DefinedRule.ValuesIn([rule.Definition.Capacity!], Values.Point)}. Write max(0, …) around it, or change the values."));
    }

    /// <summary>The most that the rates of one pick of two sites can add up to. The species on the picked site share its places.</summary>
    /// <param name="most">Individuals on one site.</param>
    /// <param name="without">A reaction that is left out.</param>
    public double BusiestPick(int most, int without = -1)
    {
        Span<double> byPicker = stackalloc double[RuleLimits.Species + 1];
        byPicker.Clear();
        for (var reaction = 0; reaction < Rates.Length; reaction++)
            if (reaction != without) byPicker[Rates[reaction].Mechanism.Picker] += Rates[reaction].BoundFor(most) * Rates[reaction].Mechanism.MostWays(most);
        double busiest = 0;
        foreach (var ofSpecies in byPicker[1..]) busiest = Math.Max(busiest, ofSpecies);
        return byPicker[0] + busiest;
    }

    /// <summary>What is no site has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CapacityAt(int cell) =>
        LocalCapacity is { } local ? (int)Math.Min(Unbounded, local.Values[cell]) : cell < cellsWithoutHoles || Geometry.IsSite(cell) ? GreatestCapacity : 0;

    /// <summary>Whether a reaction raises no total above its site's capacity.</summary>
    public bool HasRoom(Mechanism mechanism, IOccupants occupants, int site, int partner) =>
        HasRoom(mechanism.Gains[0], occupants.TotalAt(site), site) && HasRoom(mechanism.Gains[1], occupants.TotalAt(partner), partner);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HasRoom(int gain, int total, int cell) => gain <= 0 || total + gain <= CapacityAt(cell);

    public void ReadMeasures(IOccupants occupants, Span<double> measures)
    {
        Span<double> found = stackalloc double[means.Length];
        for (var mean = 0; mean < means.Length; mean++)
        {
            var (skipsEmptySites, sum) = (rule.Open!.MeansSkipEmptySites[mean], 0.0);
            means[mean].Refresh();
            for (var cell = 0; cell < Geometry.Cells; cell++)
                if (skipsEmptySites ? occupants.TotalAt(cell) > 0 : Geometry.IsSite(cell)) sum += means[mean].At(occupants, cell, cell, []);
            found[mean] = sum / Geometry.Sites;
        }
        Values.ReadMeasures(found, measures);
    }

    private OpenRate RateOf(Mechanism mechanism, OpenFormula formula, int possible)
    {
        allRates.Add(new OpenRate(mechanism, formula, Values, landscape, possible));
        return allRates[^1];
    }
}
