namespace LVCluster.Models;

/// <summary>Running statistics of one species in one run, by Welford's method.</summary>
internal struct DensityStatistics
{
    public double Mean, SquaredDeviations, Min, Max, Final;

    /// <summary>The step after the last one at which the species was present.</summary>
    public long AbsentSince;

    /// <param name="sample">Counts from 1 at the first step that is not discarded.</param>
    public void Add(double density, int step, int sample)
    {
        Final = density;
        if (density > 0) AbsentSince = step + 1;
        if (sample >= 1) AddSample(density, sample);
    }

    /// <summary>Adds <see cref="Final"/> for the samples after <paramref name="done"/>, up to <paramref name="last"/>.</summary>
    /// <param name="lastAlone">Samples up to this one go in one by one, as they would in a run that goes on, and the rest at once.</param>
    public void AddUnchanged(int done, long lastAlone, int last)
    {
        while (done < last && (done == 0 || (done < lastAlone && Mean != Final))) AddSample(Final, ++done);
        if (done >= last) return;

        var (deviation, share) = (Final - Mean, (double)done / last);
        Mean = Final - deviation * share;
        SquaredDeviations += deviation * deviation * share * (last - done);
        (Min, Max) = (Math.Min(Min, Final), Math.Max(Max, Final));
    }

    private void AddSample(double density, int sample)
    {
        var deviation = density - Mean;
        Mean += deviation / sample;
        SquaredDeviations += deviation * (density - Mean);
        if (sample == 1 || density < Min) Min = density;
        if (sample == 1 || density > Max) Max = density;
    }
}
