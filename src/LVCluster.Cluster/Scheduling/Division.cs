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
    public static List<Division>[] Shorten(IReadOnlyList<(Shard? Divisible, double Seconds, double Slowness)> shards, Func<long, int> idleThreads)
    {
        var steps = shards.Select(shard => new List<Division> { new(shard.Divisible is { } whole ? [whole] : [], shard.Seconds) }).ToArray();
        var lastFirst = new PriorityQueue<int, double>(shards.Select((shard, index) => (index, -shard.Seconds)));
        var (threads, bytes) = (0, 0L);
        while (lastFirst.TryDequeue(out var last, out _) && steps[last][^1].Finer(shards[last].Slowness) is { } finer)
        {
            threads += finer.Parts.Count - steps[last][^1].Parts.Count;
            bytes = Math.Max(bytes, finer.Parts.Max(part => part.Bytes));
            if (threads > idleThreads(bytes)) break;
            steps[last].Add(finer);
            lastFirst.Enqueue(last, -finer.Seconds);
        }
        return steps;
    }

    /// <summary>Half of an engine's lanes may take as long as all of them, and single runs much less, so it looks past the first halving.</summary>
    private Division? Finer(double slowness)
    {
        for (var parts = Parts; parts.Any(part => part.RunCount > 1);)
        {
            var isTooLong = (Shard part) => slowness * part.Seconds > Worthwhile * Seconds;
            var halved = parts.SelectMany(part => isTooLong(part) && part.Halve() is var (first, second) ? new[] { first, second } : [part]).ToList();
            if (halved.Count == parts.Count) return null;
            if (!halved.Any(isTooLong)) return new Division(halved, slowness * halved.Max(part => part.Seconds));
            parts = halved;
        }
        return null;
    }
}
