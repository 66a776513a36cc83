namespace LVCluster.Analysis;

internal static class PointWords
{
    public const int MostPoints = 12;

    /// <summary>The points of a small sweep, for a reader who has no threshold to look at.</summary>
    public static Section Describe(MapData map)
    {
        var (sweep, followed) = (map.Sweep, RunSummary.Followed(map.Sweep.Model));
        var swept = map.Axes.SelectMany(axis => axis.Axis.Parameters).ToList();
        var (hasErrors, isUnfinished) = (Resampler.For(sweep.Settings).UnitsIn(sweep.Replicas) > 1, map.StoredRuns < map.PlannedRuns);
        var rows = Enumerable.Range(0, map.CellCount).Select(cell => (string[])
        [
            .. Words.Values(map.PointOf(cell), swept),
            .. followed.Select(name => MeanWithError(map[Quantity.MeanOf(name)], cell)),
            Survivors(map, cell),
            .. isUnfinished ? [$"{map.Stored[cell]} of {map.Planned[cell]}"] : Array.Empty<string>(),
        ]);
        var subject = sweep.Model.StepMeasures.Count > 0 ? "densities and measures" : "densities";
        var lead = $"Mean {subject}{(hasErrors ? " with standard errors" : "")}, {Words.Conditions(sweep)}:";
        List<string> header = [.. swept.Select(parameter => parameter.Name), .. followed, sweep.Replicas > 1 ? "survivors in most runs" : "survivors"];
        if (isUnfinished) header.Add("runs stored");
        return new Section("Points", lead, [.. header], rows, PointsTable.Name);
    }

    private static string Survivors(MapData map, int cell)
    {
        var outcomes = map[Quantity.Outcome];
        if (float.IsNaN(outcomes.Values[cell])) return map.Stored[cell] == 0 ? "no runs yet" : "too few runs yet";
        var (name, share) = (Majority.Names(outcomes.Quantity.Source)[(int)outcomes.Values[cell]], Majority.ShareAt(outcomes, cell));
        return share is > 0 and < 1 ? $"{name} ({Math.Floor(Words.Rounded(100 * share, digits: 6))}%)" : name;
    }

    private static string MeanWithError(Layer means, int cell)
    {
        var (mean, error) = (Words.Number(means.Values[cell], digits: 5), means.High[cell] - means.Values[cell]);
        return error > 0 ? $"{mean} ± {Words.Number(error, digits: 2)}" : mean;
    }
}
