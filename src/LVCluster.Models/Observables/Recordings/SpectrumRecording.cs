namespace LVCluster.Models;

internal sealed class SpectrumRecording : Recording
{
    /// <summary>Of one segment. The transform of a length that is no power of two takes about 200 bytes a sample.</summary>
    private const int MostSamples = 1 << 24;

    private static readonly IntegerParameter Every = new("every", 1, "Steps between samples") { Min = 1, Unit = "steps" };
    private static readonly IntegerParameter Segments =
        new("segments", 1, "Equal stretches of the run whose power is averaged: smoother, but coarser in frequency") { Min = 1 };

    public override string Name => "spectrum";

    internal override string Summary => "Fourier amplitudes of the densities after discard, with the frequency and width of the highest peak";

    internal override string Revision => "2";

    internal override IReadOnlyList<Parameter> Options { get; } = [Every, Segments];

    internal override IReadOnlyList<Column> Keys(Model model) =>
        [Column.Real("frequency", "Cycles per step; the period is its inverse", "per step")];

    internal override IReadOnlyList<Column> Values(Model model) =>
    [
        .. model.Species.SelectMany(species => new[]
        {
            Column.Real($"{species}_amplitude", $"Amplitude of this frequency in the density of {species}; the mean at frequency 0", "density"),
            Column.Real($"{species}_peak_frequency",
                "The run's frequency above 0 with the greatest amplitude; null unless it stands above the lower frequencies by more than chance", "per step"),
            Column.Real($"{species}_peak_width",
                "Full width of that peak at half its amplitude; null if it does not fall so far on both sides", "per step"),
        }),
    ];

    internal override Chart Chart(Model model) =>
        new(ChartKind.Lines, "frequency", [.. model.Species.Select(species => $"{species}_amplitude")], LogX: true, LogY: true);

    internal override IReadOnlyList<RunNumber> Numbers(Model model) =>
    [
        .. model.Species.SelectMany(species => new[]
        {
            Column.Real($"{species}_peak_frequency", $"Frequency of the highest peak in the spectrum of {species}", "per step"),
            Column.Real($"{species}_peak_width", $"Full width at half height of the highest peak in the spectrum of {species}", "per step"),
        }).Select(column => new RunNumber(column, column.Name)),
    ];

    internal override long Rows(Run run, RecordingRequest request) => SegmentLength(run, request) / 2 + 1;

    internal override long WorkingBytes(Run run, RecordingRequest request) =>
        SegmentLength(run, request) * (256 + 3L * sizeof(double) * run.Model.Species.Count);

    internal override Objection? Check(Run run, RecordingRequest request) => SegmentLength(run, request) switch
    {
        0 => new Objection(request.Options[Segments] > 1 ? Segments.Name : Every.Name,
            $"spectrum has too few samples in the {run.Steps - run.Discard} steps after discard. Use more steps, or a smaller every or segments."),
        > MostSamples => new Objection(Every.Name,
            $"spectrum would transform more samples at once than the limit of {MostSamples:N0}. Raise every or segments."),
        _ => null,
    };

    internal override Recorder Start(Run run, RecordingRequest request) =>
        new SpectrumRecorder(run, request.Options[Every], request.Options[Segments], SegmentLength(run, request));

    private static int SegmentLength(Run run, RecordingRequest request) =>
        (run.Steps - run.Discard) / request.Options[Every] / request.Options[Segments];

    private sealed class SpectrumRecorder(Run run, int every, int segments, int length) : Recorder
    {
        private readonly List<double>[] samples = [.. run.Model.Species.Select(_ => new List<double>())];
        private readonly double[][] power = [.. run.Model.Species.Select(_ => new double[length / 2 + 1])];

        public override void Observe(int step, ReadOnlySpan<double> densities, RunState state)
        {
            // Counted back from the last step, so that what does not fill a segment is lost at the start.
            var remaining = run.Steps - step;
            if (remaining % every != 0 || remaining / every >= segments * length) return;
            for (var species = 0; species < samples.Length; species++)
            {
                samples[species].Add(densities[species]);
                if (samples[species].Count < length) continue;
                Spectra.AddPower(samples[species], power[species]);
                samples[species].Clear();
            }
        }

        public override void ObserveStill(int first, int last, ReadOnlySpan<double> densities, RunState state)
        {
            var (step, duration) = (NextDue(first), (long)length * every);
            for (; step <= last && samples[0].Count > 0; step += every) Observe((int)step, densities, state);

            // A whole segment of a constant has power only at frequency 0.
            var whole = Math.Max(0, last + every - step) / duration;
            for (var species = 0; species < power.Length; species++)
                power[species][0] = RepeatedSum.Of(power[species][0], densities[species] * densities[species], whole);
            for (step += whole * duration; step <= last; step += every) Observe((int)step, densities, state);
        }

        public override void Finish(RunState state)
        {
            var amplitudes = Array.ConvertAll(power, sums => Array.ConvertAll(sums, sum => Math.Sqrt(sum / segments)));
            var peaks = Array.ConvertAll(amplitudes, spectrum => SpectralPeak.Of(spectrum, run.Model.IsDeterministic ? null : segments));
            var duration = (double)length * every;
            for (var bin = 0; bin <= length / 2; bin++)
            {
                Cells.Add(bin / duration);
                for (var species = 0; species < peaks.Length; species++)
                    Cells.AddRange(amplitudes[species][bin], peaks[species].Bin / duration, peaks[species].Width / duration);
            }
        }

        public override void Transfer(StateArchive archive)
        {
            foreach (var list in samples) archive.List(list);
            foreach (var sums in power) archive.Values(sums.AsSpan());
        }

        protected override long NextDue(int step) => run.Steps - Math.Min((run.Steps - step) / every, segments * length - 1) * every;
    }
}
