namespace LVCluster.Analysis;

/// <summary>A bit for each species that is fading at a point, and for each of which the runs cannot tell.</summary>
internal readonly record struct FadingSpecies(int Fading, int Unknown);

/// <summary>Counts the points that have not settled, and words what to do about them.</summary>
internal sealed class FadingCount(Sweep sweep)
{
    private long points, fading, unknown;
    private int everFading;

    public void Add(FadingSpecies species)
    {
        points++;
        everFading |= species.Fading;
        if (species.Fading != 0) fading++;
        else if (species.Unknown != 0) unknown++;
    }

    /// <summary>Doubt alone is mentioned only beside thresholds, which rest on who survives.</summary>
    public IEnumerable<string> Remarks()
    {
        if (fading > 0)
        {
            var species = string.Join(" or ", sweep.Model.Species.Where((_, bit) => (everFading >> bit & 1) == 1));
            yield return $"Not settled: at {fading:N0} of {Words.Count(points, "point")}, {species} counts as alive but is still fading (_fading in points).";
            yield return "It may die out later. Raise steps, with discard at half of it, until none is fading"
                + (sweep.Threshold is null ? "." : " or the thresholds stop moving.");
        }
        if (unknown == 0 || (fading == 0 && sweep.Threshold is null)) yield break;

        var remedy = sweep.Model.IsDeterministic || sweep.Replicas >= SweepFile.DefaultReplicas
            ? "Compare with longer runs, with discard at half of steps."
            : $"Use {SweepFile.DefaultReplicas} or more replicas, or compare with longer runs.";
        var where = fading > 0 ? $"{unknown:N0} more" : $"{unknown:N0} of {Words.Count(points, "point")}";
        yield return $"At {where}, the runs cannot tell whether a survivor is fading. {remedy}";
    }
}
