namespace LVCluster.Models;

internal sealed class SnapshotsRecording : Recording
{
    public override string Name => "snapshots";

    internal override string Summary => "The lattice at chosen steps, a row for each site";

    internal override IReadOnlyList<Parameter> Options { get; } = [RecordedSteps.Every];

    internal override bool TakesChosenSteps => true;

    internal override IReadOnlyList<Column> Keys(Model model) =>
    [
        RecordedColumns.Step,
        Column.Integer("x", "Position from 0; on a network, the node's place in the list of nodes", "sites"),
        .. LatticeLayers.Axes.Skip(1).Select(axis => Column.Integer(axis, "Position from 0; always 0 if the lattice lacks this axis", "sites")),
    ];

    internal override IReadOnlyList<Column> Values(Model model) =>
    [
        .. model.Species.Select(species => Column.Integer(species, $"Number of {species} on the site", "individuals")),
        .. SiteTrait.Of(model).Select(trait => trait.Column),
    ];

    internal override Chart Chart(Model model) => new(ChartKind.Lattice, "x", model.Species);

    internal override long Rows(Run run, RecordingRequest request) => new RecordedSteps(run, request).Count * SiteCounts.GeometryOf(run).Sites;

    internal override long WorkingBytes(Run run, RecordingRequest request) =>
        SiteCounts.Bytes(run) + (long)sizeof(double) * SiteTrait.Of(run.Model).Count * SiteCounts.GeometryOf(run).Cells;

    internal override Recorder Start(Run run, RecordingRequest request) => new SnapshotRecorder(run, new RecordedSteps(run, request));

    private sealed class SnapshotRecorder(Run run, RecordedSteps recordedSteps) : Recorder
    {
        private readonly IReadOnlyList<SiteTrait> traits = SiteTrait.Of(run.Model);

        public override void Observe(int step, ReadOnlySpan<double> densities, RunState state)
        {
            if (!recordedSteps.Includes(step)) return;
            var geometry = SiteCounts.GeometryOf(run);
            using var counts = new SiteCounts(run, geometry, state);
            int[] sides = [.. (geometry as LatticeGeometry)?.Sides ?? [geometry.Cells], 1, 1, 1];
            var axes = LatticeLayers.Axes.Count;
            double[][] sums = [.. traits.Select(trait => trait.SumsIn((IWrittenTraitState)state, geometry.Cells))];
            Cells.EnsureCapacity(Cells.Count + geometry.Sites * (1 + axes + counts.Fields + sums.Length));
            for (var site = 0; site < geometry.Cells; site++)
            {
                if (!geometry.IsSite(site)) continue;
                Cells.Add(step);
                for (int axis = 0, rest = site; axis < axes; rest /= sides[axis], axis++) Cells.Add(rest % sides[axis]);
                for (var species = 0; species < counts.Fields; species++) Cells.Add(counts[species][site]);
                for (var i = 0; i < sums.Length; i++) Cells.Add(counts[traits[i].Species][site] is > 0 and var count ? sums[i][site] / count : double.NaN);
            }
        }

        protected override long NextDue(int step) => recordedSteps.From(step);
    }
}
