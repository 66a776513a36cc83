namespace LVCluster.Models.Tests.Reactions;

/// <summary>A lattice or network as a sweep file writes it, and as the manual defines it. It shares no code with the engines.</summary>
/// <param name="Next">For each cell and direction, the neighbour, or -1 where there is no site.</param>
/// <param name="Habitat">The field of that name, which is NaN on cells that are no sites.</param>
internal sealed record TestSpace(string Block, int[][] Next, int[][] Coordinates, double[] Habitat, bool HasLines)
{
    public int Cells => Next.Length;

    public int[] Sites { get; } = [.. Enumerable.Range(0, Habitat.Length).Where(cell => !double.IsNaN(Habitat[cell]))];

    public int Dimensions => Coordinates[0].Length;

    /// <param name="edges">For each axis, c if it is closed and p if it is periodic.</param>
    /// <param name="holes">Null for a lattice without a file.</param>
    public static TestSpace Lattice(string kind, int[] sides, string edges, string folder, int[] holes = null)
    {
        var cells = sides.Aggregate((product, side) => product * side);
        int[][] coordinates = [.. Enumerable.Range(0, cells).Select(cell => sides.Select((side, axis) => cell / sides.Take(axis).Aggregate(1, (a, b) => a * b) % side).ToArray())];
        double[] habitat = [.. coordinates.Select((place, cell) => holes is null ? 0.5 + place[0] / 4.0 : holes.Contains(cell) ? double.NaN : cell * 7 % 5 / 4.0)];
        int[][] next = [.. coordinates.Select(place => StepsOf(kind, place).Select(step =>
        {
            int[] moved = [.. place.Select((x, axis) => edges[axis] == 'c' ? x + step[axis] : (x + step[axis] + sides[axis]) % sides[axis])];
            var cell = Array.FindIndex(coordinates, other => other.AsSpan().SequenceEqual(moved));
            return cell < 0 || double.IsNaN(habitat[cell]) ? -1 : cell;
        }).ToArray())];

        var words = $"{(kind == "moore" ? "neighbours = moore" : $"lattice = {kind}")}, edges = [{string.Join(", ", edges.Select(edge => edge == 'c' ? "closed" : "periodic"))}]";
        var block = holes is null
            ? $"space {{ {words}, sides = [{string.Join(", ", sides)}] }}, fields.habitat = \"0.5 + site.x / 4\""
            : $"space {{ {words} }}, fields.habitat.file = \"{Save(folder, ["# values only", .. habitat.Chunk(sides[0]).Reverse().Select(row => string.Join(',', row))])}\"";
        return new(block, next, coordinates, habitat, HasLines: kind != "honeycomb" && sides.Max() >= 3 && sides.Index().All(side => side.Item >= 3 || edges[side.Index] == 'c'));
    }

    /// <param name="links">A node that is linked only to itself has no neighbours.</param>
    public static TestSpace Network(IReadOnlyList<(int From, int To)> links, string folder)
    {
        var nodes = links.Max(link => Math.Max(link.From, link.To)) + 1;
        int[][] next = [.. Enumerable.Range(0, nodes).Select(node =>
            links.Where(link => link.From == node ^ link.To == node).Select(link => link.From + link.To - node).Distinct().ToArray())];
        var file = Save(folder, ["source,target", .. links.Select(link => $"n{link.From},n{link.To}")]);
        return new($"space.network = \"{file}\", fields.habitat = \"0.5 + site.neighbours / 4\"", next, [.. next.Select(_ => Array.Empty<int>())],
            [.. next.Select(around => 0.5 + around.Length / 4.0)], HasLines: false);
    }

    public static TestSpace Small(int seed, Random random, string folder)
    {
        string Edges(int axes) => string.Concat(random.GetItems("pc".AsSpan(), axes));
        int[] Sides(int axes, int most) => [.. Enumerable.Range(0, axes).Select(_ => random.Next(3, most + 1))];

        return (seed % 8) switch
        {
            0 => Lattice("square", [6, 6], "pp", folder),
            1 => Lattice("square", Sides(1, 40), Edges(1), folder),
            2 => Lattice("square", Sides(3, 4), Edges(3), folder),
            3 => Lattice("moore", Sides(2, 6), Edges(2), folder),
            4 => Lattice("triangular", Sides(2, 6), Edges(2), folder),
            5 => Lattice("honeycomb", [6, 4], Edges(2), folder),
            6 => Lattice("square", [7, 5], Edges(2), folder, holes: random.GetItems([.. Enumerable.Range(0, 35)], 10)),
            _ => Network([.. Enumerable.Range(0, 30).Select(node => (node, random.Next(30)))], folder),
        };
    }

    private static IEnumerable<int[]> StepsOf(string kind, int[] place) => kind switch
    {
        "triangular" => [[1, 0], [-1, 0], [0, 1], [0, -1], [1, -1], [-1, 1]],
        "honeycomb" => [[1, 0], [-1, 0], [0, place.Sum() % 2 == 0 ? 1 : -1]],
        _ => Enumerable.Range(0, (int)Math.Pow(3, place.Length)).Select(digits => place.Select((_, axis) => digits / (int)Math.Pow(3, axis) % 3 - 1).ToArray())
            .Where(step => step.Sum(Math.Abs) is var length && (kind == "moore" ? length > 0 : length == 1)),
    };

    private static string Save(string folder, IEnumerable<string> lines)
    {
        var path = Path.Combine(folder, $"{Guid.NewGuid():N}.csv");
        File.WriteAllLines(path, lines);
        return path.Replace('\\', '/');
    }
}
