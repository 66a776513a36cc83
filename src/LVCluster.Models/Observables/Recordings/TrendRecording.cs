namespace LVCluster.Models;

/// <summary>
/// Mean densities over equal stretches of a run, for a threshold by persistence. That threshold turns it on for any model,
/// so no model lists it, and it is no word of a sweep file.
/// </summary>
internal sealed class TrendRecording : Recording
{
    /// <summary>The late stretches are read in this many equal groups.</summary>
    public const int LateGroups = 3;

    private const int MostStretches = 32;

    /// <summary>The share of a run that is never read, since it remembers the start.</summary>
    private const double EarlyShare = 0.25;

    private TrendRecording()
    {
    }

    public static TrendRecording Instance { get; } = new();

    public override string Name => "trend";

    internal override string Summary => "Mean densities over equal stretches of the run, for a threshold by persistence";

    /// <summary>How many of the last stretches are read: whole groups, after `discard` and the early part of the run.</summary>
    public static int LateStretches(int steps, int discard, double stretchLength) =>
        (int)((steps - Math.Max(discard, EarlyShare * steps)) / stretchLength) / LateGroups * LateGroups;

    /// <summary>In steps. With seasons it is a whole number of periods, so that a mean does not depend on the phase.</summary>
    private static double StretchLength(Run run)
    {
        var unit = Math.Max(1, CycleOf(run));
        return unit * Math.Max(1, Math.Floor(run.Steps / unit / MostStretches));
    }

    internal override IReadOnlyList<Column> Keys(Model model) => [Column.Integer("step", "The last step of the stretch", "steps")];

    internal override IReadOnlyList<Column> Values(Model model) =>
        [.. model.Species.Select(species => Column.Real(species, $"Mean density of {species} over the stretch", "density"))];

    internal override Chart Chart(Model model) => new(ChartKind.Lines, "step", model.Species, LogY: true);

    internal override long Rows(Run run, RecordingRequest request) => StretchCount(run);

    internal override Objection? Check(Run run, RecordingRequest request)
    {
        if (LateStretches(run.Steps, run.Discard, StretchLength(run)) > 0) return null;
        var needed = Parameter.FormatNumber(Math.Ceiling(LateGroups * StretchLength(run)));
        var periods = CycleOf(run) > 1 ? " (whole periods of the seasons)" : "";
        return new(Model.Steps.Name, $"a threshold by persistence needs {needed} steps{periods} after both discard and the first quarter of the run, "
            + $"and steps = {run.Steps} with discard = {run.Discard} leaves fewer. Use more steps, or a smaller discard.");
    }

    internal override Recorder Start(Run run, RecordingRequest request)
    {
        var (length, count) = (StretchLength(run), StretchCount(run));
        // Counted back from the end, so that the last stretch ends with the run.
        int[] borders = [.. Enumerable.Range(0, count + 1).Select(border => run.Steps - (int)Math.Round((count - border) * length))];
        return new TrendRecorder(borders, run.Model.Species.Count);
    }

    private static int StretchCount(Run run) => (int)(run.Steps / StretchLength(run));

    /// <summary>A written rule may have random seasons, which have no phase to keep to.</summary>
    private static double CycleOf(Run run) =>
        run.Model is IPeriodicModel rule && run.Model.Definition is not null ? rule.PeriodOf(run.Point) : run.Model.SeasonCycle(run.Point);

    private sealed class TrendRecorder(int[] borders, int species) : Recorder
    {
        private readonly double[] sums = new double[species];

        private int Stretch => Cells.Count / (1 + sums.Length);

        public override void Observe(int step, ReadOnlySpan<double> densities, RunState state)
        {
            if (step <= borders[0]) return;
            for (var i = 0; i < sums.Length; i++) sums[i] += densities[i];

            if (step < borders[Stretch + 1]) return;
            var length = step - borders[Stretch];
            AddRow([step, .. sums.Select(sum => sum / length)]);
            Array.Clear(sums);
        }

        public override void ObserveStill(int first, int last, ReadOnlySpan<double> densities, RunState state)
        {
            for (var step = Math.Max(first, borders[0] + 1); step <= last;)
            {
                var end = Math.Min(last, borders[Stretch + 1]);
                for (var i = 0; i < sums.Length; i++) sums[i] = RepeatedSum.Of(sums[i], densities[i], end - step);
                Observe(end, densities, state);
                step = end + 1;
            }
        }

        public override void Transfer(StateArchive archive) => archive.Values(sums.AsSpan());
    }
}
