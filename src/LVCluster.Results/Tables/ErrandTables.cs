using System.Globalization;
using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <summary>The tables that hold the runs of <see cref="Errand"/>s, in place of `runs`.</summary>
internal static class ErrandTables
{
    public const string Lifetimes = "bundle_lifetimes", Trials = "spreading_trials";

    private const string Survived = "inf";

    private static readonly Column ExtinctAt = Column.Text("extinct_at", $"For each of the bundle's replicas, as in `runs`, or `{Survived}` if it survives; separated by spaces");

    private static readonly Column[] OfTrials =
    [
        Column.Integer("effort", "Trials were begun until they had made 2 to this power of events"),
        Column.Integer("trials", "Trials summed in this run"),
        Column.Integer("events", "All that they made"),
        Column.Label("overflow", "`events` or `memory` if a trial outgrew that, so that the run says nothing", ["none", "events", "memory"]),
        Column.Real("time", "Since the founder came", "steps"),
        Column.Integer("survivors", "Trials that have the species then"),
        Column.Integer("individuals", "Its individuals in all of them"),
        Column.Real("squared_distances", "The sum of their squared distances from the founder, along the lattice's axes", "sites²"),
    ];

    /// <summary>By <see cref="ErrandKind"/>.</summary>
    public static IReadOnlyList<string> Names { get; } = [Lifetimes, Trials];

    public static IReadOnlyList<Column> Columns(Model model, ErrandKind kind) => ColumnNames.Unique(
    [
        Schemas.RunId,
        .. model.Coordinates.Select(parameter => parameter.Column),
        Column.Integer("seed", "The sweep's seed"),
        Column.Text("of", "The species, measure or `coexistence` that is followed"),
        Column.Integer("replica", kind == ErrandKind.Lifetimes ? "The bundle, from 0" : "Counts from 0"),
        .. kind == ErrandKind.Lifetimes ? [ExtinctAt] : OfTrials,
    ]);

    /// <summary>Those of a stored table that sort it.</summary>
    public static List<string> KeysIn(List<Column> columns)
    {
        var names = columns.ConvertAll(column => column.Name);
        return [.. names[1..names.IndexOf("replica")], .. names.Intersect(["effort"]), "replica", Schemas.RunId.Name, .. names.Intersect(["time"])];
    }

    public static IEnumerable<Table> Rows(RunSettings settings, ErrandKind kind, IEnumerable<FinishedRun> runs)
    {
        var (rows, followed) = (new TableBuilder(Columns(settings.Model, kind)), RunSummary.Followed(settings.Model));
        foreach (var (id, point, (cells, _), _) in runs)
        {
            var errand = point.Errand!;
            TableBuilder Begin() => rows.Add(id.ToString()).Add(point.Values).Add(settings.Seed)
                .Add(errand.Of == Errand.AllSpecies ? ThresholdRequest.Coexistence : followed[errand.Of]).Add(id.Replica);
            if (kind == ErrandKind.Lifetimes) Begin().Add(string.Join(' ', cells.Select(step => double.IsNaN(step) ? Survived : step.ToString(CultureInfo.InvariantCulture))));
            for (var time = 0; kind == ErrandKind.Spreading && time < SpreadingTrials.Times; time++)
            {
                Begin().Add(errand.Effort).Add(cells.AsSpan(0, SpreadingTrials.FirstSum)).Add(SpreadingTrials.TimeAt(point[Model.Steps], time))
                    .Add(cells.AsSpan(SpreadingTrials.FirstSum + time * SpreadingTrials.SumsOfATime, SpreadingTrials.SumsOfATime));
            }

            // A row of lifetimes is long, and a run's rows stay in one group.
            if (rows.IsFull || (kind == ErrandKind.Lifetimes && rows.RowCount >= 2048)) yield return rows.Build();
        }

        yield return rows.Build();
    }

    /// <summary>Millions are kept at once, so they are single numbers.</summary>
    public static IEnumerable<(RunId Run, float[] Cells)> LifetimesIn(Table table) => table.RunIds().Zip(table.Texts(ExtinctAt.Name), (run, text) =>
        (run, Array.ConvertAll(text!.Split(' '), step => step == Survived ? float.NaN : float.Parse(step, CultureInfo.InvariantCulture))));

    /// <summary>As <see cref="SpreadingTrials"/> made them.</summary>
    public static IEnumerable<(RunId Run, double[] Cells)> TrialsIn(Table table)
    {
        var columns = Array.ConvertAll(OfTrials, column => StoredRuns.AsNumbers(table, column));
        return table.RunIds().Index().GroupBy(row => row.Item, row => row.Index).Select(rows => (rows.Key, (double[])
            [.. columns[1..(1 + SpreadingTrials.FirstSum)].Select(cells => cells[rows.First()]), .. rows.SelectMany(row => columns[^SpreadingTrials.SumsOfATime..].Select(cells => cells[row]))]));
    }
}
