using System.Text.Json.Nodes;

namespace LVCluster.Sweeps;

/// <summary>A grid's shape for other programs, which can then fold a table of its points into an array, or undo the merging of repeated `points`.</summary>
internal static class GridLayout
{
    /// <summary>An object for each axis, the slowest first.</summary>
    /// <param name="nameOf">What the reader calls a parameter.</param>
    public static JsonArray Of(Grid grid, Func<Parameter, string> nameOf)
    {
        var listed = grid.Listed;
        bool IsOfList(Axis axis) => listed is not null && axis.Parameters[0] == listed.Parameters[0];

        // A list of one point, however often repeated, is no axis of the grid.
        IEnumerable<Axis> axes = listed is null || grid.Axes.Any(IsOfList) ? grid.Axes : [.. grid.Axes, listed with { Rows = [listed.Rows[0]] }];
        return [.. axes.Select(axis => new JsonObject
        {
            ["parameters"] = new JsonArray([.. axis.Parameters.Select(parameter => (JsonNode)nameOf(parameter))]),
            ["count"] = axis.Count,
            ["listed"] = IsOfList(axis) ? PositionsIn(axis, listed!) : null,
        })];
    }

    private static JsonArray PositionsIn(Axis axis, Axis listed)
    {
        var positions = axis.Rows.Index().ToDictionary(row => new ParameterSet(axis.Parameters, row.Item), row => row.Index);
        return new JsonArray([.. listed.Rows.Select(row => (JsonNode)positions[new ParameterSet(axis.Parameters, row)])]);
    }
}
