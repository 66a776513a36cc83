using System.Globalization;
using LVCluster.Cluster;
using Xunit.Abstractions;

namespace LVCluster.Cli.Tests;

/// <summary>Random faults against a real cluster on PostgreSQL. SOAK_SEED and SOAK_FAULTS change the defaults.</summary>
[Trait("Category", "Long")]
public sealed class SoakTests(ITestOutputHelper log)
{
    [SkippableFact]
    public void No_run_is_lost_or_stored_twice_through_random_faults()
    {
        var (seed, faults) = (Setting("SOAK_SEED", 1), Setting("SOAK_FAULTS", 200));
        using var postgres = new TestPostgres();
        // It sleeps for longer than the faults take, and hurries once they are over.
        using var lab = new Lab($$"""
            model = paced, replicas = {{faults}}, steps = 40, record = [series]
            parameters { label = [1, 2, 3, 4], pause = [2, 20, 60], cells = [1, 30000] }
            """) { Environment = { ["LVCLUSTER_JOURNAL"] = postgres.Uri } };
        var cluster = new TestCluster(lab, "backup-after = 3s", "stop-grace = 3s", "shard-time = 500ms");
        string[] addresses = [cluster.Address, TestCluster.NewAddress()];
        Lv NewHead(int place) => cluster.Head("--standby", "--listen", addresses[place], "--threads", "1", "--checkpoint-every", "400ms");
        Lv NewWorker() => cluster.Worker("--join", string.Join(',', addresses), "--threads", "4");
        Lv[] heads = [NewHead(0), NewHead(1)], workers = [NewWorker(), NewWorker()];

        var random = new Random(seed);
        int Active() => heads[0].Id.ToString(CultureInfo.InvariantCulture) == SweepStatus.Read(lab.Folder)?.Head?.Split('/')[^1] ? 0 : 1;
        (string Name, int Weight, Action<int> Cause)[] kinds =
        [
            ("kill -9 of a worker", 5, pick => Replace(workers, pick % 2, worker => worker.Kill(), _ => NewWorker())),
            ("SIGTERM to a worker", 2, pick => Replace(workers, pick % 2, worker => worker.Signal("TERM").ExitCode(), _ => NewWorker())),
            ("a frozen worker", 3, pick => Freeze(workers[pick % 2], pick % 4500)),
            ("kill -9 of the head", 3, _ => Replace(heads, Active(), head => head.Kill(), NewHead)),
            ("SIGTERM to the head", 1, _ => Replace(heads, Active(), head => head.Signal("TERM").ExitCode(), NewHead)),
            ("a frozen head", 1, pick => Freeze(heads[Active()], pick % 4500)),
            ("a crash of PostgreSQL", 1, _ =>
            {
                postgres.Stop();
                postgres.Start();
            }),
            ("a damaged checkpoint", 2, pick => Truncate(lab.Folder.State("checkpoints"), pick)),
            ("a truncated part", 2, pick => Truncate(lab.Folder[pick % 2 == 0 ? "runs" : "series"], pick / 2)),
        ];
        var weighted = kinds.SelectMany(kind => Enumerable.Repeat(kind, kind.Weight)).ToList();

        lab.Until(status => status.DoneRuns > 0);
        var caused = new List<string>();
        for (var fault = 1; fault <= faults; fault++)
        {
            var kind = weighted[random.Next(weighted.Count)];
            kind.Cause(random.Next());
            caused.Add(kind.Name);
            Thread.Sleep(random.Next(1200));
            Assert.All(heads.Concat(workers), node => Assert.False(node.HasExited, $"A node ended by itself after fault {fault}, {kind.Name}:\n{node.Errors}"));

            // Faults may fall on a cluster that is still recovering, but it must get back to work.
            if (fault % 5 != 0) continue;
            var now = DateTime.UtcNow;
            var before = lab.Until(status => status.UpdatedAt > now);
            lab.Until(status => status.NewRuns > (status.Head == before.Head && status.NewRuns >= before.NewRuns ? before.NewRuns : 0));
        }
        var reached = lab.Until(_ => true);
        foreach (var (name, count) in caused.CountBy(name => name)) log.WriteLine($"{count} × {name}");
        log.WriteLine($"{reached.DoneRuns} of {reached.TotalRuns} runs were stored while the faults fell.");

        foreach (var node in heads.Concat(workers)) node.Kill();
        lab.Environment[TestModels.PacedModel.HurryVariable] = "1";
        lab.Run().Exits(0);
        lab.AssertEqualsUnbroken("series");
    }

    private static int Setting(string name, int usual) => Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : usual;

    private static void Replace(Lv[] nodes, int place, Action<Lv> end, Func<int, Lv> start)
    {
        end(nodes[place]);
        nodes[place] = start(place);
    }

    private static void Freeze(Lv node, int milliseconds)
    {
        node.Signal("STOP");
        Thread.Sleep(milliseconds);
        node.Signal("CONT");
    }

    private static void Truncate(string directory, int pick)
    {
        if (Directory.Exists(directory) && Directory.GetFiles(directory) is { Length: > 0 } files) Shell.Try("truncate", "--no-create", "--size=-100", files.Order().ElementAt(pick % files.Length));
    }
}
