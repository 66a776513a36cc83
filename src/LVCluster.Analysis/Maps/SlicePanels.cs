namespace LVCluster.Analysis;

/// <summary>
/// Arranges a panel for each combination of some further axes: a column for each value of the first, and a row for each combination of the rest.
/// The values of a single axis fill several rows.
/// </summary>
internal sealed class SlicePanels
{
    private const int MostColumns = 6, MostRows = 8, MostOfOneAxis = 24;

    private readonly MapData map;
    private readonly List<MapAxis> axes;

    /// <summary>For each panel, row after row, its position on each of the axes.</summary>
    private readonly List<int[]> shown;
    private readonly int columns;

    public SlicePanels(MapData map, List<MapAxis> axes)
    {
        (this.map, this.axes) = (map, axes);
        var across = Enumerable.Range(0, axes.Count == 0 ? 1 : axes[0].Count).Spread(axes.Count > 1 ? MostColumns : MostOfOneAxis);
        IEnumerable<int[]> rows = [[]];
        foreach (var axis in axes.Skip(1)) rows = rows.SelectMany(row => Enumerable.Range(0, axis.Count).Select(int[] (position) => [.. row, position]));
        shown = [.. rows.Spread(MostRows).SelectMany(row => across.Select(int[] (position) => [position, .. row]))];
        columns = axes.Count > 1 || across.Count <= 3 ? across.Count : (int)Math.Ceiling(Math.Sqrt(across.Count));
    }

    /// <summary>Empty if every combination has its panel.</summary>
    public string Thinning =>
        axes.Aggregate(1, (count, axis) => count * axis.Count) is var all && all > shown.Count ? $"{shown.Count} of the {all:N0} panels, evenly spread" : "";

    /// <summary>Such as "k_low = 2".</summary>
    public static string LabelOf(MapData map, MapAxis axis, int position) =>
        Words.Place(map.PointOf(map.CellAt(other => other == axis ? position : 0)), axis.Axis.Parameters);

    /// <param name="draw">Makes a panel from its position on any axis, which is 0 on those that are not arranged here.</param>
    public PanelGrid Fill(Func<Func<MapAxis, int>, Figure> draw)
    {
        var plots = shown.Select((positions, index) => draw(axis => axes.IndexOf(axis) is >= 0 and var found ? positions[found] : 0) with
        {
            Title = axes.Count == 1 || (axes.Count > 1 && index < columns) ? LabelOf(map, axes[0], positions[0]) : "",
        });
        var rowLabels = shown.Chunk(columns).Select(row => axes.Zip(row[0], (axis, position) => LabelOf(map, axis, position)).Skip(1).ToArray());
        return new PanelGrid(columns, [.. plots], [.. rowLabels]);
    }
}
