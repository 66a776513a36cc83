namespace LVCluster.Sweeps;

/// <summary>Writes sweep files.</summary>
internal static class SweepWriter
{
    /// <summary>The sweep with every default spelled out and nothing included or substituted. It reads back as an equal sweep.</summary>
    public static string Resolved(Sweep sweep)
    {
        var (settings, grid) = (sweep.Settings, sweep.Grid);
        var recordings = settings.Recordings.Where(request => request.Recording is not TrendRecording).ToList(); // the threshold implies it
        var points = grid.Listed ?? grid.Axes.FirstOrDefault(axis => axis.Parameters.Count > 1);
        string SettingOf(Parameter parameter) => grid.Axes.FirstOrDefault(axis => axis.Parameters[0] == parameter) is { } axis
            ? $"{parameter} = {Values(axis)}"
            : Setting(parameter, grid.Origin.Number(parameter));
        IEnumerable<string> Settings(IEnumerable<Parameter> parameters) => parameters.Except(points?.Parameters ?? []).Select(SettingOf);

        return Text(
        [
            sweep.Model.Definition is null ? $"model = {HoconFile.Literal(sweep.Model.Name)}" : ModelBlock(sweep.Model.Identity),
            $"seed = {settings.Seed}",
            $"replicas = {sweep.Replicas}",
            .. Settings([Model.Steps]),
            $"discard = {settings.Discard}",
            $"noise = {settings.Noise.ToString().ToLowerInvariant()}",
            .. Indented("parameters {", Settings(sweep.Model.Parameters), "}"),
            .. points is null ? [] : Indented("points = [", points.Rows.Select(row => Braces(points.Parameters.Zip(row, Setting))), "]"),
            $"record = {Brackets(recordings.Select(request => request.Recording.Name))}",
            .. recordings.Select(request => Options(request)),
            .. sweep.Threshold is { } threshold ? [$"threshold {Threshold(threshold)}"] : Array.Empty<string>(),
        ]);
    }

    public static string ModelBlock(ModelIdentity model) =>
        string.Join('\n', Indented("model {", [$"name = {HoconFile.Literal(model.Name)}", .. model.Definition.Split('\n')], "}"));

    /// <summary>A commented file that runs the model's <see cref="Model.StartingPoint"/>.</summary>
    public static string Starter(Model model)
    {
        List<(string Line, string Comment)> settings = [];
        if (!model.IsDeterministic)
        {
            settings.Add(("seed = 1", "Another seed gives other random numbers"));
            settings.Add(($"replicas = {SweepFile.DefaultReplicas}", "Independent runs of each point"));
        }
        var point = model.StartingPoint;
        settings.Add((Setting(Model.Steps, point[Model.Steps]), Model.Steps.Meaning));
        settings.Add(($"discard = {point[Model.Steps] / 2}", "Steps left out of the means, so that the transient is not in them"));
        var defaults = model.Parameters.Select(parameter => (Setting(parameter, point.Number(parameter)), Describe(model, parameter)
            + (point.Number(parameter) == parameter.Default ? "" : $"; from the default, {parameter.Format(parameter.Default)}, a first crash can decide who survives")));

        List<string> lines =
        [
            Comment(model.Summary),
            "# Save this as a file, such as sweep.conf, and start it with: lvcluster run sweep.conf",
            $"model = {HoconFile.Literal(model.Name)}",
            .. Commented(settings),
            "",
            "# These are the defaults, unless a comment says otherwise. To sweep a parameter, give it a list or a range:",
            "#   [0.1, 0.2, 0.5]    { from = 0.1, to = 0.5, step = 0.1 }    { from = 0.01, to = 1, count = 9, scale = log }",
            .. Indented("parameters {", Commented([.. defaults]), "}"),
            "",
        ];
        if (model.Recordings.Where(recording => !recording.IsAlwaysOn).ToList() is [var first, ..] optional)
            lines.AddRange($"# Extra tables, from: {string.Join(", ", optional)}", $"# record = [{first}]", "");
        var numeric = model.Parameters.FirstOrDefault(parameter => parameter is RealParameter)
            ?? model.Parameters.FirstOrDefault(parameter => parameter is IntegerParameter);
        if (numeric is not null)
        {
            lines.Add($"# Once {numeric} has several values, this finds where a species dies out:");
            lines.Add($"# threshold {{ axis = {numeric}, of = {model.Species[0]} }}");
        }
        return Text(lines);
    }

