namespace LVCluster.Models;

/// <summary>A recorder that takes one reading of each species at each chosen step, and one for all the steps of a still lattice.</summary>
internal abstract class ChosenStepRecorder<TReading>(Run run, RecordedSteps steps) : Recorder
{
    protected Run Run => run;

    protected Geometry Geometry { get; } = SiteCounts.GeometryOf(run);

    protected RecordedSteps Steps => steps;

    public override void Observe(int step, ReadOnlySpan<double> densities, RunState state) => ObserveStill(step, step, densities, state);

    public override void ObserveStill(int first, int last, ReadOnlySpan<double> densities, RunState state)
    {
        if (NextDue(first) > last) return;
        var readings = new TReading[densities.Length];
        using (var counts = new SiteCounts(run, Geometry, state))
        {
            for (var species = 0; species < readings.Length; species++) readings[species] = Read(counts[species]);
        }
        for (var step = NextDue(first); step <= last; step = NextDue((int)step + 1)) Add((int)step, readings);
    }

    protected override long NextDue(int step) => steps.From(step);

    protected abstract TReading Read(SiteField counts);

    protected abstract void Add(int step, TReading[] readings);
}
