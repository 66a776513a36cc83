namespace LVCluster.Sweeps;

/// <summary>What a sweep file was understood to say, so that a misreading is seen before the sweep runs.</summary>
internal static class SweepSummary
{
    private const int MostShown = 8;

    /// <summary>A label and a text in each row: every setting, every axis, and every parameter that differs from its default.</summary>
    public static IEnumerable<string[]> Rows(Sweep sweep)
    {
        var (settings, grid) = (sweep.Settings, sweep.Grid);
        var varied = grid.Axes.SelectMany(axis => axis.Parameters).ToList();
        string Fixed(Parameter parameter) => SweepWriter.Setting(parameter, grid.Origin.Number(parameter));

        List<string> general = [$"seed = {settings.Seed}", $"replicas = {sweep.Replicas}"];
        if (!varied.Contains(Model.Steps)) general.Add(Fixed(Model.Steps));
        general.AddRange($"discard = {settings.Discard}", $"noise = {settings.Noise.ToString().ToLowerInvariant()}");
        yield return ["settings", string.Join(", ", general)];

        foreach (var axis in grid.Axes) yield return ["axis", $"{axis.Name}: {Describe(axis)}"];
        var changed = sweep.Model.Parameters.Except(varied).Where(parameter => grid.Origin.Number(parameter) != parameter.Default)
            .Select(parameter => Fixed(parameter) + (parameter.HasDefault ? $" (default {parameter.Format(parameter.Default)})" : "")).ToList();
        yield return ["parameters", changed.Count == 0 ? "at their defaults, where not on an axis" : string.Join(", ", changed)];

        foreach (var request in settings.Recordings) yield return ["record", SweepWriter.Options(request, MostShown)];
        if (sweep.Threshold is { } threshold) yield return ["threshold", SweepWriter.Threshold(threshold)];
    }

    /// <summary>The rows as aligned lines, for a log.</summary>
    public static IEnumerable<string> Lines(Sweep sweep) => Rows(sweep).Select(row => $"  {row[0],-10}  {row[1]}");

    private static string Describe(Axis axis)
    {
        string Format(double[] row) => string.Join(", ", axis.Parameters.Zip(row, (parameter, value) => parameter.Format(value)));
        if (axis.Parameters.Count > 1)
            return $"{Quantities.Count(axis.Count, "combination")}: {Spelling.Abridge(axis.Rows, row => $"({Format(row)})", MostShown)}";

        var ends = axis.Count <= MostShown ? "" : $" from {Format(axis.Rows[0])} to {Format(axis.Rows[^1])}";
        var scale = axis.IsLogarithmic && axis.Count > MostShown ? ", logarithmic" : "";
        return $"{Quantities.Count(axis.Count, "value")}{ends}{scale}: {Spelling.Abridge(axis.Rows, Format, MostShown)}";
    }
}
