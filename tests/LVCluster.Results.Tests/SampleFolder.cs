using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results.Tests;

/// <summary>A result folder on disk, filled with real runs of a tiny sweep.</summary>
internal sealed class SampleFolder : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("lvcluster-results-").FullName;

    public static Sweep SweepWith(params string[] overrides) => SweepFile.Parse(
        "model = seasonal, steps = 40, record = [series], parameters { size = 8, lambda = [0.1, 0.15, 0.2] }", "sweep.conf", overrides, ModelCatalog.BuiltIn);

    /// <summary>The folder as a new process finds it.</summary>
    public ResultFolder Open() => new(Root);

    /// <returns>The part of each recording, then that of `runs`.</returns>
    public IReadOnlyList<Part> Store(Sweep sweep, params int[] replicas) => new PartWriter(Open(), sweep.Settings).Write(
    [
        .. replicas.SelectMany(replica => sweep.Grid.Points.Select(point =>
            new FinishedRun(RunId.Of(sweep.Settings, point, replica), point, BatchExecution.Complete(sweep.Settings, [point], replica)[0], Tables: ~0))),
    ], []);

    /// <summary>Puts any bytes among a table's parts, under the name that their hash gives.</summary>
    public Part Plant(string directory, byte[] bytes)
    {
        var temporary = Path.Combine(Root, "planted");
        File.WriteAllBytes(temporary, bytes);
        var path = Path.Combine(Directory.CreateDirectory(Path.Combine(Root, directory)).FullName, Part.NameFor(temporary));
        File.Move(temporary, path);
        return Part.Of(directory, new FileInfo(path));
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
