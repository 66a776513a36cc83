namespace LVCluster.Models.SeasonalMeanField;

/// <summary>The states at the starts of the latest periods.</summary>
internal sealed class StrobeHistory
{
    private const int LongestResponse = 32;

    private readonly LogState[] ring = new LogState[2 * LongestResponse];
    private long count;

    public LogState Latest => Before(0);

    public void Add(LogState state) => ring[count++ % ring.Length] = state;

    /// <summary>The fewest periods after which the latest states repeat to within <paramref name="distance"/>; null if they do not.</summary>
    public int? ResponsePeriod(double distance)
    {
        for (var periods = 1; periods <= LongestResponse && 2 * periods <= count; periods++)
        {
            var mismatch = Enumerable.Range(0, periods).Max(age => Before(age).DistanceTo(Before(age + periods)));
            if (mismatch < distance) return periods;

            // A near miss is a transient on its way out, which a multiple of its period would match first.
            if (mismatch < 1000 * distance) break;
        }
        return null;
    }

    public void Transfer(StateArchive archive)
    {
        archive.Values(ring.AsSpan());
        archive.Value(ref count);
    }

    private LogState Before(int age) => ring[(count - 1 - age) % ring.Length];
}
