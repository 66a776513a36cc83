using System.Collections.Concurrent;

namespace LVCluster.Analysis;

/// <summary>What is drawn over a map or a curve: the measured thresholds with their bands, and the mean-field boundary.</summary>
internal sealed class Boundaries(MapData map, ThresholdSearch? search, EndlessSearch? endless, CancellationToken stop)
{
    public const int MostMeanFieldMaps = 1000;

    private readonly ConcurrentDictionary<int, MeanFieldBoundary> meanField = [];

    private MapAxis X => map.Axes[0];

    private MapAxis Y => map.Axes[1];

    /// <summary>Of each map that has one. They can be dear, so each is found once, when it is first asked for.</summary>
    public IEnumerable<MeanFieldBoundary> MeanField => Enumerable.Range(0, map.Axes.Count == 0 ? 0 : map.Slices).Where(HasMeanField).Select(MeanFieldOf);

    /// <summary>Whether thresholds are sought along the axis that runs across the map.</summary>
    public bool AreMeasured => search is not null && X.Axis.Parameters.Contains(search.Request.Axis);

    /// <summary>The line of the grid along each row of a map, if thresholds <see cref="AreMeasured"/>.</summary>
    public List<ThresholdLine> LinesOf(int slice) =>
    [
        .. Enumerable.Range(0, map.Axes.Count == 1 ? 1 : Y.Count)
            .Select(row => search!.Lines[search.Grid.Through(map.GridIndexOf(slice * map.SliceSize + row * X.Count))]),
    ];

    /// <summary>The bands and the curves of some lines' thresholds alone, in one colour and without names. The bands are pale, since many overlap.</summary>
    public IEnumerable<Trace> InColour(List<ThresholdLine> lines, string colour) =>
        Boundary(lines.Select(line => line.Reading.Crossings), "", colour, "", Palette.Paled(colour, 1, 2));

    public IReadOnlyList<Trace> Of(int slice)
    {
        List<Trace> traces = [.. Measured(slice)];
        if (!HasMeanField(slice)) return traces;
        var boundary = MeanFieldOf(slice);
        if (boundary.Pieces.Count > 0) traces.Add(Trace.Joined("mean-field boundary", Mark.Dashes, Palette.MeanField, boundary.Pieces));
        if (boundary.Doubts.Count > 0) traces.Add(Trace.Joined("mean field not converged", Mark.Dots, Palette.MeanField, [boundary.Doubts]));
        return traces;
    }

    private bool HasMeanField(int slice) => slice == map.MiddleSlice || map.Slices <= MostMeanFieldMaps;

    private MeanFieldBoundary MeanFieldOf(int slice) => meanField.GetOrAdd(slice, _ =>
        new MeanFieldBoundary(map, map.PointOf(slice * map.SliceSize), new MeanFieldRoots(map.Sweep, map.PointOf(slice * map.SliceSize), stop)));

    private IEnumerable<Trace> Measured(int slice)
    {
        if (search is null || !AreMeasured) return [];
        var lines = LinesOf(slice);
        var name = $"threshold of {ThresholdWords.Subject(map.Sweep, search.Request)}";
        var finite = Boundary(lines.Select(line => line.Reading.Crossings), name, Palette.Ink, ThresholdWords.Interval(map.Sweep),
            map.Axes.Count == 1 ? Palette.Grey : Palette.Paper);
        var through = Boundary(lines.Select(line => Through(line.Reading)), "among runs that outlive the first crash", Palette.Through, "", Palette.Through);
        if (endless is null) return [.. finite, .. through];

        var infinite = Boundary(lines.Select(line => endless.CrossingsOf(line.Index, bracketed: false)), "infinite lattice", Palette.Infinite, "", Palette.Infinite);
        var brackets = Boundary(lines.Select(line => endless.CrossingsOf(line.Index, bracketed: true)), "infinite lattice, bracket only", Palette.Infinite, "", Palette.Infinite);
        return [.. finite, .. through, .. brackets.Select(trace => trace.Mark == Mark.Area ? trace : trace with { Mark = Mark.Dashes }), .. infinite];
    }

    private static Crossing[] Through(Reading reading) =>
        [.. reading.Crossings.Select(crossing => crossing.Crash).Append(reading.Crash).Select(crash => crash?.Through).OfType<Crossing>()];

    private IEnumerable<Trace> Boundary(IEnumerable<Crossing[]> rows, string name, string colour, string bandName, string bandColour)
    {
        var branches = Branches.Of(rows);
        if (branches.Count == 0) return [];

        var isCurve = map.Axes.Count == 1;
        var isJoined = !isCurve && Y.IsNumeric;
        if (!isJoined) branches = [.. branches.SelectMany(branch => branch.Chunk(1)).Select(single => single.ToList())];
        var bands = branches.SelectMany(branch => branch.Where(entry => entry.Crossing.HasInterval).Index().GroupBy(entry => entry.Item.Row - entry.Index, entry => entry.Item))
            .Select(rows => rows.ToList()).ToList();
        return
        [
            Trace.Joined(bands.Count > 0 ? bandName : "", Mark.Area, bandColour,
                bands.Select(band => Along(band, place => place.Low, true).Concat(Along(band, place => place.High, true).Reverse()))),
            Trace.Joined(name, isJoined ? Mark.LineAndDots : Mark.Line, colour, branches.Select(branch => Along(branch, place => place.Value, !isJoined))),
        ];

        // A band reaches to the borders of its first and last rows, so that one of a single row has a height.
        IEnumerable<(double X, double Y)> Along(List<(int Row, Crossing Crossing)> branch, Func<Estimate, double> pick, bool toBorders)
        {
            var points = branch.ConvertAll(entry => (X: pick(entry.Crossing.Place), Y: isCurve ? 0 : Y.Places[entry.Row]));
            if (!toBorders) return points;
            var (bottom, top) = isCurve ? (0, 1) : (Y.Edges[branch[0].Row], Y.Edges[branch[^1].Row + 1]);
            return [(points[0].X, bottom), .. points, (points[^1].X, top)];
        }
    }
}
