namespace LVCluster.Analysis;

/// <summary>Counts the points that have not settled, and words what to do about them.</summary>
internal sealed class FadingCount(Sweep sweep)
{
    private long points, fading;
    private int everFading;

    /// <param name="species">A bit for each that is fading at a point.</param>
    public void Add(int species)
    {
        points++;
        everFading |= species;
        if (species != 0) fading++;
    }

    public IEnumerable<string> Remarks()
    {
        if (fading == 0) yield break;
        var species = sweep.Model.Species.Where((_, bit) => (everFading >> bit & 1) == 1).ToList();
        var names = species.Count == 1 ? species[0] : $"{Words.Join(species[..^1])} or {species[^1]}";
        yield return $"Not settled: at {fading:N0} of {Quantities.Count(points, "point")}, {names} counts as alive but is still fading (_fading in points).";
        yield return "It may die out later. Raise steps, with discard at half of it, until none is fading"
            + (sweep.Threshold is null ? "." : " or the thresholds stop moving.");
    }
}
