using System.IO.Compression;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Cluster.Tests;

/// <summary>
/// `tests/fixtures/engines-1.zip` has, for a batch of every model, the hash of its results and the engine's saved state, early on and
/// once most lanes have ended. It is never regenerated.
/// </summary>
public sealed class PinnedBytesTests
{
    private const string Rule = """
        model { name = rule, species = [a, b], start { a = 0.3, b = 0.3 }, reactions = [
          "a + 0 -> a + a : seasonal(1, 2)", "b + a -> b + b : patchy(2, 3)", "b -> 0 : mu", "a + a + b -> a + a + 0 : 0.1",
          "0 -> a : 0.05", "0 -> b : 0.01" ] }
        parameters { mu = 0.2, period = 6 }
        """;

    private static readonly string[] Lattices = ["seasonal", "exclusion", "evolving", "two-predator", "rule", "mixed rule"];

    public static IEnumerable<object[]> Batches =>
    [
        .. from name in Lattices from noise in new[] { "common", "bundled" } from lanes in new[] { 1, 5, 16 } select new object[] { name, noise, lanes },
        .. from name in Lattices select new object[] { name, "bundled", 64 },
        .. ModelCatalog.BuiltIn.Models.Select(model => model.Name).Except(Lattices).Select(name => new object[] { name, "common", 1 }),
    ];

    [Theory]
    [MemberData(nameof(Batches))]
    public void A_batch_gives_the_same_bytes_from_its_start_and_from_its_stored_states(string name, string noise, int lanes)
    {
        using var fixture = ZipFile.OpenRead(Path.Combine(AppContext.BaseDirectory, "engines-1.zip"));
        Stream Open(string what) => fixture.GetEntry($"{name}/{noise}/{lanes}/{what}").Open();
        using var expected = new StreamReader(Open("results"));
        var hash = expected.ReadToEnd();
        foreach (var (width, state) in from width in VectorWidths.Supported from state in new[] { null, "early", "late" } select (width, state))
        {
            using var batch = new BatchExecution(RunsOf(name, noise, lanes), width);
            if (state is not null) batch.Transfer(StateArchive.Restoring(Open(state)));
            Assert.Equal(hash, HashOfResults(batch));
        }
    }

    internal static string HashOfResults(BatchExecution batch)
    {
        while (!batch.IsFinished) batch.Advance();
        double[] cells = [.. batch.Results.SelectMany(result => result.Recordings.Prepend(result.Summary)).SelectMany(numbers => numbers)];
        return $"{XxHash3.HashToUInt64(MemoryMarshal.AsBytes<double>([.. cells.Select(cell => double.IsNaN(cell) ? -1 : cell)])):x16}";
    }

    /// <summary>All runs but the first and last end early, so that the engine narrows.</summary>
    internal static List<Run> RunsOf(string name, string noise, int lanes)
    {
        var text = name.EndsWith("rule", StringComparison.Ordinal) ? $"{Rule}\nparameters.well_mixed = {name != "rule"}" : $"model = {name}";
        if (name == "exclusion") text += "\nparameters { lambda = 0.25, sigma = 3, mu = 0.05 }";
        var sweep = SweepFile.Parse(text, name, [$"noise={noise}"], ModelCatalog.BuiltIn);
        var (model, isLattice) = (sweep.Model, Lattices.Contains(name));
        var origin = new[] { ("size", 12), ("trials", 40) }.Where(entry => model.Coordinates.Any(parameter => parameter.Name == entry.Item1))
            .Aggregate(sweep.Grid[0], (point, entry) => point.With(entry.Item1, entry.Item2));
        var varied = model.Parameters.OfType<RealParameter>().First(parameter => origin[parameter] > 0 && (!isLattice || parameter.Name is "mu" or "sigma"));
        var snapshots = model.Recordings.Where(recording => isLattice && recording.Name == "snapshots").Select(recording => new RecordingRequest(recording));
        var settings = sweep.Settings with { Recordings = [.. snapshots] };
        ParameterSet PointOf(int lane) =>
            origin.With(varied.Name, origin[varied] * (1 - lane % 4 / 100.0)).With("steps", isLattice && (lane == 0 || lane == lanes - 1) ? 400 : 24 + lane);
        return [.. Enumerable.Range(0, lanes).Select(lane => new Run(settings, PointOf(lane), noise == "bundled" ? 64 + lane : 3))];
    }
}
