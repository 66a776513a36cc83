namespace LVCluster.Models.Tests.Recordings;

public class StillLatticeTests
{
    private static ScriptedModel SettlingAt(int step) => new(6, 2)
    {
        SettlesAt = step,
        Period = 7,
        Count = (at, species, site) => (int)(3 * ScriptedModel.Noise(at, species, site)),
        Density = (at, species) => species == 1 && at == step ? 0 : ScriptedModel.Noise(at, species, 0),
    };

    [Theory]
    [InlineData("series")]
    [InlineData("strobe")]
    [InlineData("snapshots")]
    [InlineData("lattices", 20)]
    [InlineData("traits")]
    [InlineData("correlation")]
    [InlineData("autocorrelation")]
    [InlineData("windows")]
    [InlineData("spectrum")]
    [InlineData("trend")]
    [InlineData("clusters", 20)]
    [InlineData("profile", 20)]
    [InlineData("structure", 20)]
    public void Skipping_the_still_steps_changes_no_bit(string name, int seeds = 150)
    {
        for (var seed = 0; seed < seeds; seed++)
        {
            var random = new Random(seed);
            var (steps, discard, model) = (random.Next(200, 400), random.Next(100), SettlingAt(random.Next(seed % 2 == 0 ? 20 : 400)));
            var request = name == "trend" ? new RecordingRequest(TrendRecording.Instance) : model.Request(name);
            foreach (var option in request.Recording.Options.Where(option => option.Name is "every" or "segments" or "max_lag" or "average"))
            {
                var value = option.Name switch { "average" => random.Next(2), "max_lag" => random.Next(60), _ => random.Next(1, 9) };
                request = request with { Options = request.Options.With(option.Name, value) };
            }
            if (request.Recording.TakesChosenSteps) request = request with { At = [.. Enumerable.Range(0, steps + 1).Where(_ => random.Next(70) == 0)] };
            var run = model.RunOf(request, steps, discard);

            var (skipped, plain) = (BatchExecution.Complete([run])[0], BatchExecution.CompletePlain(run));

            Assert.Equal(plain.Summary, skipped.Summary);
            Assert.Equal(plain.Recordings, skipped.Recordings);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2_500_000)]
    public void Millions_of_still_steps_give_the_same_means_but_for_rounding(int discard)
    {
        var model = SettlingAt(40);
        var run = model.RunOf(model.Request("series", null, ("every", 1_000_000)), 3_000_000, discard);

        var (skipped, plain) = (BatchExecution.Complete([run])[0], BatchExecution.CompletePlain(run));

        Assert.All(plain.Summary.Zip(skipped.Summary), cell => Assert.Equal(cell.First, cell.Second, 1e-9 * Math.Abs(double.IsNaN(cell.First) ? 0 : cell.First)));
    }

    [Theory]
    [InlineData("windows", "every", 1)]
    [InlineData("spectrum", "segments", 1_000_000)]
    [InlineData("series", "every", 1_000_000)]
    public void The_longest_run_reads_a_still_lattice_a_few_times(string name, string option, int value)
    {
        var reads = 0;
        var model = new ScriptedModel { SettlesAt = 3, Density = (step, _) => step < 3 ? 1 : 0, Count = (_, _, _) => 0 * reads++ };

        var result = BatchExecution.Complete([model.RunOf(model.Request(name, null, (option, value)), 1_000_000_000)])[0];

        Assert.InRange(reads, 0, 100);
        Assert.Equal(2e-9, result.Summary[RunSummary.IndexOf(model, "a_mean")], 1e-18);
        Assert.Equal(3, result.Summary[RunSummary.IndexOf(model, "a_extinct_at")]);
    }

    [Fact]
    public void A_repeated_sum_equals_the_loop()
    {
        for (var seed = 0; seed < 3000; seed++)
        {
            var random = new Random(seed);
            double Number() => Math.ScaleB(random.NextInt64(-1L << 52, 1L << 52) >> random.Next(52), random.Next(-70, -45));
            var (start, term, times) = (Number(), Number(), random.Next(5000));

            Assert.Equal(Enumerable.Repeat(term, times).Aggregate(start, (sum, next) => sum + next), RepeatedSum.Of(start, term, times));
        }
    }
}
