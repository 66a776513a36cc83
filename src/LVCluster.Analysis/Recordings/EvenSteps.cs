namespace LVCluster.Analysis;

/// <summary>Of steps that come one after another, keeps something for evenly spaced ones and the last.</summary>
internal sealed class EvenSteps<T>(int most)
{
    private readonly List<T> kept = [];
    private int keepEvery = 1;

    public IReadOnlyList<T> Kept => kept;

    public int Seen { get; private set; }

    public void Add(T newest)
    {
        // The newest is held only in case it is the last.
        if (Seen > 0 && (Seen - 1) % keepEvery != 0) kept.RemoveAt(kept.Count - 1);
        if (kept.Count >= most)
        {
            var halved = kept.Where((_, i) => i % 2 == 0).Take(most - 1).ToList();
            kept.Clear();
            kept.AddRange(halved);
            keepEvery = (int)Math.Min(1 << 30, 2L * keepEvery);
        }
        kept.Add(newest);
        Seen++;
    }
}
