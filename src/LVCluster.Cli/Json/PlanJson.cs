using LVCluster.Analysis;
using LVCluster.Results;
using LVCluster.Runner;
using LVCluster.Sweeps;

namespace LVCluster.Cli;

/// <summary>Holds back what `plan` prints, to give it beside its numbers.</summary>
internal sealed class PlanJson : IDisposable
{
    private readonly TextWriter output = Console.Out;
    private readonly StringWriter text = new();

    public PlanJson() => Console.SetOut(text);

    public void Print(Sweep sweep, ResultFolder folder, Forecast forecast, SearchCost? search, int threads, long memoryBytes)
    {
        Console.SetOut(output);
        JsonOutput.Print(new
        {
            Model = sweep.Model.Name,
            Folder = folder.Root,
            Axes = GridLayout.Of(sweep.Grid, parameter => parameter.Name),
            Points = sweep.Grid.Count,
            sweep.Replicas,
            TotalRuns = sweep.Runs,
            Threads = threads,
            CoreSeconds = forecast.Seconds,
            Seconds = forecast.Seconds / threads,
            LeastSearchCoreSeconds = search?.LeastSeconds ?? 0,
            MostSearchCoreSeconds = search?.MostSeconds ?? 0,
            AnalysisSeconds = AnalysisCost.SecondsOf(sweep),
            MemoryBytes = memoryBytes,
            forecast.CheckpointBytes,
            DiskBytes = (long)DiskEstimate.Of(sweep).Sum(table => table.Bytes),
            sweep.Notes,
            SweepFile = SweepWriter.Resolved(sweep),
            Text = text.ToString().TrimEnd(),
        });
    }

    public void Dispose() => text.Dispose();
}
