namespace LVCluster.Models;

/// <param name="Key">Whatever points must have in common to share an engine, such as the lattice size.</param>
/// <param name="Lanes">How many runs one engine takes.</param>
internal readonly record struct LaneGroup(long Key, int Lanes)
{
    public static LaneGroup Alone => new(0, 1);
}
