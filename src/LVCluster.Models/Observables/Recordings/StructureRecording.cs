namespace LVCluster.Models;

internal sealed class StructureRecording : Recording
{
    private const int DefaultStretches = 63;

    public override string Name => "structure";

    internal override string Summary => "Each species' structure factor at chosen steps, or else at 64 after discard, with its second-moment length";

    internal override IReadOnlyList<Parameter> Options { get; } = [RecordedSteps.Every, RecordedSteps.Average];

    internal override bool TakesChosenSteps => true;

    internal override IReadOnlyList<Column> Keys(Model model) =>
    [
        RecordedColumns.Step,
        RecordedColumns.Species(model),
        Column.Real("wavenumber", "Mean length of the wave vectors in a shell: 2π over the wavelength", "per site"),
    ];

    internal override IReadOnlyList<Column> Values(Model model) =>
    [
        Column.Real("structure_factor", "Squared Fourier transform of the counts less their mean, over the number of sites", "density²"),
        Column.Real("second_moment_length",
            "The run's length, from the mean structure factor of the chosen steps after discard; null unless that levels off at a maximum towards 0", "sites"),
        Column.Real("length_at_step", "The same from this step alone, for a pattern that coarsens; null with average", "sites"),
    ];

    internal override Chart Chart(Model model) => new(ChartKind.Structure, "wavenumber", ["structure_factor"], LogX: true, LogY: true);

    internal override IReadOnlyList<RunNumber> Numbers(Model model) =>
    [
        .. model.Species.Select((species, i) => new RunNumber(
            Column.Real($"{species}_second_moment_length", $"Correlation length of {species}, from its structure factor", "sites"),
            "second_moment_length", ("species", i))),
    ];

    internal override bool IsAveragedInTime(RecordingRequest request) => request.Options[RecordedSteps.Average];

    internal override long Rows(Run run, RecordingRequest request) =>
        (IsAveragedInTime(request) ? 1 : StepsOf(run, request).Count) * run.Model.Species.Count * StructureFactor.MostShells(LatticeOf(run));

    internal override long WorkingBytes(Run run, RecordingRequest request) => SiteCounts.Bytes(run) + StructureFactor.Bytes(LatticeOf(run));

    internal override double Seconds(Run run, RecordingRequest request)
    {
        const double PerFit = 1e-4;
        var perSpecies = StructureFactor.Seconds(LatticeOf(run)) + (IsAveragedInTime(request) ? 0 : PerFit);
        return StepsOf(run, request).Count * (LatticeReading.Of(run).Seconds + run.Model.Species.Count * perSpecies);
    }

    internal override Objection? Check(Run run, RecordingRequest request) => SiteCounts.GeometryOf(run) is LatticeGeometry
        ? RecordedSteps.CheckAverage(run, request)
        : new(Name, "a network has no wave vectors, and so no structure factor. Record correlation instead, which goes by the links between nodes.");

    internal override Recorder Start(Run run, RecordingRequest request) =>
        new StructureRecorder(run, StepsOf(run, request), new StructureFactor(LatticeOf(run)), IsAveragedInTime(request));

    private static LatticeGeometry LatticeOf(Run run) => (LatticeGeometry)SiteCounts.GeometryOf(run);

    private static RecordedSteps StepsOf(Run run, RecordingRequest request) => RecordedSteps.OrEvenly(run, request, run.Discard + 1, DefaultStretches);

    private sealed class StructureRecorder(Run run, RecordedSteps steps, StructureFactor structure, bool averages)
        : ChosenStepRecorder<(double[] Means, double Length)>(run, steps)
    {
        private const int Width = 6, SpeciesCell = 1, RunLengthCell = 4;

        private readonly int[] shellsInOrder = [.. Enumerable.Range(0, structure.Wavenumbers.Count).OrderBy(shell => structure.Wavenumbers[shell])];
        private readonly double[][] sums = [.. run.Model.Species.Select(_ => new double[structure.Wavenumbers.Count + structure.Bands.Count])];
        private int samples;

        public override void ObserveStill(int first, int last, ReadOnlySpan<double> densities, RunState state)
        {
            // With no rows to write, a still lattice may have a billion steps to add.
            var from = averages ? Math.Max(first, Run.Discard + 1) : first;
            if (!averages || from >= last)
            {
                base.ObserveStill(from, last, densities, state);
            }
            else if (Steps.CountIn(from, last) is > 0 and var times)
            {
                using var counts = new SiteCounts(Run, Geometry, state);
                AddSamples([.. Enumerable.Range(0, counts.Fields).Select(species => Read(counts[species]))], times);
            }
        }

        public override void Finish(RunState state)
        {
            if (samples == 0) return;
            var means = Array.ConvertAll(sums, ofSpecies => Array.ConvertAll(ofSpecies, sum => sum / samples));
            if (averages) AddRows(Run.Steps, [.. means.Select(ofSpecies => (ofSpecies, double.NaN))]);
            var lengths = Array.ConvertAll(means, LengthOf);
            for (var row = 0; row < Cells.Count; row += Width) Cells[row + RunLengthCell] = lengths[(int)Cells[row + SpeciesCell]];
        }

        public override void Transfer(StateArchive archive)
        {
            archive.Value(ref samples);
            foreach (var ofSpecies in sums) archive.Values(ofSpecies.AsSpan());
        }

        protected override (double[] Means, double Length) Read(SiteField counts)
        {
            var means = structure.Of(counts);
            return (means, averages ? double.NaN : LengthOf(means));
        }

        protected override void Add(int step, (double[] Means, double Length)[] readings)
        {
            if (step > Run.Discard) AddSamples(readings, 1);
            if (!averages) AddRows(step, readings);
        }

        private double LengthOf(double[] means) => SecondMoment.Length(structure.Bands, means[shellsInOrder.Length..]);

        private void AddSamples((double[] Means, double Length)[] readings, long times)
        {
            foreach (var (sum, (means, _)) in sums.Zip(readings))
                for (var bin = 0; bin < sum.Length; bin++) sum[bin] = RepeatedSum.Of(sum[bin], means[bin], times);
            samples += (int)times;
        }

        private void AddRows(int step, (double[] Means, double Length)[] readings)
        {
            foreach (var (species, (means, length)) in readings.Index())
                foreach (var shell in shellsInOrder) AddRow(step, species, structure.Wavenumbers[shell], means[shell], double.NaN, length);
        }
    }
}
