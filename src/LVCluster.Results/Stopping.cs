namespace LVCluster.Results;

internal static class Stopping
{
    /// <summary>The same items, but the next one throws once a stop has been asked for.</summary>
    public static IEnumerable<T> Until<T>(this IEnumerable<T> items, CancellationToken stop)
    {
        foreach (var item in items)
        {
            stop.ThrowIfCancellationRequested();
            yield return item;
        }
    }
}
