using System.Globalization;

namespace LVCluster.Benchmarks;

/// <summary>What threads, processes and the machinery around the engines cost.</summary>
internal sealed class ScalingSuite : Suite
{
    private static readonly Workload Work = new("seasonal", 128, 400, Workload.Axis("lambda", 0.06m, 0.02m, 8), Workload.Axis("period", 10, 10, 8));

    public override string Name => "scaling";

    public override string Summary => "Two threads and two workers beside two separate sweeps, and the share of a sweep that is not engines";

    public override IReadOnlyList<string> Rows => ["parallel", "overhead"];

    public override void Run(Workbench bench, IReadOnlyList<string> rows)
    {
        var perReplica = EngineSeconds(bench, RunAlone(bench, 4).Folder) / 4;
        int ReplicasFor(double seconds) => (int)Math.Ceiling((bench.IsQuick ? 2 : seconds) / perReplica);
        if (rows.Contains("parallel")) CompareParallel(bench, ReplicasFor(60));
        if (rows.Contains("overhead")) MeasureOverhead(bench, ReplicasFor(60));
    }

    /// <summary>The sum of the `seconds` column of `timings`.</summary>
    public static double EngineSeconds(Workbench bench, string folder) => Workbench.Output(new(bench.Lvcluster, "export", folder, "timings"))
        .Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Sum(line => double.Parse(line.Split(',')[^1], CultureInfo.InvariantCulture));

    private static (Measurement Measured, string Folder) RunAlone(Workbench bench, int replicas)
    {
        var folder = bench.NewPath("alone");
        return (bench.Measure(Work.RunCommand(bench, replicas, folder)), folder);
    }

    private static void CompareParallel(Workbench bench, int replicas)
    {
        Command Run(int count, params string[] options) =>
            new(bench.Lvcluster, ["run", bench.WriteSweep(Work.SweepText(count)), "--out", bench.NewPath("out"), .. options]) { Cores = [0, 1] };
        double Together(params Command[] commands)
        {
            var processes = commands.Select(bench.Start).ToList();
            var seconds = processes.Max(process => process.Wait().WallSeconds);
            processes.ForEach(process => process.Dispose());
            return seconds;
        }

        var table = new MarkdownTable($"{2 * replicas} replicas of 64 points on two cores", "seconds", "speed, % of separate");
        var separate = Together(Run(replicas, "--threads", "1") with { Cores = [0] }, Run(replicas, "--threads", "1", "--set", "seed=2") with { Cores = [1] });
        table.Add("two separate one-thread sweeps", separate, 100.0);
        var threads = Together(Run(2 * replicas, "--threads", "2"));
        table.Add("one sweep, two threads", threads, 100 * separate / threads);

        var address = HeadSuite.FreeAddress();
        Command Worker(int core) => new(bench.Lvcluster, "worker", "--join", address, "--threads", "1", "--give-up-after", "1m") { Cores = [core] };
        var workers = Together(Run(2 * replicas, "--threads", "0", "--listen", address), Worker(0), Worker(1));
        table.Add("a head and two one-thread worker processes", workers, 100 * separate / workers);
        Console.WriteLine();
    }

    private static void MeasureOverhead(Workbench bench, int replicas)
    {
        var (measured, folder) = RunAlone(bench, replicas);
        var report = bench.Measure(new Command(bench.Lvcluster, "report", folder) { Cores = [0] }).WallSeconds;
        // Engine threads time themselves by the wall clock, which includes whatever interrupts them on their core.
        var bare = System.Diagnostics.Stopwatch.StartNew();
        var settings = new Models.RunSettings(Work.Model);
        for (var replica = 0; replica < replicas; replica += 2) Models.BatchExecution.Complete(settings, Work.Points, replica);
        var bareSeconds = bare.Elapsed.TotalSeconds * replicas / ((replicas + 1) / 2);

        var table = new MarkdownTable("one sweep on one core", "seconds", "% of the sweep");
        void Add(string what, double seconds) => table.Add(what, seconds, 100 * seconds / measured.WallSeconds);
        Add("start to exit", measured.WallSeconds);
        Add("outside shards: start-up, actors, journal, Parquet, figures", measured.WallSeconds - EngineSeconds(bench, folder));
        Add("of that, analysis and figures (`report` on the same folder)", report);
        Add("the engines alone, with no program around them (from every second replica)", bareSeconds);
    }
}
