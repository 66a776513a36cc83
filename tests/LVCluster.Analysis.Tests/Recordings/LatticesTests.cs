using SkiaSharp;
using static LVCluster.Analysis.Tests.TestFolder;

namespace LVCluster.Analysis.Tests;

public sealed class LatticesTests : IDisposable
{
    private const string Both = "replicas = 2, steps = 4, record = [snapshots, lattices], snapshots { every = 3, at = 1 }, lattices { every = 3, at = 1 }";
    private const string Rule = """name = rule, species = [a, b], start { a = 0.3, b = 0.2 }, reactions = ["a + b -> b + b : 1", "b -> 0 : 0.2"]""";

    private readonly TestFolder test = new();

    public static TheoryData<string, int> Sweeps => new()
    {
        { "model = seasonal, parameters { size = 5, lambda = [0.1, 0.2] }", 1 },
        { "model = seasonal, parameters { size = 3, start_prey = 200 }", 2 },
        { "model = exclusion, noise = bundled, parameters { size = 3, dimensions = [1, 3, 4] }", 1 },
        { "model = evolving, parameters.size = 7", 1 },
        { "model = discrete-entity, parameters.size = 6", 1 },
        { $$"""model { {{Rule}}, space { lattice = triangular, sides = [7, 3] } }""", 1 },
        { """model { name = crowd, species = [a], capacity = inf, start.a = 40000, reactions = ["a -> 0 : 0.1"] }, parameters.size = 2""", 4 },
    };

    public void Dispose() => test.Dispose();

    [Theory]
    [MemberData(nameof(Sweeps))]
    public void They_hold_the_counts_of_snapshots_in_the_fewest_bytes(string text, int widest)
    {
        var sweep = Parse($"{text}\n{Both}");
        test.RunToPoints(sweep);
        var (lattices, snapshots) = (Exported("lattices"), Exported("snapshots"));

        Assert.Equal(sweep.Runs * 3 * sweep.Model.Species.Count, lattices.RowCount);
        Assert.Equal(widest, lattices.Numbers("bytes_per_site").Max());
        foreach (var species in sweep.Model.Species)
        {
            var rows = lattices.Where(row => lattices.Texts("species")[row] == species);
            var counts = rows.Bytes("counts").Zip(rows.Numbers("bytes_per_site"), (bytes, width) =>
                Enumerable.Range(0, bytes.Length / (int)width).Select(cell => (double)LatticesRecording.CountAt(bytes, (int)width, cell)));
            Assert.Equal(snapshots.Numbers(species), counts.SelectMany(row => row));
        }
        DeterminismCheck.Verify(sweep.Settings, [sweep.Grid[0]]);
    }

    [Theory]
    [MemberData(nameof(Sweeps))]
    public void They_are_drawn_as_snapshots_are(string text, int _)
    {
        var films = Drawn.Recordings(test, Parse($"{text}\n{Both}")).Films.ToLookup(film => film.Title.Split(',')[0], film => film.Frames);

        Assert.NotEmpty(films["lattices"]);
        Assert.Equal(films["snapshots"], films["lattices"]);
    }

    [Fact]
    public void An_export_that_is_sorted_on_disk_is_the_same()
    {
        test.RunToPoints(Parse($"model = seasonal, parameters {{ size = 16, lambda = [0.1, 0.2, 0.3] }}, {Both}"));

        Assert.Equal(Exported("lattices").Bytes("counts"), Exported("lattices", cellsInMemory: 100).Bytes("counts"));
    }

    [Fact]
    public void A_large_run_shares_no_row_group_and_the_estimate_of_its_memory_holds()
    {
        var sweep = Parse("model = exclusion, replicas = 3, steps = 8, parameters.size = 128, record = [lattices], lattices.every = 1");
        test.RunToPoints(sweep);

        Assert.Equal([1, 1, 1], new Inventory(test.Folder, "lattices").Read(["run_id"]).Select(group => group.RunIds().Distinct().Count()));
        var (held, counts) = (sizeof(double) * BatchExecution.Complete(sweep.Settings, [sweep.Grid[0]], 0)[0].Recordings[0].Length, 9 * 2 * 128 * 128);
        Assert.InRange(held, counts, Batch.Of(sweep.Settings, [sweep.Grid[0]], 0, 1).ResultBytes);
        Assert.InRange(Batch.Of(sweep.Settings, [sweep.Grid[0]], 0, 1).ResultBytes, counts, 1.01 * counts);
    }

    [Theory]
    [InlineData("lattices.keep = mean", "test.conf:2: lattices holds whole counts")]
    [InlineData("lattices.every = 1, parameters.size = 2048", "eight sites to a number")]
    public void A_mean_or_too_many_frames_are_refused(string options, string words) =>
        Assert.Contains(words, Assert.Throws<BadInputException>(() => Parse($"model = exclusion, record = [lattices]\n{options}")).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData(1, 1)]
    [InlineData(256, 255)]
    [InlineData(3, 300)]
    [InlineData(256, 300)]
    public void A_GIF_decodes_to_its_frames(int colours, int side)
    {
        var random = new Random(colours);
        SKColor[] Noise() => [.. Enumerable.Range(0, side * (side + 1)).Select(_ => new SKColor((byte)random.Next(colours), 7, 200))];
        Pixels[] frames = [new(Noise(), side, side + 1), new(Noise(), side, side + 1)];
        using var file = new MemoryStream();
        Gif.Write(file, frames);

        using var codec = SKCodec.Create(SKData.CreateCopy(file.ToArray()));
        Assert.Equal((2, -1), (codec.FrameCount, codec.RepetitionCount));
        Assert.All(frames, (frame, index) =>
        {
            using var decoded = new SKBitmap(codec.Info);
            Assert.Equal(SKCodecResult.Success, codec.GetPixels(codec.Info, decoded.GetPixels(), new SKCodecOptions(index)));
            Assert.Equal(frame.Colours, decoded.Pixels);
        });
    }

    private Table Exported(string table, int cellsInMemory = 1 << 20) =>
        Table.Concat([.. TableExport.Of(test.Folder, table, warning => Assert.Fail(warning), cellsInMemory: cellsInMemory).Rows]);
}
