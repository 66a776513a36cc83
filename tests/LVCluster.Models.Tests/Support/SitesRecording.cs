namespace LVCluster.Models.Tests;

/// <summary>Every site after every step, so that engines are compared on more than their totals.</summary>
internal sealed class SitesRecording : Recording
{
    public override string Name => "sites";

    internal override string Summary => Name;

    internal override IReadOnlyList<Column> Keys(Model model) => [];

    internal override IReadOnlyList<Column> Values(Model model) => [Column.Integer("count", "Individuals on a site")];

    internal override Chart Chart(Model model) => throw new NotSupportedException();

    internal override long Rows(Run run, RecordingRequest request) => run.Model.Species.Count * (run.Steps + 1L) * SitesOf(run);

    internal override Recorder Start(Run run, RecordingRequest request) => new SitesRecorder(run);

    private static int SitesOf(Run run) => run.Model.GeometryOf(run.Point).Cells;

    private sealed class SitesRecorder(Run run) : Recorder
    {
        public override void Observe(int step, ReadOnlySpan<double> densities, RunState state)
        {
            using var counts = new SiteCounts(run, state);
            for (var species = 0; species < densities.Length; species++)
                for (var site = 0; site < counts[species].Sites; site++) Cells.Add(counts[species][site]);
        }
    }
}
