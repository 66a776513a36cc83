using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results.Tests;

public sealed class ExportTests : IDisposable
{
    private static readonly Sweep First = SampleFolder.SweepWith(), Second = SampleFolder.SweepWith("seed=2", "replicas=2", "parameters.lambda=[0.05, 0.15]");

    private readonly SampleFolder sample = new();

    public ExportTests()
    {
        sample.Store(First, 3, 0);
        sample.Store(Second, 1, 2, 0);
        sample.Store(First, 2, 1);
    }

    public void Dispose() => sample.Dispose();

    [Theory]
    [InlineData("runs")]
    [InlineData("series")]
    [InlineData("timings")]
    [InlineData("current_runs")]
    public void The_text_does_not_depend_on_how_much_memory_the_sort_has(string table)
    {
        var (folder, random) = (sample.Open(), new Random(1));
        CurrentRuns.Write(folder, First.Settings, Extent.Of(First).Points);
        for (var part = 0UL; part < 3; part++)
        {
            var timings = Enumerable.Range(0, 20).Select(i => new ShardTiming(100 * part + (ulong)i, "a", DateTime.UnixEpoch.AddDays(random.Next(9)), 1, 0.5));
            new PartWriter(folder, First.Settings).Write([], [.. timings]);
        }
        var expected = Csv(TableExport.Of(folder, table, Assert.Fail));
        Assert.InRange(expected.Count(letter => letter == '\n'), 19, 1000);
        Assert.All([1, 7, 200], cells => Assert.Equal(expected, Csv(TableExport.Of(folder, table, Assert.Fail, cellsInMemory: cells))));
    }

    [Fact]
    public void Rows_that_pass_through_the_temporary_file_come_back_sorted_stably_and_whole()
    {
        Column[] columns = [Column.Real("key", ""), Column.Text("text", ""), Column.Integer("added", "")];
        var random = new Random(2);
        string[] texts = [null, "", "λ", "a"];
        var rows = Enumerable.Range(0, 20_000)
            .Select(i => (Key: random.Next(50) is > 0 and var key ? key : double.NaN, Text: texts[random.Next(4)], Added: (double)i)).ToList();
        var tables = rows.Chunk(999)
            .Select(chunk => chunk.Aggregate(new TableBuilder(columns), (table, row) => table.Add(row.Key).Add(row.Text).Add(row.Added)).Build());

        var sorted = Table.Concat([.. RowSorter.Sort(tables, columns, ["key", "text"], cellsInMemory: 15_000)]);
        Assert.Equal(rows.OrderBy(row => row.Key).ThenBy(row => row.Text, StringComparer.Ordinal),
            sorted.Numbers("key").Zip(sorted.Texts("text"), sorted.Numbers("added")));
    }

    [Theory]
    [InlineData("runs")]
    [InlineData("series")]
    public void The_current_runs_are_those_of_a_fresh_folder(string table)
    {
        using var fresh = new SampleFolder();
        fresh.Store(Second, 0, 1);
        var folder = sample.Open();
        CurrentRuns.Write(folder, Second.Settings, Extent.Of(Second).Points);
        Assert.All([CurrentRuns.Of(Extent.Of(Second)), CurrentRuns.Read(folder)], current =>
            Assert.Equal(Csv(TableExport.Of(fresh.Open(), table, Assert.Fail)), Csv(TableExport.Of(folder, table, Assert.Fail, current.Contains))));
    }

    [Fact]
    public void A_recording_ends_with_what_differs_between_its_runs_under_names_that_runs_lacks()
    {
        var folder = sample.Open();
        var (runs, series) = (Whole(TableExport.Of(folder, "runs", Assert.Fail)), Whole(TableExport.Of(folder, "series", Assert.Fail)));
        Assert.Equal(["run_id", "step", "predator", "prey", "axis_lambda", "axis_seed", "run_replica"], series.Columns.Select(column => column.Name));
        Assert.Equal(["run_id"], series.Columns.Select(column => column.Name).Where(runs.Has));

        var starts = series.Where(row => series.Numbers("step")[row] == 0);
        Assert.Equal(runs.Texts("run_id"), starts.Texts("run_id"));
        Assert.All(["axis_lambda", "axis_seed", "run_replica"], name => Assert.Equal(runs.Numbers(name.Split('_')[1]), starts.Numbers(name)));
    }

    [Fact]
    public void An_axis_is_exported_even_while_the_stored_runs_agree_on_it()
    {
        var only = RunId.Of(First.Settings, First.Grid[1], 2);
        var series = Whole(TableExport.Of(sample.Open(), "series", Assert.Fail, run => run == only, () => ["lambda"]));
        Assert.Equal(["axis_lambda", "run_replica"], series.Columns.Skip(4).Select(column => column.Name));
        Assert.Equal(Enumerable.Repeat((0.15, 2.0), 41), series.Numbers("axis_lambda").Zip(series.Numbers("run_replica")));
    }

    [Fact]
    public void Means_end_with_the_axes_of_their_points_and_nulls_for_a_point_without_runs()
    {
        var (folder, rows) = (sample.Open(), new TableBuilder([Schemas.PointId, Column.Real("axis_lambda", "")]));
        foreach (var lambda in new[] { 0.2, 0.7, 0.1, 0.1 }) rows.Add(RunId.PointId(First.Model, First.Grid[0].With("lambda", lambda))).Add(-lambda);
        var table = rows.Build();
        folder.WriteTable("spectrum_mean", table.Columns, [table]);

        var means = Whole(TableExport.Of(folder, "spectrum_mean", Assert.Fail));
        Assert.Equal(["point_id", "axis_lambda", "axis_lambda_"], means.Columns.Select(column => column.Name));
        Assert.Equal([-0.2, -0.7, -0.1, -0.1], means.Numbers("axis_lambda"));
        Assert.Equal([0.2, double.NaN, 0.1, 0.1], means.Numbers("axis_lambda_"));
    }

    [Fact]
    public void The_files_that_macOS_leaves_are_no_tables_and_a_damaged_table_is_named()
    {
        var folder = sample.Open();
        foreach (var name in new[] { "._points.parquet", "runs/._part-0.parquet", "points.parquet" }) File.WriteAllText(folder[name], "Not Parquet at all");
        Assert.Equal(["points", "runs", "series"], TableExport.TablesIn(folder));
        Assert.Equal(18, TableExport.Of(folder, "runs", Assert.Fail).Rows.Single().RowCount);
        Assert.EndsWith("points.parquet is damaged. `lvcluster report` makes it again.",
            Assert.Throws<IOException>(() => TableExport.Of(folder, "points", Assert.Fail)).Message);
    }

    private static Table Whole(TableExport export)
    {
        var table = Table.Concat([.. export.Rows]);
        return new Table(export.Columns, [.. export.Columns.Select(column => table.Cells(column.Name))]);
    }

    private static string Csv(TableExport table)
    {
        using var stream = new MemoryStream();
        TextOutput.WriteDelimited(stream, table, ',');
        return System.Text.Encoding.UTF8.GetString(stream.ToArray());
    }
}
