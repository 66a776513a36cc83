using LVCluster.Runner;
using LVCluster.Sweeps;
using LVCluster.TestModels;

namespace LVCluster.Cli.Tests;

public sealed class LibraryTests
{
    [Fact]
    public async Task A_sweep_run_from_CSharp_reports_progress_stops_when_cancelled_and_resumes()
    {
        using var lab = new Lab(TestCluster.ManyShortRuns);
        SweepOptions With(int threads) => new() { Out = lab.Folder.Root, Threads = threads, Models = [new PacedModel()] };
        using var stop = new CancellationTokenSource();

        var stopped = await SweepRunner.RunAsync(lab[Lab.SweepFile], With(1), new Canceller(stop), stop.Token).WaitAsync(Wait.Limit);
        Assert.False(stopped.IsComplete);
        Assert.InRange(stopped.Runs.DoneRuns, 1, 79);

        var resumed = await SweepRunner.RunAsync(lab[Lab.SweepFile], With(16)).WaitAsync(Wait.Limit);
        Assert.Equal((true, 80), (resumed.IsComplete, resumed.Runs.DoneRuns));
        lab.AssertEqualsUnbroken("series");
        await Assert.ThrowsAsync<BadInputException>(() => SweepRunner.RunAsync(lab["missing.conf"]));
    }

    private sealed class Canceller(CancellationTokenSource stop) : IProgress<SweepProgress>
    {
        public void Report(SweepProgress value)
        {
            if (value.DoneRuns > 0) stop.Cancel();
        }
    }
}
