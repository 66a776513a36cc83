namespace LVCluster.Models.Tests.Recordings;

/// <summary>Seeded small lattices of every kind, and networks, with random counts on them.</summary>
internal static class SmallGeometries
{
    /// <param name="longRows">Whether some rows are to span several words of 64 cells.</param>
    public static LatticeGeometry Lattice(int seed, bool longRows = false)
    {
        var (random, tiling) = (new Random(seed), (Tiling)(seed % 4));
        var dimensions = tiling is Tiling.Square or Tiling.Moore ? random.Next(1, 5) : 2;
        int[] sides = [.. Enumerable.Range(0, dimensions).Select(_ => random.Next(2, dimensions switch { 1 => 40, 2 => 11, 3 => 6, _ => 4 }))];
        if (longRows && dimensions < 4 && random.Next(3) == 0) sides[0] = random.Next(2) == 0 ? 64 * random.Next(1, 3) : random.Next(60, 140);
        bool[] closed = [.. sides.Select(_ => random.Next(2) == 0)];
        for (var axis = 0; tiling == Tiling.Honeycomb && axis < 2; axis++) sides[axis] += closed[axis] ? 0 : sides[axis] % 2;
        var cells = sides.Aggregate((a, b) => a * b);
        return new(tiling, sides, closed, random.Next(2) == 0 ? null : [.. Enumerable.Range(0, cells).Select(cell => cell == 1 || random.Next(5) > 0)]);
    }

    public static NetworkGeometry Network(int nodes, IEnumerable<(int, int)> links) =>
        new([.. Enumerable.Range(0, nodes).Select(node => $"n{node}")], [.. links]);

    public static NetworkGeometry Network(int seed)
    {
        var (random, nodes) = (new Random(seed), 2 + seed % 30);
        var pairs = from node in Enumerable.Range(0, nodes) from other in Enumerable.Range(0, node) select (node, other);
        return Network(nodes, pairs.Where(_ => random.Next(nodes) < 2));
    }

    /// <summary>By turns one individual a site, a few, and more than a byte holds.</summary>
    public static ScriptedModel Filled(Geometry geometry, int seed) => new()
    {
        Geometry = geometry,
        ChecksDeterminism = seed % 16 == 3,
        Count = (step, species, site) => (seed / 4 % 3, ScriptedModel.Noise(step + 100 * seed, seed / 4 % 3 == 0 ? 0 : species, site)) switch
        {
            (0, var draw) => (species == 0 ? draw < 0.6 : draw > 0.8) ? 1 : 0,
            (var kind, var draw) => draw < 0.3 + 0.3 * species ? 0 : (int)(draw * (kind == 1 ? 4 : 300)),
        },
    };

    public static List<int> SitesOf(Geometry geometry) => [.. Enumerable.Range(0, geometry.Cells).Where(geometry.IsSite)];

    public static int[] CoordinatesOf(LatticeGeometry lattice, int cell) => [.. lattice.Sides.Select((_, axis) => lattice.Coordinate(cell, axis))];

    public static double[] PlaceOf(LatticeGeometry lattice, int[] coordinates) =>
        lattice.Dimensions == 2 && lattice.PositionOf(coordinates[0], coordinates[1]) is var (x, y) ? [x, y] : Array.ConvertAll(coordinates, c => (double)c);
}
