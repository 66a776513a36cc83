namespace LVCluster.Models;

/// <summary>The variability in time of densities seen through windows of growing size, as in Jansen and de Roos (2000), figure 11.1.</summary>
internal sealed class WindowsRecording : Recording
{
    private static readonly IntegerParameter Every = new("every", 1, "Steps between samples") { Min = 1, Unit = "steps" };

    public override string Name => "windows";

    internal override string Summary =>
        "Coefficient of variation in time after discard, against the size of the window through which a density is seen";

    internal override IReadOnlyList<Parameter> Options { get; } = [Every];

    internal override IReadOnlyList<Column> Keys(Model model) =>
        [Column.Integer("window", "Side of the window: 1, 2, 4 and so on, then the whole lattice", "sites")];

    internal override IReadOnlyList<Column> Values(Model model) =>
    [
        .. model.Species.Select(species =>
            Column.Real($"{species}_cv", $"Standard deviation in time of {species} in a window, over its mean; null if there is none")),
    ];

    internal override Chart Chart(Model model) =>
        new(ChartKind.Lines, "window", [.. Values(model).Select(column => column.Name)], LogX: true, LogY: true);

    internal override long Rows(Run run, RecordingRequest request) =>
        SiteCounts.GeometryOf(run) is LatticeGeometry lattice ? WindowSums.SidesOf(lattice).Count : 0;

    internal override long WorkingBytes(Run run, RecordingRequest request) =>
        SiteCounts.Bytes(run) + 2L * sizeof(long) * (SiteCounts.GeometryOf(run).Cells + 1) * run.Model.Species.Count;

    internal override double Seconds(Run run, RecordingRequest request)
    {
        // From about size 512 on, the sums of a batch outgrow the caches.
        var sites = SiteCounts.GeometryOf(run).Cells;
        var summing = 0.42e-9 * sites * run.Model.Species.Count * Math.Clamp(Math.Sqrt(sites) / 400, 1, 3);
        return (run.Steps - run.Discard) / request.Options[Every] * (LatticeReading.Of(run).Seconds + summing);
    }

    internal override Objection? Check(Run run, RecordingRequest request) => SiteCounts.GeometryOf(run) is LatticeGeometry
        ? null
        : new(Name, "a network cannot be tiled with windows. Take windows out of record; correlation goes by the links between nodes.");

    internal override Recorder Start(Run run, RecordingRequest request) =>
        new WindowsRecorder(run, (LatticeGeometry)SiteCounts.GeometryOf(run), request.Options[Every]);

    private sealed class WindowsRecorder(Run run, LatticeGeometry lattice, int every) : Recorder
    {
        private readonly WindowSums[] sums = [.. run.Model.Species.Select(_ => new WindowSums(lattice))];
        private long samples;

        public override void Observe(int step, ReadOnlySpan<double> densities, RunState state)
        {
            if (step > run.Discard && (run.Steps - step) % every == 0) AddSamples(state, 1);
        }

        public override void ObserveStill(int first, int last, ReadOnlySpan<double> densities, RunState state)
        {
            var times = (run.Steps - Math.Max(first, run.Discard + 1)) / every - (run.Steps - last - 1) / every;
            if (times > 0) AddSamples(state, times);
        }

        public override void Finish(RunState state)
        {
            var variations = Array.ConvertAll(sums, ofSpecies => ofSpecies.Variations(samples));
            foreach (var (level, side) in sums[0].Sides.Index()) AddRow([side, .. variations.Select(bySide => bySide[level])]);
        }

        public override void Transfer(StateArchive archive)
        {
            archive.Value(ref samples);
            foreach (var ofSpecies in sums) ofSpecies.Transfer(archive);
        }

        private void AddSamples(RunState state, int times)
        {
            samples += times;
            using var counts = new SiteCounts(run, lattice, state);
            for (var species = 0; species < sums.Length; species++) sums[species].Add(counts[species], times);
        }
    }
}
