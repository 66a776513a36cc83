using LVCluster.Models;

namespace LVCluster.Sweeps.Tests;

public sealed class LedgerTests
{
    private static readonly Model Seasonal = ModelCatalog.BuiltIn.Find("seasonal");

    [Fact]
    public void A_run_set_behaves_like_a_plain_set_and_its_runs_survive_being_written_as_ranges()
    {
        for (var seed = 0; seed < 200; seed++)
        {
            var (random, runs, plain) = (new Random(seed), new RunSet(), new HashSet<RunId>());
            RunId Any() => new((ulong)random.Next(3), random.Next(20));
            for (var draw = random.Next(120); draw > 0; draw--)
            {
                var (added, asked) = (Any(), Any());
                Assert.Equal(plain.Add(added), runs.Add(added));
                Assert.Equal(plain.Contains(asked), runs.Contains(asked));
            }
            Assert.Equal(plain.Count, runs.Count);
            Assert.Equal(plain.OrderBy(run => (run.Ensemble, run.Replica)), RunRanges.Decode(RunRanges.Encode(plain)));
        }
    }

    [Fact]
    public void A_run_is_done_only_when_every_table_has_it_and_enters_each_table_once()
    {
        var (ledger, run) = (new Ledger([new RunSet(), new RunSet()]), new RunId(1, 0));
        ledger.Tables[0].Add(run);
        Assert.False(ledger.IsDone(run));
        Assert.Equal(0b10, ledger.Add(run));
        Assert.True(ledger.IsDone(run));
        Assert.Equal(0, ledger.Add(run));
    }

    [Fact]
    public void A_run_id_ignores_a_parameter_added_later_and_nothing_that_defines_the_run()
    {
        var (settings, point) = (new RunSettings(Seasonal), Seasonal.DefaultPoint.With("lambda", 0.2));
        var later = new ParameterSet([new RealParameter("added", 3, ""), .. point.Declared], [3, .. point.Values]);
        var id = RunId.Of(settings, point, 0);
        Assert.Equal(id, RunId.Of(settings, later, 0));
        Assert.Equal(id, RunId.Parse(id.ToString()));

        RunId[] others =
        [
            RunId.Of(settings, later.With("added", 4), 0), RunId.Of(settings, point.With("steps", 5), 0), RunId.Of(settings, point, 1),
            RunId.Of(settings, Seasonal.DefaultPoint.With("mu", 0.2), 0), RunId.Of(settings with { Seed = 2 }, point, 0),
            RunId.Of(settings with { Discard = 1 }, point, 0), RunId.Of(settings with { Noise = Noise.Independent }, point, 0),
        ];
        Assert.Equal(others.Length + 1, others.Append(id).Distinct().Count());
    }
}
