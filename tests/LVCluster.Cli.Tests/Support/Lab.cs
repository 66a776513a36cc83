using System.Collections.Concurrent;
using LVCluster.Cluster;
using LVCluster.Results;
using LVCluster.TestModels;

namespace LVCluster.Cli.Tests;

/// <summary>A scratch folder with a sweep file, and the processes that a test starts in it. Its path has a space and non-ASCII letters.</summary>
internal sealed class Lab : IDisposable
{
    public const string SweepFile = "sweep.conf", Out = "out";

    public static readonly string Plugin = typeof(PacedModel).Assembly.Location;

    private static readonly ConcurrentDictionary<string, Lazy<string>> Unbroken = [];

    private readonly List<Lv> processes = [];
    private readonly string sweep;

    public Lab(string sweep = "")
    {
        this.sweep = sweep;
        Directory.CreateDirectory(Root);
        Write(SweepFile, sweep);
    }

    public string Root { get; } = Path.Combine(Path.GetTempPath(), $"lvcluster Täuber λ {Guid.NewGuid():N}");

    /// <summary>For the processes started from now on.</summary>
    public Dictionary<string, string> Environment { get; } = [];

    public ResultFolder Folder => new(this[Out]);

    public string this[string name] => Path.Combine(Root, name);

    /// <summary>The steps at which runs of `paced` began, if <see cref="LogBeginnings"/> was called.</summary>
    public IReadOnlyList<int> Beginnings => File.Exists(this["began.log"]) ? [.. File.ReadAllLines(this["began.log"]).Select(int.Parse)] : [];

    public void Write(string name, string text) => File.WriteAllText(this[name], text);

    /// <summary>Keeps runs of `paced` from ending, so that the sweep cannot end before a slow process has joined it.</summary>
    public void Hold() => Write(PacedModel.HoldFile, "");

    public void Release() => File.Delete(this[PacedModel.HoldFile]);

    public void LogBeginnings() => Environment[PacedModel.LogVariable] = this["began.log"];

    public Lv Start(params string[] arguments) => StartUnder([], arguments);

    /// <param name="wrapper">A command that executes the rest, such as `ip netns exec NAME`.</param>
    public Lv StartUnder(string[] wrapper, params string[] arguments)
    {
        var process = new Lv(Root, [.. wrapper, Lv.Executable, .. arguments], Environment);
        processes.Add(process);
        return process;
    }

    public static string[] RunArguments(params string[] options) => ["run", SweepFile, "--out", Out, "--plugin", Plugin, .. options];

    public Lv Run(params string[] options) => Start(RunArguments(options));

    public string Export(string table = "runs", string folder = Out) => Start("export", folder, table).Exits(0).Output;

    /// <summary>Waits until the head reports something.</summary>
    public SweepStatus Until(Func<SweepStatus, bool> condition)
    {
        SweepStatus status = null;
        Wait.Until(() => (status = SweepStatus.Read(Folder)) is not null && condition(status), () =>
            $"a state other than {status?.ToJson()}\n{string.Join("\n", processes.Select(process => process.Errors))}");
        return status;
    }

    /// <summary>Requires the tables of one unbroken process, and no run twice in the files that other programs read.</summary>
    public void AssertEqualsUnbroken(params string[] recordings)
    {
        foreach (var table in recordings.Prepend("runs"))
        {
            var expected = UnbrokenExports(recordings).Split('\f')[Array.IndexOf(recordings, table) + 1];
            Assert.True(expected == Export(table), $"{table} differs from that of an unbroken run");
            if (!table.EndsWith("_mean", StringComparison.Ordinal))
                Assert.Equal(expected.Count(letter => letter == '\n') - 1, Duck.Scalar<long>($"SELECT count(*) FROM {Duck.Parts(this, table)}"));
        }
    }

    public void Dispose()
    {
        foreach (var process in processes) process.Dispose();
        Directory.Delete(Root, recursive: true);
    }

    private string UnbrokenExports(string[] recordings) => Unbroken.GetOrAdd($"{sweep} {string.Join(' ', recordings)}", _ => new(() =>
    {
        using var lab = new Lab(sweep) { Environment = { [PacedModel.HurryVariable] = "1", [PacedModel.MendedVariable] = "1" } };
        lab.Run("--threads", "1").Exits(0, TimeSpan.FromMinutes(30));
        return string.Join('\f', recordings.Prepend("runs").Select(table => lab.Export(table)));
    })).Value;
}