    private static string Describe(Model model, Parameter parameter) =>
        $"{parameter.Meaning}; {parameter.Allowed}"
        + (Symbols.Of(model, parameter).ToList() is [_, ..] symbols ? $"; also written {string.Join(" or ", symbols)}" : "");

    private static string Values(Axis axis)
    {
        if (axis.Rows is RangeOf<double[]> range) return range.Written;
        var list = Brackets(axis.Rows.Select(row => Value(axis.Parameters[0], row[0])));
        return axis.IsLogarithmic ? Braces([$"values = {list}", "scale = log"]) : list;
    }

    public static string Options(RecordingRequest request, int mostSteps = int.MaxValue) => $"{request.Recording} " + Braces(
    [
        .. request.Recording.Options.Select(option => Setting(option, request.Options.Number(option))),
        request.At.Count == 0 ? null : $"at = {ChosenSteps(request.At, mostSteps)}",
        Setting(RecordingsReader.Keep, request.MeanOnly ? 1 : 0),
    ]);

    public static string Threshold(ThresholdRequest threshold) => Braces(
    [
        $"axis = {threshold.Axis}",
        $"of = {HoconFile.Literal(threshold.Of)}",
        threshold.IsByPersistence ? "by = persistence" : null,
        (threshold.Tolerance ?? threshold.Extrapolation?.Tolerance) is { } tolerance
            ? Setting(threshold.Extrapolation is { IsRelative: true } ? ExtrapolationReader.RelativeTolerance : ThresholdReader.Tolerance, tolerance)
            : null,
        $"budget = {threshold.Budget}",
        .. threshold.Extrapolation is { } extrapolation ? Settings(extrapolation) : [],
    ]);

    private static string?[] Settings(Extrapolation extrapolation) =>
    [
        extrapolation.IsBySpreading ? "by = spreading" : "extrapolate = true",
        extrapolation.AssumesDirectedPercolation ? $"exponents = {ExtrapolationReader.DirectedPercolation}" : null,
        $"max_updates = {Parameter.FormatNumber(extrapolation.MostUpdates)}",
        extrapolation.LargestSize is { } size ? $"max_size = {size}" : null,
    ];

    public static string Setting(Parameter parameter, double value) => $"{parameter} = {Value(parameter, value)}";

    private static string ChosenSteps(IReadOnlyList<int> steps, int most) =>
        steps is RangeOf<int> range ? range.Written : $"[{Spelling.Abridge(steps, step => $"{step}", most)}]";

    private static string Value(Parameter parameter, double value) =>
        parameter is ChoiceParameter ? HoconFile.Literal(parameter.Format(value)) : parameter.Format(value);

    private static string Braces(IEnumerable<string?> fields) => $"{{ {string.Join(", ", fields.OfType<string>())} }}";

    private static string Brackets(IEnumerable<string> items) => $"[{string.Join(", ", items)}]";

    private static IEnumerable<string> Indented(string opening, IEnumerable<string> lines, string closing) =>
        [opening, .. lines.Select(line => "  " + line), closing];

    private static IEnumerable<string> Commented(IReadOnlyList<(string Line, string Comment)> lines)
    {
        var width = lines.Select(line => line.Line.Length).DefaultIfEmpty().Max() + 2;
        return lines.Select(line => line.Line.PadRight(width) + Comment(line.Comment));
    }

    private static string Comment(string text) => "# " + text.ReplaceLineEndings(" ");

    private static string Text(IEnumerable<string> lines) => string.Join('\n', lines).TrimEnd() + "\n";
}
