namespace LVCluster.Analysis;

internal static class Sampling
{
    /// <summary>All the items if there are few enough; otherwise that many, evenly spread, with the first and the last.</summary>
    public static List<T> Spread<T>(this IEnumerable<T> items, long most)
    {
        var all = items.ToList();
        if (all.Count <= most) return all;
        return most <= 1 ? all[^(int)Math.Max(0, most)..] : [.. Enumerable.Range(0, (int)most).Select(i => all[(int)((long)i * (all.Count - 1) / (most - 1))])];
    }
}
