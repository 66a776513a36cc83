namespace LVCluster.Analysis;

/// <summary>
/// Where on one map or curve mean-field theory begins to let a species survive, or all of them. A mesh covers the map to its
/// borders, and each of its squares joins the roots on its sides, so the line goes only where the theory has converged.
/// </summary>
internal sealed class MeanFieldBoundary
{
    private readonly MapData map;
    private readonly MeanFieldRoots theory;
    private readonly List<((double X, double Y) From, (double X, double Y) To)> segments = [];

    /// <param name="corner">Any point of the map.</param>
    public MeanFieldBoundary(MapData map, ParameterSet corner, MeanFieldRoots theory)
    {
        (this.map, this.theory) = (map, theory);
        if (theory.HasTheory && X.IsNumeric)
        {
            if (map.Axes.Count == 1) AcrossRow(corner, 0, 1);
            else if (Y.IsNumeric) Contour(corner);
            else foreach (var row in Enumerable.Range(0, Y.Count)) AcrossRow(OnRow(corner, row), Y.Edges[row], Y.Edges[row + 1]);
        }
        Pieces = Chained();
    }

    public List<List<(double X, double Y)>> Pieces { get; }

    /// <summary>The places where it has not converged.</summary>
    public List<(double X, double Y)> Doubts { get; } = [];

    /// <summary>With one for each doubt.</summary>
    public List<MeanFieldRoot> Roots { get; } = [];

    private MapAxis X => map.Axes[0];

    private MapAxis Y => map.Axes[1];

    private int Samples => SamplesFor(map.Sweep.Model, map.Slices);

    /// <summary>The growth rates of reactions are integrated, which can take many milliseconds each. Many maps or species get a coarser mesh.</summary>
    public static int SamplesFor(Model model, int maps) =>
        model.Definition is null ? Math.Clamp(400 / maps, 6, 48) : Math.Clamp(100 / maps, 6, model.Species.Count <= 4 ? 16 : 8);

    private ParameterSet OnRow(ParameterSet corner, int row) =>
        Y.Axis.Parameters.Zip(Y.Axis.Rows[row * Y.Every]).Aggregate(corner, (point, setting) => point.With(setting.First.Name, setting.Second));

    /// <summary>Swept values, more between them if they are few, and the borders. A border that the parameter cannot have stands for the value next to it.</summary>
    private Line[] MeshOf(MapAxis axis)
    {
        var (parameter, swept) = (axis.Axis.Parameters[0], axis.Places.Spread(Samples));
        // Whole numbers between those swept can make the curve jagged, as odd periods do.
        var parts = parameter is IntegerParameter ? 1 : Math.Max(1, (Samples - 1) / (swept.Count - 1));
        var inside = swept.Zip(swept.Skip(1)).SelectMany(gap => Enumerable.Range(0, parts).Select(part => part == 0 ? gap.First : Part(gap.First, gap.Second, part)));
        return [.. Border(axis.Edges[0], swept[0]), .. inside.Append(swept[^1]).Select(value => new Line(value, value)), .. Border(axis.Edges[^1], swept[^1])];

        double Part(double from, double to, int part) => Words.Rounded(axis.Scale.Unproject(axis.Scale.Project(from) + (axis.Scale.Project(to) - axis.Scale.Project(from)) * part / parts), 12);

        Line[] Border(double edge, double nearest) => edge == nearest ? [] : [new(edge, parameter is IntegerParameter || parameter.Refuse(edge) is not null ? nearest : edge)];
    }

    private T[] InParallel<T>(int count, Func<int, T> work)
    {
        var results = new T[count];
        Parallel.For(0, count, new ParallelOptions { CancellationToken = theory.Stop }, i => results[i] = work(i));
        return results;
    }

