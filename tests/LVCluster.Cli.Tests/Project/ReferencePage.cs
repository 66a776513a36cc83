using System.Text;
using LVCluster.Analysis;
using LVCluster.Models;
using LVCluster.Results;
using LVCluster.Sweeps;

namespace LVCluster.Cli.Tests;

/// <summary>Makes docs/reference.md from the declarations of parameters and columns.</summary>
internal sealed class ReferencePage
{
    private readonly StringBuilder page = new();

    public ReferencePage()
    {
        var models = ModelCatalog.BuiltIn.Models;
        var generic = new Generic();
        Line("# Reference\n\nEvery parameter, option and column. "
            + "This page is made from their declarations by a test. `S` stands for each species of a model, and `M` for each measure of a written rule.\n");
        Line($"[Tables](#tables) · [Recordings](#recordings) · {string.Join(" · ", models.Select(model => $"[{model.Name}](#{model.Name})"))}\n");

        Line("## Tables\n\nTables of runs, points and findings also have the model's parameters. "
            + "`runs` ends with the model's measures, and `points` with their means and errors or, for flags, their fractions.\n");
        Columns("### `runs`", Schemas.Runs(generic));
        foreach (var (table, columns) in AnalysisSchemas.Of(generic)) Columns($"### `{table}`", columns);
        Columns("### `timings`", Schemas.Timings);

        Line("## Recordings\n\nEach table begins with `run_id`. See [Recordings](recordings.md) for definitions.\n");
        var shared = StandardRecordings.OfLattices.Concat(StandardRecordings.OfSeasons).Concat(StandardRecordings.OfTraits).ToList();
        foreach (var recording in shared) Describe(recording, generic);
        Columns("### `series_mean`\n\nWhat `keep = mean` makes of `series`, and likewise of any recording.", Schemas.Means(generic, shared[0]));

        foreach (var model in models)
        {
            Line($"## {model.Name}\n\n{model.Summary}. [Rule and method](models/{model.Name}.md). "
                + $"Engine version {model.EngineVersion}{(model.IsDeterministic ? ", deterministic" : "")}.\n");
            Line($"Species: {Names(model.Species)}. Recordings: {Names(model.Recordings.Select(recording => recording.Name))}.\n");
            Parameters("parameter", model.Parameters);
            if (Symbols.Describe(model) is not "" and var symbols) Line($"Symbols: `{symbols}`.\n");
            if (model.Measures.Count > 0) Columns("Its measures in `runs`:", model.Measures);
            foreach (var recording in model.Recordings.Except(shared)) Describe(recording, model);
        }
    }

    public override string ToString() => page.ToString().TrimEnd() + "\n";

    private static string Names(IEnumerable<string> names) => string.Join(", ", names.Select(name => $"`{name}`"));

    private void Describe(Recording recording, Model model)
    {
        Line($"### `{recording.Name}`{(model is Generic ? "" : $" of {model.Name}")}\n\n{recording.Summary}.{(recording.IsAlwaysOn ? " Always recorded." : "")}{(recording.TakesChosenSteps ? " Takes `at`." : "")}\n");
        if (recording.Options.Count > 0) Parameters("option", recording.Options);
        Columns(null, [.. recording.Keys(model), .. recording.Values(model)]);
    }

    private void Parameters(string kind, IEnumerable<Parameter> parameters) =>
        Table([kind, "default", "allowed", "meaning", "unit"], parameters.Select(parameter =>
        new[] { $"`{parameter.Name}`", parameter.Format(parameter.Default),
            parameter.Allowed.Replace("a value ", "", StringComparison.Ordinal), parameter.Meaning, parameter.Unit }));

    private void Columns(string? title, IEnumerable<Column> columns)
    {
        if (title is not null) Line($"{title}\n");
        Table(["column", "type", "meaning", "unit"],
            columns.Select(column => new[] { $"`{column.Name}`", column.Type.ToString().ToLowerInvariant(), column.Meaning, column.Unit }));
    }

    private void Table(string[] header, IEnumerable<string[]> rows)
    {
        foreach (var row in rows.Prepend([.. header.Select(_ => "---")]).Prepend(header))
            Line($"| {string.Join(" | ", row.Select(cell => cell.Replace("|", "\\|", StringComparison.Ordinal)))} |");
        Line("");
    }

    private void Line(string text) => page.Append(text).Append('\n');

    private sealed class Generic : Model
    {
        public override string Name => "";

        public override string Summary => "";

        public override IReadOnlyList<string> Species => ["S"];

        public override IReadOnlyList<Parameter> Parameters => [];

        public override IReadOnlyList<Recording> Recordings => StandardRecordings.OfLattices;

        internal override IReadOnlyList<string> StepMeasures => ["M"];

        public override Simulation Start(Run run) => throw new NotSupportedException();
    }
}
