using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>
/// The first individuals of a run of an <see cref="OpenRule"/>. Each place of a site holds one by chance, so the gaps between them are drawn,
/// and the empty part of an even lattice costs nothing.
/// </summary>
internal sealed class OpenStart
{
    private readonly ReactionRule numbers;
    private readonly Run run;
    private readonly OpenRun first;
    private readonly SiteValues[]? local;

    /// <param name="landscape">One that may be dropped once the lattice is filled.</param>
    public OpenStart(Run run, ReactionRule numbers, Landscape landscape)
    {
        var rule = numbers.Compiled!;
        var values = new Evaluator(rule, run.Point, numbers.Patches, run);
        (this.run, this.numbers, first) = (run, numbers, new OpenRun(values, landscape, possible: 0));
        values.MoveTo(0, Surroundings.SeasonAfter(numbers.Seasons, 0, Season.Lean, run.Blocks((int)Channel.Seasons)), new double[numbers.Start.Count + 1]);
        first.TakeCapacity();
        local = rule.Rule.StartSees ? Array.ConvertAll(rule.Start, node => landscape.ValuesOf(node, values)) : null;
        var greatest = local?.Select(means => means.Greatest) ?? numbers.Start;
        var isFull = rule.Definition.Capacity is null && DefinedRule.ChanceOfEmpty([.. local?.Select(means => means.Least) ?? numbers.Start]) == 0;
        Possible = rule.Rule.StatesFrom(greatest.Index().Sum(mean => mean.Item > 0 ? 2 << mean.Index : 0) | (isFull ? 0 : 1) | (numbers.Founder is { } founder ? 1 << founder : 0));
    }

    /// <summary>A bit for each state that the run can have.</summary>
    public int Possible { get; }

    /// <summary>Whether another run of the same engine gets the same individuals.</summary>
    public bool IsLike(OpenStart other) => run.Replica == other.run.Replica && numbers.Start.SequenceEqual(other.numbers.Start)
        && (local ?? []).SequenceEqual(other.local ?? []) && (first.GreatestCapacity, first.LocalCapacity) == (other.first.GreatestCapacity, other.first.LocalCapacity);

    /// <summary>The mean number of each species on a site, without the founder.</summary>
    public double[] Densities()
    {
        var (geometry, sums) = (first.Geometry, new double[numbers.Start.Count]);
        int[] sites = local is null && first.LocalCapacity is null ? [geometry.MiddleSite] : [.. Enumerable.Range(0, geometry.Cells).Where(geometry.IsSite)];
        foreach (var site in sites)
        {
            var means = local?.Select(ofSpecies => ofSpecies.Values[site]).ToList() ?? numbers.Start;
            var share = Math.Min(1, first.CapacityAt(site) / Math.Max(double.Epsilon, means.Sum()));
            for (var species = 0; species < sums.Length; species++) sums[species] += share * means[species] / sites.Length;
        }
        return sums;
    }

    /// <param name="add">Takes a cell and a state.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Place(Action<int, int> add)
    {
        var (geometry, draws, isEven) = (first.Geometry, new SeededDraws(run.Random((int)Channel.Start).Bits()), local is null && first.LocalCapacity is null);
        var (middle, means, gap) = (numbers.Founder is null ? -1 : geometry.MiddleSite, numbers.Start.ToArray(), draws.Exponential());
        var (evenTotal, hazard) = (means.Sum(), 0.0);
        for (var cell = 0; cell < geometry.Cells; cell++)
        {
            for (var species = 0; local is not null && species < means.Length; species++) means[species] = local[species].Values[cell];
            if (local is not null && numbers.Compiled!.Rule.CheckStart(means, run.Point) is { } objection) throw new RateException(objection);

            // A place is empty with the chance exp(-hazard). A site without a capacity is one place that can hold any number.
            var (total, capacity) = (isEven ? evenTotal : means.Sum(), isEven ? first.GreatestCapacity : first.CapacityAt(cell));
            var places = capacity == OpenRun.Unbounded ? 1 : capacity;
            if (!isEven || cell == 0) hazard = capacity == OpenRun.Unbounded ? total : total >= places ? double.PositiveInfinity : -PortableMath.Log(1 - total / places);
            if (total == 0 || places == 0)
            {
                if (isEven) break;
                continue;
            }
            if (isEven && gap >= places * hazard)
            {
                var passed = Math.Floor(gap / (places * hazard));
                if (passed >= geometry.Cells - cell) break;
                (cell, gap) = (cell + (int)passed, Math.Max(0, gap - passed * places * hazard));
            }

            // The founder takes the last place of a full site.
            var (left, room) = ((double)places, !geometry.IsSite(cell) ? 0 : cell == middle ? capacity - 1 : capacity);
            for (; left > 0 && gap < left * hazard; gap = double.IsFinite(hazard) ? draws.Exponential() : gap)
            {
                left -= capacity == OpenRun.Unbounded ? gap / hazard : Math.Floor(gap / hazard) + 1;
                var state = Surroundings.StartingState(means, draws.Uniform() * total);
                if (room-- > 0) add(cell, state > 0 ? state : 1 + Array.FindLastIndex(means, mean => mean > 0));
            }
            if (left > 0) gap -= left * hazard;
        }
        if (numbers.Founder is { } founder) add(middle, founder);
    }
}
