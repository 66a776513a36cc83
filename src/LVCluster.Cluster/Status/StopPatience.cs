namespace LVCluster.Cluster;

/// <summary>A stop waits for as long as saving makes progress, and gives up once that has stood still for the grace.</summary>
internal sealed class StopPatience(TimeSpan grace, TimeSpan start)
{
    private TimeSpan movedAt = start;
    private long last;

    /// <param name="progress">Any number that changes with it.</param>
    public bool HasRunOut(long progress, TimeSpan now)
    {
        if (progress != last) (last, movedAt) = (progress, now);
        return now - movedAt > grace;
    }
}
