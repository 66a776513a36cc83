namespace LVCluster.Analysis;

/// <summary>The first columns of a table with rows for lines of the grid: the other parameters, then the name of the axis.</summary>
internal static class LineColumns
{
    /// <param name="axis">Null lists every parameter, for the reference.</param>
    public static IEnumerable<Column> Of(Model model, Parameter? axis) =>
    [
        .. model.Coordinates.Where(parameter => parameter != axis).Select(parameter => parameter.Column),
        Column.Text("axis", "The parameter along which this was found; it has no column of its own here"),
    ];

    public static TableBuilder AddLine(this TableBuilder rows, ParameterSet point, Parameter axis)
    {
        var index = point.IndexOf(axis.Name);
        return rows.Add(point.Values[..index]).Add(point.Values[(index + 1)..]).Add(axis.Name);
    }
}
