namespace LVCluster.Sweeps;

/// <summary>What a worker can take.</summary>
/// <param name="ShareBytes">Its memory for each thread: shards are cut down to this where they can be.</param>
/// <param name="IdleThreads">Threads without work in the whole cluster.</param>
internal readonly record struct Appetite(long FreeBytes, long ShareBytes, long TotalBytes, int IdleThreads);

/// <summary>The shards that nobody holds: those that came back first, then the planner's.</summary>
/// <param name="isFinished">Whether a run needs no more work.</param>
internal sealed class ShardQueue(IEnumerable<Shard> planned, Func<RunId, bool> isFinished)
{
    private const int Lookahead = 32;

    private readonly IEnumerator<Shard> planner = planned.GetEnumerator();
    private readonly List<Shard> waiting = [];
    private readonly HashSet<ulong> begun = [];

    public bool IsEmpty
    {
        get
        {
            do Refill(Lookahead);
            while (waiting.Count > 0 && DropIfFinished(0));
            return waiting.Count == 0;
        }
    }

    /// <summary>Puts a shard at the front. It is kept whole, since a checkpoint or a count of crashes may belong to it.</summary>
    public void Return(Shard shard)
    {
        waiting.Insert(0, shard);
        begun.Add(shard.Id);
    }

    /// <summary>Takes out a shard that turns out to be running or finished already.</summary>
    public Shard? Withdraw(ulong id)
    {
        var index = waiting.FindIndex(shard => shard.Id == id);
        return index < 0 ? null : RemoveAt(index);
    }

    public Shard? Take(Appetite appetite, Func<Shard, bool> isAllowed)
    {
        if (IsEmpty) return null;
        Refill(appetite.IdleThreads);
        for (var i = 0; i < waiting.Count; i++)
        {
            if (DropIfFinished(i)) i--;
            else if (isAllowed(waiting[i]))
            {
                while (HalveIfBetter(i, appetite)) { }
                if (waiting[i].Bytes <= appetite.FreeBytes) return RemoveAt(i);
            }
        }
        return null;
    }

    public Shard? Peek() => IsEmpty ? null : waiting[0];

    private bool HalveIfBetter(int index, Appetite appetite)
    {
        var shard = waiting[index];
        var isBegun = begun.Contains(shard.Id);
        var tooLarge = shard.Bytes > (isBegun ? appetite.TotalBytes : appetite.ShareBytes);
        var leavesThreadsIdle = !isBegun && waiting.Count < appetite.IdleThreads;
        if (!(tooLarge || leavesThreadsIdle) || shard.Halve() is not var (first, second)) return false;
        if (!tooLarge && Math.Max(first.Seconds, second.Seconds) > 0.9 * shard.Seconds) return false;
        RemoveAt(index);
        waiting.InsertRange(index, [first, second]);
        return true;
    }

    private bool DropIfFinished(int index)
    {
        if (!waiting[index].Runs.All(run => isFinished(run.Id))) return false;
        RemoveAt(index);
        return true;
    }

    private Shard RemoveAt(int index)
    {
        var shard = waiting[index];
        waiting.RemoveAt(index);
        begun.Remove(shard.Id);
        return shard;
    }

    private void Refill(int count)
    {
        while (waiting.Count < count && planner.MoveNext()) waiting.Add(planner.Current);
    }
}
