using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using LVCluster.Cluster;
using LVCluster.Models;
using LVCluster.Results;
using LVCluster.TestModels;

namespace LVCluster.Benchmarks;

/// <summary>The limits of one head, measured with runs that do no physics.</summary>
internal sealed class HeadSuite : Suite
{
    private const int Nodes = 10, WorkersPerNode = 50;

    private static readonly string Plugin = typeof(PacedModel).Assembly.Location;

    public override string Name => "head";

    public override string Summary => "Shards a second with 500 stand-in workers, and sweeps of 100,000 and 1,000,000 tiny runs";

    public override IReadOnlyList<string> Rows => ["workers", "runs"];

    public static string FreeAddress()
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return $"{socket.LocalEndPoint}";
    }

    public override void Run(Workbench bench, IReadOnlyList<string> rows)
    {
        if (rows.Contains("workers")) ServeStandIns(bench);
        if (!rows.Contains("runs")) return;
        var table = new MarkdownTable("tiny runs of `seasonal`", "seconds", "peak MB", "files", "restart at 90% to first new work, s", "restart's peak MB");
        foreach (var (points, replicas) in bench.IsQuick ? [(100, 10)] : new[] { (1000, 100), (1000, 1000), (1_000_000, 1) })
            RunTiny(bench, table, points, replicas);
    }

    /// <summary>Real worker actors, speaking TCP from a few cluster nodes in this process, to a real head with a core of its own.</summary>
    private static void ServeStandIns(Workbench bench)
    {
        var (address, folder, shards) = (FreeAddress(), new ResultFolder(bench.NewPath("head")), bench.IsQuick ? 5000 : 60_000);
        var config = bench.WriteSweep("lvcluster.shard-time = 1ms"); // so that a shard is one run
        var sweep = bench.WriteSweep($"model = paced, replicas = {shards / 100}, steps = 1, "
            + $"parameters {{ pause = 1, label = {{ from = 1, to = 100, step = 1 }} }}");
        using var head = bench.Start(new Command(bench.Lvcluster, "run", sweep, "--out", folder.Root, "--plugin",
            Plugin, "--threads", "0", "--listen", address, "--insecure", "--cluster-config", config)
        { Cores = [0] });

        while (SweepStatus.Read(folder) is null) Thread.Sleep(100);
        var (settings, models) = (new ClusterSettings(), new ModelCatalog([new PacedModel()]));
        var coordinator = Node.CoordinatorPath(Security.LoopbackOnly);
        var systems = Enumerable.Range(0, Nodes).Select(_ => Node.Start(
            settings, Security.LoopbackOnly, new IPEndPoint(IPAddress.Loopback, 0), "worker",
                dialer: new HeadDialer(IPEndPoint.Parse(address), settings))).ToList();
        var workers = new List<WorkerState>();
        foreach (var system in systems)
        {
            for (var i = 0; i < WorkersPerNode; i++)
            {
                workers.Add(new WorkerState(new Allocation(1, 1 << 30), models, _ => { }));
                system.AddWorker(workers[^1], coordinator, settings, i == 0 ? Akka.Cluster.Cluster.Get(system).Join : null);
            }
        }

        var ending = Task.Run(head.Wait);
        var (mostWorkers, watch) = (0, new Stopwatch());
        for (; !ending.IsCompleted; Thread.Sleep(100))
        {
            if (SweepStatus.Read(folder) is not { } status) continue;
            mostWorkers = Math.Max(mostWorkers, status.Workers.Count);
            if (status.DoneRuns == status.TotalRuns) watch.Stop();
            else if (status.Workers.Count > 0) watch.Start();
        }
        var measured = ending.GetAwaiter().GetResult();
        workers.ForEach(worker => worker.Dispose());
        Task.WaitAll(systems.Select(system => system.Terminate()));

        var stored = new Inventory(folder, ResultFolder.TimingsTable).Read(["shard"]).Sum(table => table.RowCount);
        new MarkdownTable("workers at once", "shards stored", "shards a second", "head's CPU a shard, ms", "head's peak MB", "workers lost")
            .Add(mostWorkers, stored, stored / watch.Elapsed.TotalSeconds, 1000 * measured.CpuSeconds / stored,
            measured.PeakBytes / 1e6, SweepStatus.Read(folder).LostWorkers);
        Console.WriteLine();
    }

    private static void RunTiny(Workbench bench, MarkdownTable table, int points, int replicas)
    {
        var folder = new ResultFolder(bench.NewPath("tiny"));
        var sweep = bench.WriteSweep($$"""
            model = seasonal, replicas = {{replicas}}, steps = 5
            parameters { size = 4, lambda = { from = 0.001, to = 1, count = {{Math.Min(points, 1000)}} }, period = { from = 1, to = {{Math.Max(1, points / 1000)}}, step = 1 } }
            """);
        var run = new Command(bench.Lvcluster, "run", sweep, "--out", folder.Root);
        var whole = bench.Measure(run);
        var files = Directory.GetFiles(folder.Root, "*", SearchOption.AllDirectories).Length;

        // The newest tenth of the runs goes, as if the head had died before it.
        var parts = new DirectoryInfo(folder[ResultFolder.RunsTable]).GetFiles().OrderByDescending(file => file.LastWriteTimeUtc).ToList();
        var left = parts.Sum(part => part.Length) / 10;
        foreach (var part in parts.TakeWhile(part => (left -= part.Length) + part.Length > 0).ToList()) part.Delete();

        var started = DateTime.UtcNow;
        var restart = bench.Measure(run);
        var firstNew = new Inventory(folder, ResultFolder.TimingsTable).Read(["finished_at"]).SelectMany(rows => rows.Texts("finished_at"))
            .Select(text => DateTime.Parse(text, null, System.Globalization.DateTimeStyles.RoundtripKind)).Where(time => time > started).Min();
        table.Add($"{points:N0} points × {replicas:N0}", whole.WallSeconds, whole.PeakBytes / 1e6,
            files, (firstNew - started).TotalSeconds, restart.PeakBytes / 1e6);
    }
}
