namespace LVCluster.Analysis.Tests;

/// <summary>A real result folder, filled by running models in this process.</summary>
internal sealed class TestFolder : IDisposable
{
    private readonly HashSet<RunId> stored = [];

    public ResultFolder Folder { get; } = new(Directory.CreateTempSubdirectory("lvcluster-analysis-").FullName);

    public static Axis Linear(Parameter parameter, double from, double to, int count) =>
        Axis.Of(parameter, Enumerable.Range(0, count).Select(i => Math.Round(from + (to - from) * i / (count - 1), 10)));

    public static Sweep SweepOf(Model model, int replicas, int steps, params Axis[] axes) =>
        new(new RunSettings(model), new Grid(model.DefaultPoint.With("steps", steps), axes), replicas);

    public static Sweep Parse(string text, params string[] overrides) =>
        SweepFile.Parse(text, "test.conf", overrides, new ModelCatalog([new CoinModel(), .. ModelCatalog.BuiltIn.Models]));

    public static string Fault(string name) => File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "faults", $"{name}.conf"));

    public static IEnumerable<(ParameterSet Point, int Replica)> RunsOf(Extent extent) =>
        extent.Points.SelectMany(planned => Enumerable.Range(0, planned.Replicas).Select(replica => (planned.Point, replica)));

    /// <summary>Stores those of the runs that the folder lacks, as one part of each table.</summary>
    /// <returns>How many were new.</returns>
    public int Store(RunSettings settings, IEnumerable<(ParameterSet Point, int Replica)> runs)
    {
        var missing = runs.Where(run => stored.Add(RunId.Of(settings, run.Point, run.Replica)))
            .Select(run => new Run(settings, run.Point, run.Replica));
        var batches = missing
            .GroupBy(run => (Stream: run.Replica / settings.BundleReplicas, Group: settings.LaneGroupOf(run.Point)))
            .SelectMany(sharing => sharing.Chunk(sharing.Key.Group.Lanes)).ToList();
        var finished = batches.AsParallel().AsOrdered().SelectMany(batch => BatchExecution.Complete(batch)
            .Zip(batch, (result, run) => new FinishedRun(RunId.Of(settings, run.Point, run.Replica), run.Point, result, ~0))).ToList();
        new PartWriter(Folder, settings).Write(finished, []);
        return finished.Count;
    }

    /// <summary>Does what a head does: runs what the plan lacks until it lacks nothing, then reports.</summary>
    public Findings Run(Sweep sweep)
    {
        Complete(sweep);
        return SweepReport.Write(sweep, Folder);
    }

    /// <summary>Writes `points` alone, from what is stored.</summary>
    public (Table Points, MapData Map, List<string> Remarks) WritePoints(Sweep sweep)
    {
        var numbers = new RecordedNumbers(Folder, new MeanTables(Folder, sweep.Settings, MeanRows.Of));
        var map = PointsTable.Write(Folder, Refinement.Plan(sweep, Folder), new RunIndex(Folder, sweep.Settings), numbers);
        return (Read(PointsTable.Name), map, [.. numbers.Remarks]);
    }

    /// <summary>As <see cref="Run"/>, without the rest of the report.</summary>
    public (Table Points, MapData Map, List<string> Remarks) RunToPoints(Sweep sweep)
    {
        Complete(sweep);
        return WritePoints(sweep);
    }

    public Table Read(string table) => ParquetInput.ReadAll(Folder[$"{table}.parquet"]);

    public byte[] Bytes(string path) => File.ReadAllBytes(Folder[path]);

    public bool Has(string path) => File.Exists(Folder[path]);

    public void Dispose() => Directory.Delete(Folder.Root, recursive: true);

    private void Complete(Sweep sweep)
    {
        while (Store(sweep.Settings, RunsOf(Refinement.Plan(sweep, Folder))) > 0)
        {
        }
    }
}
