namespace LVCluster.Models;

internal enum Tiling
{
    Square,

    /// <summary>The square lattice with its diagonals.</summary>
    Moore,
    Triangular,
    Honeycomb,
}

/// <summary>A lattice of one to four dimensions. Cell (x, y, z, w) has the index x + X × (y + Y × (z + Z × w)), for sides X, Y and Z.</summary>
internal sealed class LatticeGeometry : Geometry
{
    private static readonly int[][] TriangularSteps = [[1, 0], [-1, 0], [0, 1], [0, -1], [1, -1], [-1, 1]];
    private static readonly int[][] EvenHoneycombSteps = [[1, 0], [-1, 0], [0, 1]], OddHoneycombSteps = [[1, 0], [-1, 0], [0, -1]];

    private readonly int[] sides, strides;
    private readonly bool[] closed;
    private readonly bool[]? present;
    private readonly int[][] steps;

    /// <param name="closed">For each axis, whether it has edges instead of being periodic.</param>
    /// <param name="present">For each cell, whether it is a site. Null if all are.</param>
    public LatticeGeometry(Tiling tiling, int[] sides, bool[] closed, bool[]? present = null)
    {
        (Tiling, this.sides, this.closed, this.present) = (tiling, sides, closed, present);
        Cells = (int)Math.Min(int.MaxValue, sides.Aggregate(1.0, (cells, side) => cells * side));
        Sites = present?.AsSpan().Count(true) ?? Cells;
        strides = [.. sides.Select((_, axis) => sides.Take(axis).Aggregate(1, (stride, side) => stride * side))];
        steps = tiling switch
        {
            Tiling.Triangular => TriangularSteps,
            Tiling.Honeycomb => EvenHoneycombSteps,
            _ => [.. AlongAxes(sides.Length), .. tiling == Tiling.Moore ? Diagonals(sides.Length) : []],
        };
    }

    public Tiling Tiling { get; }

    public IReadOnlyList<int> Sides => sides;

    public int Dimensions => sides.Length;

    public int Directions => steps.Length;

    public override int Cells { get; }

    public override int Sites { get; }

    public bool HasHoles => Sites < Cells;

    /// <summary>Null unless it is the periodic square lattice with equal sides, which built-in models have.</summary>
    public LatticeShape? AsHypercube =>
        Tiling == Tiling.Square && !HasHoles && !closed.Contains(true) && !sides.AsSpan().ContainsAnyExcept(sides[0]) ? new(sides[0], Dimensions) : null;

    public override IReadOnlyList<int> Degrees => field ??=
        [.. (HasHoles ? Enumerable.Range(0, Cells).Where(IsSite) : CellsOfEveryKind()).Select(DegreeOf).Distinct().Order()];

    /// <summary>Or the nearest to it, if that cell is no site.</summary>
    public override int MiddleSite
    {
        get
        {
            var middle = sides.Select((side, axis) => side / 2 * strides[axis]).Sum();
            return IsSite(middle) ? middle : Enumerable.Range(0, Cells).Where(IsSite).MinBy(DistanceSquared);

            double DistanceSquared(int cell) => Enumerable.Range(0, Dimensions).Sum(axis => Square(Coordinate(cell, axis) - sides[axis] / 2));

            static double Square(double gap) => gap * gap;
        }
    }

    public static LatticeGeometry Of(LatticeShape shape) => new(Tiling.Square, [.. Enumerable.Repeat(shape.Size, shape.Dimensions)], new bool[shape.Dimensions]);

    public bool IsClosed(int axis) => closed[axis];

    /// <summary>How far apart in memory two cells are that are one apart along an axis.</summary>
    public int StrideOf(int axis) => strides[axis];

    public int Coordinate(int cell, int axis) => cell / strides[axis] % sides[axis];

    public override bool IsSite(int cell) => cell < Cells && (present is null || present[cell]);

    public override int DirectionsAt(int cell) => steps.Length;

    public override int DirectionsBefore(int cell) => cell * steps.Length;

    /// <summary>What a direction adds to each coordinate. Directions 2d and 2d + 1 go up and down axis d, but for the honeycomb's third.</summary>
    public ReadOnlySpan<int> StepOf(int cell, int direction) => Tiling == Tiling.Honeycomb && IsOdd(cell) ? OddHoneycombSteps[direction] : steps[direction];

    public override int Neighbour(int cell, int direction)
    {
        var step = StepOf(cell, direction);
        var neighbour = cell;
        for (var axis = 0; axis < step.Length; axis++)
        {
            if (step[axis] == 0) continue;
            var crossesEdge = (uint)(Coordinate(cell, axis) + step[axis]) >= (uint)sides[axis];
            if (crossesEdge && closed[axis]) return Outside;
            neighbour += step[axis] * strides[axis] * (crossesEdge ? 1 - sides[axis] : 1);
        }
        return neighbour;
    }

    /// <summary>Where the cell with the first two coordinates truly lies, in units of the distance between nearest neighbours.</summary>
    public (double X, double Y) PositionOf(int x, int y) => Tiling switch
    {
        Tiling.Triangular => (x + y / 2.0, y * Math.Sqrt(0.75)),
        Tiling.Honeycomb => (x * Math.Sqrt(0.75), 1.5 * y + ((x + y) % 2 == 0 ? 0.25 : -0.25)),
        _ => (x, y),
    };

    private static IEnumerable<int[]> AlongAxes(int dimensions) => Enumerable.Range(0, 2 * dimensions)
        .Select(direction => Enumerable.Range(0, dimensions).Select(axis => axis == direction / 2 ? 1 - 2 * (direction % 2) : 0).ToArray());

    private static IEnumerable<int[]> Diagonals(int dimensions) => Enumerable.Range(0, dimensions)
        .Aggregate((IEnumerable<int[]>)[[]], (shorter, _) => shorter.SelectMany(step => new int[][] { [.. step, 1], [.. step, 0], [.. step, -1] }))
        .Where(step => step.Count(along => along != 0) > 1);

    private bool IsOdd(int cell) => (Coordinate(cell, 0) + Coordinate(cell, 1)) % 2 == 1;

    private int DegreeOf(int cell)
    {
        var degree = 0;
        for (var direction = 0; direction < steps.Length; direction++) degree += IsSite(Neighbour(cell, direction)) ? 1 : 0;
        return degree;
    }

    /// <summary>Those at each edge and the next two, which are even and odd.</summary>
    private IEnumerable<int> CellsOfEveryKind() => Enumerable.Range(0, Dimensions).Aggregate((IEnumerable<int>)[0], (cells, axis) =>
        cells.SelectMany(cell => new[] { 0, 1, 2, sides[axis] - 1 }.Where(x => x < sides[axis]).Select(x => cell + x * strides[axis])));
}
