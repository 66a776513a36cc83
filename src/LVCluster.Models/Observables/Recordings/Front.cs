namespace LVCluster.Models;

/// <summary>The layers along an axis, from the first that has a site to the last, and which of them a species holds.</summary>
internal readonly record struct HeldLayers(double[] Densities, double Level, int First, int Last, bool IsPeriodic)
{
    public int Count => Last - First + 1;

    /// <summary>Along a periodic axis the layers go on, lap after lap.</summary>
    public bool Exists(long layer) => IsPeriodic || (layer >= First && layer <= Last);

    public bool IsHeld(long layer) => Exists(layer) && Densities[(layer % Densities.Length + Densities.Length) % Densities.Length] > Level;

    /// <summary>How many layers that are not held follow one another in a direction, from this one on.</summary>
    public int FreeFrom(long layer, int direction)
    {
        var free = 0;
        while (free < Count && Exists(layer + direction * free) && !IsHeld(layer + direction * free)) free++;
        return free;
    }
}

/// <summary>
/// Follows one species' front: the last layer that it holds before a gap. The gap is the widest that there is when the species is first seen.
/// It is known again by a layer in it, so that the vacancies behind the front are never taken for it.
/// </summary>
internal struct Front
{
    /// <summary>The speed is fitted until this share of the gap is left. A thin population can be at the end without holding the last layer.</summary>
    private const double LastShare = 0.1;

    /// <summary>A species that began on less of the axis and dies out is an invasion that failed, and has no speed.</summary>
    private const double ResidentShare = 0.25;

    private Stage stage;
    private int direction, firstGap;
    private Origin origin;
    private long inGap;
    private double samples, meanStep, meanLayer, stepSquares, products;

    private enum Stage { Unseen, Moving, NearTheEnd, Over }

    private enum Origin { Invader, Resident }

    /// <summary>The slope of a least-squares line, in layers a step. It is positive for a front that gains ground.</summary>
    public readonly double Speed => samples < 2 ? double.NaN : direction * products / stepSquares + 0.0;

    /// <param name="isFitted">Whether this step counts for the speed.</param>
    /// <returns>The front's layer; NaN once it has reached the end, met another front or died out.</returns>
    public double Follow(HeldLayers layers, int step, bool isFitted)
    {
        if (stage == Stage.Unseen) Begin(layers);
        if (stage is Stage.Unseen or Stage.Over) return double.NaN;

        var (behind, ahead) = (layers.FreeFrom(inGap, -direction), layers.FreeFrom(inGap, direction));
        var (layer, gap) = (inGap - direction * behind, behind + ahead - 1);
        if (behind == 0 || !layers.IsHeld(layer))
        {
            if (behind > 0 && stage == Stage.Moving && origin == Origin.Invader) samples = 0;
            stage = Stage.Over;
            return double.NaN;
        }

        // Another front may come the other way, and then the middle is the last to be reached.
        inGap = layer + direction * (layers.Exists(layer + direction * (gap + 1L)) ? (gap + 1) / 2 : gap);
        if (gap < LastShare * firstGap) stage = Stage.NearTheEnd;
        if (isFitted && stage == Stage.Moving) AddSample(step, layer);
        return layer;
    }

    private void Begin(HeldLayers layers)
    {
        var (lowest, held) = (0, 0);
        for (var layer = layers.First; layer <= layers.Last; layer++)
        {
            if (!layers.IsHeld(layer)) continue;
            if (held++ == 0) lowest = layer;
            var gap = layers.FreeFrom(layer + 1, 1);
            if (gap > firstGap) (direction, firstGap, inGap) = (1, gap, layer + 1);
        }
        if (held == 0) return;

        // A founder in the middle has one layer more below it than above, and is followed upwards.
        var below = layers.IsPeriodic ? 0 : lowest - layers.First;
        if (below > (firstGap == 0 ? 0 : firstGap + 1)) (direction, firstGap, inGap) = (-1, below, lowest - 1);
        (stage, origin) = (firstGap > 0 ? Stage.Moving : Stage.Over, held >= ResidentShare * layers.Count ? Origin.Resident : Origin.Invader);
    }

    private void AddSample(int step, double layer)
    {
        samples++;
        var later = step - meanStep;
        (meanStep, meanLayer) = (meanStep + later / samples, meanLayer + (layer - meanLayer) / samples);
        (stepSquares, products) = (stepSquares + later * (step - meanStep), products + later * (layer - meanLayer));
    }
}
