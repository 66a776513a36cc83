namespace LVCluster.Models;

/// <summary>How an engine says what a batch takes if no run ends early: a sum of terms. Their constants are fits to one AMD Zen 5 core.</summary>
internal readonly record struct Cost(double Nanoseconds, long Bytes = 0)
{
    public static Cost operator +(Cost left, Cost right) => new(left.Nanoseconds + right.Nanoseconds, left.Bytes + right.Bytes);

    public static Cost OfLattice(long bytes) => new(0, AlignedBuffer.Reserved(bytes));

    /// <param name="nanosecondsEach">On a lattice that stays in the nearest cache. The misses of a larger one are added, by a fit from 4 KiB to 1 GiB.</param>
    public static Cost OfAttempts(double count, double nanosecondsEach, long latticeBytes) =>
        new(count * (nanosecondsEach + Math.Min(25, 0.85 * Math.Sqrt(latticeBytes / (double)(1 << 20)))));
}

/// <summary>What one engine is asked to run: some points, with so many replicas of each.</summary>
internal sealed record Load(IReadOnlyList<ParameterSet> Points, int Replicas = 1, bool IsBundled = false)
{
    public bool IsWide { get; init; }

    public int Lanes => Points.Count * Replicas;

    /// <summary>Of the longest run.</summary>
    public int Steps => Points.Max(point => point[Model.Steps]);

    /// <summary>The attempts in all steps, where a run makes so many in each on average. A bundle waits for its member with the most.</summary>
    public double Attempts(double perStep) => Steps * (IsBundled ? BundleSchedule.LongestPerStep(perStep, Replicas) : perStep);
}
