namespace LVCluster.Sweeps;

/// <summary>Which runs each table holds. A run is done once every table that the sweep asks for holds it. An errand is entered in all.</summary>
internal sealed class Ledger(IReadOnlyList<RunSet> tables)
{
    /// <summary>`runs`, then the sweep's recordings in order.</summary>
    public IReadOnlyList<RunSet> Tables { get; } = tables;

    public bool IsDone(RunId run)
    {
        for (var table = 0; table < Tables.Count; table++)
            if (!Tables[table].Contains(run)) return false;
        return true;
    }

    /// <summary>Enters a finished run.</summary>
    /// <returns>A bit for each table that lacked it; zero for a duplicate.</returns>
    public int Add(RunId run)
    {
        var lacking = 0;
        for (var table = 0; table < Tables.Count; table++)
            if (Tables[table].Add(run)) lacking |= 1 << table;
        return lacking;
    }

    public RunCounts Count(Extent extent)
    {
        long total = 0, done = 0, stored = 0;
        foreach (var (point, replicas) in extent.Points)
        {
            total += replicas;
            if (Tables[0].Count == 0) continue;
            var ensemble = RunId.EnsembleOf(extent.Sweep.Settings, point);
            for (var replica = 0; replica < replicas; replica++)
            {
                var run = new RunId(ensemble, replica);
                if (!Tables[0].Contains(run)) continue;
                stored++;
                if (IsDone(run)) done++;
            }
        }
        return new RunCounts(total, done, Tables[0].Count - stored);
    }
}

/// <param name="Outside">Stored runs that are no part of the sweep.</param>
internal readonly record struct RunCounts(long Total, long Done, long Outside);
