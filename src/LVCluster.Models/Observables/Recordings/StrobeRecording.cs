namespace LVCluster.Models;

internal sealed class StrobeRecording : Recording
{
    public override string Name => "strobe";

    internal override string Summary => "Densities at the start of each period from discard on, and the period of the response";

    internal override IReadOnlyList<Column> Keys(Model model) => [Column.Integer("cycle", "Periods done; 0 is the start", "periods")];

    internal override IReadOnlyList<Column> Values(Model model) =>
    [
        .. RecordedColumns.Densities(model),
        Column.Integer("response_period", "Periods of the drive after which the run's densities repeat; null with fewer than 8 rows", "periods"),
    ];

    internal override Chart Chart(Model model) => new(ChartKind.Dots, "cycle", model.Species);

    internal override IReadOnlyList<RunNumber> Numbers(Model model) =>
        [new(Column.Real("response_period", "Periods of the drive after which the densities repeat", "periods"), "response_period")];

    internal override long Rows(Run run, RecordingRequest request) =>
        PeriodOf(run) is > 0 and var period ? (run.Steps - run.Discard) / period + 1 : 0;

    internal override Recorder Start(Run run, RecordingRequest request) =>
        new StrobeRecorder(PeriodOf(run), run.Discard, run.Model.Species.Count, ((IPeriodicModel)run.Model).HasEqualPeriods(run.Point));

    private static long PeriodOf(Run run) => (long)((IPeriodicModel)run.Model).PeriodOf(run.Point);

    private sealed class StrobeRecorder(long period, int discard, int species, bool hasEqualPeriods) : Recorder
    {
        private const int FewestRows = 8, LongestResponse = 16, RowsPerResponse = 4;
        private const double SquaredRoundingError = 1e-18;

        private int Width => species + 2;

        private int Rows => Cells.Count / Width;

        public override void Observe(int step, ReadOnlySpan<double> densities, RunState state)
        {
            if (period > 0 && step % period == 0 && step >= discard) AddRow([step / period, .. densities, double.NaN]);
        }

        public override void Finish(RunState state)
        {
            // Periods that differ would pass for period doubling.
            if (Rows < FewestRows || !hasEqualPeriods) return;

            // Noise keeps every mismatch above zero, so a longer period counts only if it at least halves the r.m.s. mismatch.
            var mismatches = Enumerable.Range(1, Math.Min(LongestResponse, Rows / RowsPerResponse)).Select(Mismatch).ToList();
            var densities = Cells.Where((_, cell) => cell % Width > 0 && cell % Width <= species);
            var enough = 4 * mismatches.Min() + SquaredRoundingError * densities.Average(density => density * density);
            var response = 1 + mismatches.FindIndex(mismatch => mismatch <= enough);
            for (var cell = Width - 1; cell < Cells.Count; cell += Width) Cells[cell] = response;
        }

        protected override long NextDue(int step) => period > 0 ? RecordedSteps.MultipleFrom(Math.Max(step, discard), period) : long.MaxValue;

        /// <summary>The mean squared distance between rows that are <paramref name="lag"/> periods apart.</summary>
        private double Mismatch(int lag)
        {
            double sum = 0;
            for (var row = lag; row < Rows; row++)
            {
                for (var column = 1; column <= species; column++)
                {
                    var difference = Cells[row * Width + column] - Cells[(row - lag) * Width + column];
                    sum += difference * difference;
                }
            }
            return sum / (Rows - lag);
        }
    }
}
