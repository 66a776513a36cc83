using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Benchmarks;

/// <summary>A grid of points, in the forms that the command line and the engines take.</summary>
internal sealed record Workload(string ModelName, int Size, int Steps, params (string Name, double[] Values)[] Axes)
{
    public Noise Noise { get; init; }

    /// <summary>For a model that is written as reactions: what its block holds besides the name.</summary>
    public string Definition { get; init; }

    /// <summary>Whether byhand.c has a program for it, by its name.</summary>
    public bool IsByHand { get; init; }

    public string[] OptionsOfC { get; init; } = [];

    /// <summary>In each start of the C program, where one run is too short to time.</summary>
    public int ReplicasOfC { get; init; } = 1;

    public Model Model => Definition is null
        ? ModelCatalog.BuiltIn.Find(ModelName) ?? throw new BenchmarkException($"There is no model \"{ModelName}\".")
        : SweepFile.Parse(SweepText(replicas: 1), ModelName, [], ModelCatalog.BuiltIn).Model;

    /// <summary>With the last axis running fastest.</summary>
    public IReadOnlyList<ParameterSet> Points => Axes.Aggregate(
        (IReadOnlyList<ParameterSet>)[Model.DefaultPoint.With("size", Size).With("steps", Steps)],
        (points, axis) => [.. points.SelectMany(point => axis.Values.Select(value => point.With(axis.Name, value)))]);

    /// <summary>The points of one replica, as many to an engine as may share it.</summary>
    public IReadOnlyList<ParameterSet[]> Batches =>
        [.. Points.GroupBy(Model.LaneGroupOf).SelectMany(group => group.Chunk(Noise == Noise.Common ? group.Key.Lanes : 1))];

    public static (string, double[]) Axis(string name, decimal from, decimal step, int count) =>
        (name, [.. Enumerable.Range(0, count).Select(i => (double)(from + i * step))]);

    public string SweepText(int replicas) => $$"""
        {{(Definition is null ? $"model = {ModelName}" : $"model {{\nname = {ModelName}\n{Definition}\n}}")}}
        replicas = {{replicas}}
        steps = {{Steps}}
        noise = {{Noise.ToString().ToLowerInvariant()}}
        parameters {
          size = {{Size}}
          {{string.Join("\n  ", Axes.Select(axis => $"{axis.Name} = [{string.Join(", ", axis.Values)}]"))}}
        }
        """;

    /// <summary>`lvcluster run` on one thread and one core.</summary>
    public Command RunCommand(Workbench bench, int replicas, string folder) =>
        new(bench.Lvcluster, "run", bench.WriteSweep(SweepText(replicas)), "--out", folder, "--threads", "1") { Cores = [0] };
}
