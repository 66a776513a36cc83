namespace LVCluster.Models;

/// <summary>Nodes and the links between them, which go both ways. A node's directions are its links.</summary>
internal sealed class NetworkGeometry : Geometry
{
    private readonly int[] starts, ends;

    /// <param name="links">Each once, between two different nodes.</param>
    public NetworkGeometry(IReadOnlyList<string> names, IReadOnlyList<(int First, int Second)> links)
    {
        (Names, starts, ends) = (names, new int[names.Count + 1], new int[2 * links.Count]);
        foreach (var (first, second) in links) (starts[first + 1], starts[second + 1]) = (starts[first + 1] + 1, starts[second + 1] + 1);
        for (var node = 0; node < names.Count; node++) starts[node + 1] += starts[node];
        var next = starts[..^1];
        foreach (var (first, second) in links) (ends[next[first]++], ends[next[second]++]) = (second, first);
        for (var node = 0; node < names.Count; node++) ends.AsSpan(starts[node]..starts[node + 1]).Sort();
    }

    public IReadOnlyList<string> Names { get; }

    public override int Cells => Names.Count;

    public int Links => ends.Length / 2;

    public override IReadOnlyList<int> Degrees => field ??= [.. Enumerable.Range(0, Cells).Select(DirectionsAt).Distinct().Order()];

    public override int MiddleSite => Cells / 2;

    public override int DirectionsBefore(int cell) => starts[cell];

    public override int DirectionsAt(int cell) => starts[cell + 1] - starts[cell];

    public override int Neighbour(int cell, int direction) => ends[starts[cell] + direction];
}
