using System.Collections.Concurrent;
using LVCluster.Models;
using LVCluster.Runner;
using LVCluster.Sweeps;
using Microsoft.Extensions.Logging;

namespace LVCluster.Cli.Tests;

public sealed class RunnerMessageTests
{
    [Fact]
    public async Task A_cell_that_no_table_can_hold_fails_its_run_alone_and_the_caller_is_told_everything()
    {
        using var lab = new Lab("""
            model = unruly, replicas = 2, steps = 4, record = [series, snapshots, correlation], series.keep = mean
            parameters.fault { from = 0, to = 19, step = 2 }
            """);
        var log = new Log();
        var home = UserPath.Target("~");
        var options = new SweepOptions { Out = $"~/{Path.GetRelativePath(home, lab.Folder.Root)}", Models = [new UnrulyModel()], Logger = log };
        var result = await SweepRunner.RunAsync(lab[Lab.SweepFile], options).WaitAsync(Wait.Limit);

        Assert.Equal((lab.Folder.Root, false, 10L, 10L), (result.Folder, result.IsComplete, result.Runs.DoneRuns, result.Runs.FailedRuns));
        Assert.Equal(10, Duck.Scalar<long>($"SELECT count(*) FROM {Duck.Parts(lab, "runs")} WHERE fault < 10"));
        Assert.True(File.Exists(lab.Folder["report.html"]));

        var failure = Assert.Single(result.Failures, failure => failure is { Parameters: "fault = 10, steps = 4", Replica: 1 });
        Assert.EndsWith("gave 2 for mood. It must give the position of one of its 2 labels, counting from 0, or NaN for no value.", failure.Error);
        Assert.Equal(result.Failures.Select(each => $"Failed: {each}"), log.Of(LogLevel.Error));
        Assert.Contains(result.Warnings, warning => warning.EndsWith("so fault ends at 18.", StringComparison.Ordinal));
        Assert.Contains(result.Warnings, warning => warning.StartsWith("A run failed", StringComparison.Ordinal));
        Assert.Equal(result.Warnings, log.Of(LogLevel.Warning));
        Assert.Contains("seed = 1, replicas = 2, steps = 4", log.Of(LogLevel.Information).First());
    }

    private sealed class Log : ILogger
    {
        private readonly ConcurrentQueue<(LogLevel Level, string Text)> entries = [];

        public IEnumerable<string> Of(LogLevel level) => entries.Where(entry => entry.Level == level).Select(entry => entry.Text);

        public IDisposable BeginScope<TState>(TState state) where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        void ILogger.Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception exception, Func<TState, Exception, string> formatter) =>
            entries.Enqueue((logLevel, formatter(state, exception)));
    }

    /// <summary>Below fault 10 it gives values that are odd but can be stored, and from there on values that cannot.</summary>
    private sealed class UnrulyModel : Model, ILatticeModel
    {
        private static readonly IntegerParameter Fault = new("fault", 0, "What is wrong");

        public override string Name => "unruly";

        public override string Summary => "Gives what it should not";

        public override IReadOnlyList<string> Species => ["a"];

        public override IReadOnlyList<Parameter> Parameters => [Fault];

        public override IReadOnlyList<Column> Measures => [Column.Label("mood", "", ["calm", "wild"]), Column.Integer("tally", ""), Column.Real("level", "")];

        public override IReadOnlyList<Recording> Recordings => StandardRecordings.OfLattices;

        public LatticeShape ShapeOf(ParameterSet point) => new(4, 2);

        public override Simulation Start(Run run) => new State(run.Point[Fault]);

        private sealed class State(int fault) : Simulation, ILatticeState
        {
            public override void Step()
            {
            }

            public override void ReadDensities(Span<double> densities) => densities[0] = fault switch { 2 => 1e300, 4 => -1, _ => 1 };

            public void ReadSites(int species, Span<int> counts) => counts.Fill(fault switch { 2 => int.MaxValue, 4 => -1, _ => 1 });

            public override void Measure(Span<double> measures)
            {
                measures[0] = fault switch { 6 => double.NaN, 10 => 2, 12 => -1, 14 => 0.5, 16 => double.PositiveInfinity, _ => 1 };
                measures[1] = fault == 18 ? 1e19 : 3;
                measures[2] = fault switch { 6 => double.NegativeInfinity, 8 => double.PositiveInfinity, _ => 1 };
            }

            public override void Transfer(StateArchive archive)
            {
            }
        }
    }
}
