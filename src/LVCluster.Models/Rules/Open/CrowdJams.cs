namespace LVCluster.Models.Reactions;

/// <summary>Finds that no reaction of a rule with a capacity can happen any more. It may take some steps to notice, which changes no number.</summary>
internal sealed class CrowdJams(OpenRun run, ReactionRule numbers)
{
    /// <summary>As for a <see cref="JamDetector"/>.</summary>
    private const int FirstSearchAfter = 4;

    private readonly int[] before = new int[numbers.Start.Count + 1];
    private readonly int seasons = Enum.GetValues<Season>().Sum(season => numbers.EverHas(season) ? 1 << (int)season : 0);
    private readonly bool readsTime = numbers.Compiled!.Formulas.VariesWith(numbers.Compiled.Open!.Capacity, Varies.Time)
        || Array.Exists(run.Rates, rate => rate.Formula.Varies.HasFlag(Varies.Time));

    private int stillSteps;

    /// <summary>A bit for each season in which nothing can happen to the lattice as it is.</summary>
    private int stuckIn;

    /// <summary>Called when a step has been begun.</summary>
    /// <param name="populations">The empty sites, and then the individuals of each species.</param>
    /// <param name="most">Individuals on one site.</param>
    public bool IsJammed(IOccupants occupants, ReadOnlySpan<int> populations, Season season, int most)
    {
        stillSteps = populations.SequenceEqual(before) ? stillSteps + 1 : 0;
        populations.CopyTo(before);
        if (!run.HasReactants) return true;

        var isDue = stuckIn != 0 ? (stuckIn >> (int)season & 1) == 0 : stillSteps >= FirstSearchAfter && int.IsPow2(stillSteps) && !readsTime;
        if (isDue) stuckIn = Array.Exists(run.Rates, rate => rate.BoundFor(most) > 0 && Fits(rate.Mechanism, occupants)) ? 0 : stuckIn | 1 << (int)season;
        return stuckIn == seasons;
    }

    private bool Fits(Mechanism mechanism, IOccupants occupants)
    {
        var (geometry, gain) = (run.Geometry, mechanism.Gains.Max());
        var sites = Enumerable.Range(0, geometry.Cells).Where(geometry.IsSite);
        if (!mechanism.HasReactantsAmong(run.Present) || (gain > 0 && !sites.Any(site => occupants.TotalAt(site) + gain <= run.CapacityAt(site)))) return false;
        if (numbers.IsWellMixed && mechanism.Sites > 1) return true;
        return sites.Any(site => (mechanism.Sites == 1 ? [site] : geometry.NeighboursOf(site))
            .Any(partner => mechanism.WaysAt(occupants, site, partner) > 0 && run.HasRoom(mechanism, occupants, site, partner)));
    }
}
