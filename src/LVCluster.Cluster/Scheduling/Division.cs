using LVCluster.Sweeps;

namespace LVCluster.Cluster;

/// <summary>One shard's runs as parts for as many threads, and when the last of them would end.</summary>
internal sealed record Division(IReadOnlyList<Shard> Parts, double Seconds)
{
    /// <summary>More threads are worth it only if they take this share of the time at most.</summary>
    private const double Worthwhile = 0.9;

    /// <summary>Divides whatever would end last, again and again, until the idle threads are spent or that cannot end sooner.</summary>
    /// <param name="shards">For each, what could be divided (or null), its time as it is, and the measured time over the estimated.</param>
    /// <param name="idleThreads">How many there are with room for a part of some bytes.</param>
    /// <returns>For each shard, its divisions from none to the finest.</returns>
    public static List<Division>[] Shorten(
        IReadOnlyList<(Shard? Divisible, double Seconds, double Slowness)> shards, Func<long, int> idleThreads)
    {
        var steps = shards.Select(shard => new List<Division> { Undivided(shard.Divisible, shard.Seconds) }).ToArray();
        var longestFirst = new PriorityQueue<int, double>(shards.Select((shard, index) => (index, -shard.Seconds)));
        var (addedThreads, largestBytes) = (0, 0L);
        while (longestFirst.TryDequeue(out var longest, out _))
        {
            var current = steps[longest][^1];
            if (current.Finer(shards[longest].Slowness) is not { } finer) break;
            addedThreads += finer.Parts.Count - current.Parts.Count;
            largestBytes = Math.Max(largestBytes, finer.Parts.Max(part => part.Bytes));
            if (addedThreads > idleThreads(largestBytes)) break;
            steps[longest].Add(finer);
            longestFirst.Enqueue(longest, -finer.Seconds);
        }
        return steps;
    }

    private static Division Undivided(Shard? shard, double seconds) => new(shard is null ? [] : [shard], seconds);

    /// <summary>
    /// Half of an engine's lanes may take as long as all of them, and single runs much less, so it looks past the first halving.
    /// </summary>
    private Division? Finer(double slowness)
    {
        bool IsTooLong(Shard part) => slowness * part.Seconds > Worthwhile * Seconds;
        Shard[] HalveIfTooLong(Shard part) => IsTooLong(part) && part.Halve() is var (first, second) ? [first, second] : [part];

        for (var parts = Parts; ;)
        {
            var halved = parts.SelectMany(HalveIfTooLong).ToList();
            if (halved.Count == parts.Count) return null;
            if (!halved.Any(IsTooLong)) return new Division(halved, slowness * halved.Max(part => part.Seconds));
            parts = halved;
        }
    }
}
