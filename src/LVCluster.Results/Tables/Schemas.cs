using LVCluster.Models;

namespace LVCluster.Results;

/// <summary>The columns of the tables that runs write.</summary>
internal static class Schemas
{
    public static readonly Column RunId = Column.Text("run_id", "Names the run: a hash of what defines it, then the replica");
    public static readonly Column PointId = Column.Text("point_id", "Names the point: a hash of the model, the parameters and the steps");

    /// <summary>The columns of `runs` before the parameters.</summary>
    public static IReadOnlyList<Column> RunIdentity { get; } =
    [
        RunId,
        PointId,
        Column.Text("model", "The model's name"),
        Column.Integer("engine_version", "Rises when the model's random stream or method changes"),
        Column.Integer("seed", "The sweep's seed; 1 for a deterministic model"),
        Column.Integer("replica", "Counts from 0"),
        Model.Steps.Column,
        Column.Integer("discard", "Steps left out of the means", "steps"),
        Column.Label("noise", "Which runs share random numbers", ["common", "independent", "bundled", "wide"]),
    ];

    /// <summary>What defines a run besides its point and replica.</summary>
    public static IReadOnlyList<Column> SweepSettings { get; } =
        [.. RunIdentity.Where(column => column.Name is "engine_version" or "seed" or "discard" or "noise")];

    /// <summary>The names of those, in the order in which they sort an export.</summary>
    public static IReadOnlyList<string> SettingsInOrder { get; } = ["discard", "noise", "seed", "engine_version"];

    public static IReadOnlyList<Column> Timings { get; } =
    [
        Column.Text("shard", "Names the shard: a hash of its runs"),
        Column.Text("worker", "Host and process that finished it"),
        Column.Text("finished_at", "When the head received it, in ISO 8601 and UTC"),
        Column.Integer("runs", "Runs that were new to the folder"),
        Column.Real("seconds", "Time on one thread, including what came from a checkpoint", "seconds"),
    ];

    /// <summary>A cell for each of <see cref="SweepSettings"/>, as in `runs`.</summary>
    public static double[] CellsOf(RunSettings settings)
    {
        var (seed, noise) = settings.Model.IsDeterministic ? (1, Noise.Common) : (settings.Seed, settings.Noise);
        return [settings.Model.EngineVersion, seed, settings.Discard, (double)noise];
    }

    public static IReadOnlyList<Column> Runs(Model model) =>
        [.. RunIdentity, .. model.Parameters.Select(parameter => parameter.Column), .. RunSummary.Columns(model)];

    /// <summary>The names of the parameters in the model's order and then `steps`, from the stored columns of `runs`.</summary>
    public static IEnumerable<string> CoordinatesIn(List<Column> columns)
    {
        var names = columns.ConvertAll(column => column.Name);
        return names.Take(RunSummary.StartIn(names)).Skip(RunIdentity.Count).Append(Model.Steps.Name);
    }

    public static IReadOnlyList<Column> Recording(Model model, Recording recording) => [RunId, .. recording.Keys(model), .. recording.Values(model)];

    /// <summary>The table `NAME_mean` of a recording with `keep = mean`.</summary>
    public static IReadOnlyList<Column> Means(Model model, Recording recording) =>
    [
        PointId,
        .. recording.Keys(model),
        Column.Integer("replicas", "Runs that have this row"),
        .. recording.Values(model).Where(IsAveraged).SelectMany(value => new[]
        {
            Column.Real($"{value.Name}_mean", $"Mean of {value.Name} over the runs that have a value", value.Unit),
            Column.Real($"{value.Name}_mean_se", "Its standard error; null for a single run or a single bundle", value.Unit),
            Column.Integer($"{value.Name}_mean_replicas", "Runs that have a value"),
        }),
    ];

    public static bool IsAveraged(Column value) => value.Type != ColumnType.Text;
}
