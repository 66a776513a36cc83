namespace LVCluster.Cli.Tests;

/// <summary>Starts heads and workers in a lab, on loopback, with timers short enough for a test.</summary>
internal sealed class TestCluster
{
    /// <summary>About 16 s of sleep in 80 runs, with a recording.</summary>
    public const string ManyShortRuns = """
        model = paced, replicas = 8, steps = 20, record = [series]
        parameters { label = { from = 1, to = 10, step = 1 }, pause = 10 }
        """;

    /// <summary>One run of 10 s, whose checkpoints take several chunks.</summary>
    public const string OneLongRun = """
        model = paced, replicas = 1, steps = 200, record = [series]
        parameters { pause = 50, cells = 40000 }
        """;

    private readonly Lab lab;

    /// <param name="settings">Lines of the `lvcluster` block that differ from the tests' usual ones.</param>
    public TestCluster(Lab lab, params string[] settings)
    {
        this.lab = lab;
        string[] usual = ["heartbeat = 200ms", "lease-timeout = 3s", "backup-after = 1h",
            "max-crashes = 1000", "commit-after-min = 300ms", "commit-after-max = 1s"];
        lab.Write("cluster.conf", $"lvcluster {{\n{string.Join('\n', settings.Concat(usual).DistinctBy(line => line.Split(' ')[0]))}\n}}\n");
    }

    public string Address { get; init; } = NewAddress();

    /// <summary>Given to every node.</summary>
    public string[] Common { get; init; } = [];

    public static string NewAddress() => $"127.0.0.1:{Shell.FreePort()}";

    public string[] HeadArguments(params string[] options) =>
        Lab.RunArguments([.. Unless(options, "--listen", Address), .. Unless(options, "--threads", "0"),
            "--cluster-config", "cluster.conf", .. Common, .. options]);

    public string[] WorkerArguments(params string[] options) =>
    [
        "worker", .. Unless(options, "--join", Address), .. Unless(options, "--threads", "1"), .. Unless(options, "--plugin", Lab.Plugin),
        "--cluster-config", "cluster.conf", .. Common, .. options,
    ];

    public Lv Head(params string[] options) => lab.Start(HeadArguments(options));

    public Lv Worker(params string[] options) => lab.Start(WorkerArguments(options));

    /// <summary>Runs a worker to its end. The head may finish before it has joined, and it would then wait for the next.</summary>
    /// <returns>Its exit code; null if the head ended first.</returns>
    public int? ServeUnlessDone(Lv head, params string[] options)
    {
        var worker = Worker(options);
        Wait.Until(() => worker.HasExited || head.HasExited, () => $"a worker or its head to end:\n{worker.Errors}\n{head.Errors}");
        return worker.HasExited ? worker.ExitCode() : null;
    }

    /// <summary>Waits until a worker is in the middle of a shard and some runs are stored.</summary>
    public void UntilBusy(Lv worker) =>
        lab.Until(status => status.DoneRuns > 0 && status.Leases.Any(lease => lease.Worker.EndsWith($"/{worker.Id}", StringComparison.Ordinal)));

    private static string[] Unless(string[] options, string option, string value) => options.Contains(option) ? [] : [option, value];
}
