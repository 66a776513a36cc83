namespace LVCluster.Analysis;

internal static class PointWords
{
    public const int MostPoints = 12;

    /// <summary>The points of a small sweep, for a reader who has no threshold to look at.</summary>
    public static Section Describe(MapData map)
    {
        var (sweep, species) = (map.Sweep, map.Sweep.Model.Species);
        var swept = map.Axes.SelectMany(axis => axis.Axis.Parameters).ToList();
        var (outcomes, hasErrors) = (map[Quantity.Outcome], sweep.Replicas > 1);
        var rows = Enumerable.Range(0, map.CellCount).Select(cell => (string[])
        [
            .. Words.Values(map.PointOf(cell), swept),
            .. species.Select(name => map[Quantity.MeanOf(name)]).Select(mean =>
                Words.Number(mean.Values[cell], 5) + (mean.High[cell] > mean.Values[cell] ? $" ± {Words.Number(mean.High[cell] - mean.Values[cell], 2)}" : "")),
            map.Stored[cell] == 0 ? "no runs yet" : outcomes.Quantity.Source.Labels![(int)outcomes.Values[cell]],
        ]);
        return new Section("Points", $"Mean densities{(hasErrors ? " with standard errors" : "")}, {Words.Conditions(sweep)}:",
            [.. swept.Select(parameter => parameter.Name), .. species, hasErrors ? "survivors in most runs" : "survivors"], rows, PointsTable.Name);
    }
}