    /// <returns>The growth at each line of the mesh, and the place of the root in each gap, if it has one.</returns>
    private (double?[] Growths, double?[] Places) Scan(ParameterSet point, Line[] xs, double y)
    {
        var axis = X.Axis.Parameters[0];
        var growths = InParallel(xs.Length, i => theory.GrowthAt(point.With(axis.Name, xs[i].Value)));
        foreach (var x in xs.Where((_, i) => growths[i] is double.NaN))
            Note(new MeanFieldRoot(point.With(axis.Name, x.Value), axis, Estimate.Unknown with { Value = x.Value }, null), (x.Place, y));
        var roots = InParallel(xs.Length - 1, i => RootIn(point, axis, (xs[i], growths[i]), (xs[i + 1], growths[i + 1])));
        return (growths, Array.ConvertAll(roots, root => root is null ? null : Note(root, (root.Place.Value, y))));
    }

    private MeanFieldRoot? RootIn(ParameterSet point, Parameter axis, (Line Line, double? Growth) low, (Line Line, double? Growth) high) =>
        (low.Growth <= 0 && high.Growth > 0) || (low.Growth > 0 && high.Growth <= 0)
            ? theory.Between(point, axis, (low.Line.Value, low.Growth.Value), (high.Line.Value, high.Growth!.Value))
            : null;

    /// <returns>Its place along its axis, if it can be drawn.</returns>
    private double? Note(MeanFieldRoot root, (double X, double Y) place)
    {
        Roots.Add(root);
        if (root.IsRising is null) Doubts.Add(place);
        return root.IsRising is null ? null : root.Place.Value;
    }

    private void AcrossRow(ParameterSet point, double bottom, double top) =>
        segments.AddRange(Scan(point, MeshOf(X), (bottom + top) / 2).Places.OfType<double>().Select(x => ((x, bottom), (x, top))));

    private void Contour(ParameterSet corner)
    {
        var (xs, ys, upright) = (MeshOf(X), MeshOf(Y), Y.Axis.Parameters[0]);
        var rows = Array.ConvertAll(ys, y => Scan(corner.With(upright.Name, y.Value), xs, y.Place));
        for (var row = 0; row + 1 < ys.Length; row++)
        {
            var (below, above, bottom, top) = (rows[row], rows[row + 1], ys[row], ys[row + 1]);
            var sides = InParallel(xs.Length, i => RootIn(corner.With(X.Axis.Name, xs[i].Value), upright, (bottom, below.Growths[i]), (top, above.Growths[i])))
                .Select((root, i) => root is null ? null : Note(root, (xs[i].Place, root.Place.Value))).ToArray();
            for (var i = 0; i + 1 < xs.Length; i++)
            {
                (double? X, double? Y)[] around = [(below.Places[i], bottom.Place), (xs[i].Place, sides[i]), (above.Places[i], top.Place), (xs[i + 1].Place, sides[i + 1])];
                var ends = around.Where(end => end is (not null, not null)).Select(end => (end.X!.Value, end.Y!.Value)).ToList();
                if (ends.Count % 2 == 0) segments.AddRange(ends.Chunk(2).Select(pair => (pair[0], pair[1])));
            }
        }
    }

    /// <summary>Joins segments that share an end, so that dashes run on.</summary>
    private List<List<(double X, double Y)>> Chained()
    {
        var neighbours = segments.SelectMany(segment => new[] { segment, (From: segment.To, To: segment.From) })
            .GroupBy(segment => segment.From, segment => segment.To).ToDictionary(ends => ends.Key, ends => ends.ToList());
        var pieces = new List<List<(double X, double Y)>>();
        foreach (var start in neighbours.Keys.OrderBy(end => neighbours[end].Count).ToList())
        {
            List<(double X, double Y)> piece = [start];
            while (neighbours[piece[^1]] is [var next, ..] open)
            {
                open.RemoveAt(0);
                neighbours[next].Remove(piece[^1]);
                piece.Add(next);
            }
            if (piece.Count > 1) pieces.Add(piece);
        }
        return pieces;
    }

    /// <summary>One line of the mesh: where it is drawn, and the value that the theory is asked about.</summary>
    private readonly record struct Line(double Place, double Value);
}
