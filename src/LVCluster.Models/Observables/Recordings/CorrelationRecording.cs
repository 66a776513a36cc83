namespace LVCluster.Models;

internal sealed class CorrelationRecording : Recording
{
    private static readonly IntegerParameter MaxDistance =
        new("max_distance", 128, "Greatest distance recorded, if half the lattice is more") { Min = 1, Unit = "sites" };
    private static readonly FlagParameter Average = new("average", false, "Store only the mean over the chosen steps after discard");
    private static readonly IntegerParameter FitFrom =
        new("fit_from", 1, "First distance of the fit that gives the length") { Unit = "sites" };
    private static readonly IntegerParameter FitTo =
        new("fit_to", 0, "Last distance of that fit; 0 ends it where the correlation fades") { Unit = "sites" };

    public override string Name => "correlation";

    internal override string Summary => "Equal-time spatial correlations of every pair of species and holes, with correlation lengths";

    internal override IReadOnlyList<Parameter> Options { get; } = [RecordedSteps.Every, Average, MaxDistance, FitFrom, FitTo];

    internal override bool TakesChosenSteps => true;

    internal override IReadOnlyList<Column> Keys(Model model) =>
    [
        RecordedColumns.Step,
        Column.Label("species", "A species, or hole for empty sites", [.. model.Species, "hole"]),
        Column.Label("other", "The other of the pair; each pair comes once", [.. model.Species, "hole"]),
        Column.Integer("distance", "Separation along an axis", "sites"),
    ];

    internal override IReadOnlyList<Column> Values(Model model) =>
    [
        Column.Real("correlation", "Mean product of the two counts at this distance, less the product of their means", "density²"),
        Column.Real("length",
            "Decay length of an exponential fitted to this pair's correlation; null if it does not decay over three distances or more", "sites"),
    ];

    internal override Chart Chart(Model model) => new(ChartKind.Lines, "distance", ["correlation"]);

    internal override bool IsAveragedInTime(RecordingRequest request) => request.Options[Average];

    internal override long Rows(Run run, RecordingRequest request) =>
        (request.Options[Average] ? 1 : new RecordedSteps(run, request).Count) * (Fields(run) * (Fields(run) + 1) / 2) * (Reach(run, request) + 1);

    internal override long WorkingBytes(Run run, RecordingRequest request) =>
        SiteCounts.Bytes(run) + 2 * FourierProducts.Bytes(SiteCounts.ShapeOf(run), Fields(run));

    internal override double Seconds(Run run, RecordingRequest request)
    {
        var (shape, reading) = (SiteCounts.ShapeOf(run), LatticeReading.Of(run));
        var shifting = ShiftedProducts.Seconds(shape, reading.SharesSites ? Fields(run) : run.Model.Species.Count, Reach(run, request) + 1);
        return new RecordedSteps(run, request).Count * (reading.Seconds + Math.Min(shifting, FourierProducts.Seconds(shape, Fields(run))));
    }

    internal override Objection? Check(Run run, RecordingRequest request)
    {
        var (from, to, every) = (request.Options[FitFrom], request.Options[FitTo], request.Options[RecordedSteps.Every]);
        if (to > 0 && to - from < DecayFit.FewestDistances - 1)
        {
            return new Objection(FitTo.Name,
                $"a fit from {from} to {to} has fewer than {DecayFit.FewestDistances} distances. Raise fit_to, or lower fit_from.");
        }
        if (to > Reach(run, request))
        {
            return new Objection(FitTo.Name,
                $"fit_to = {to} is beyond the greatest distance, {Reach(run, request)}. Lower it, or raise max_distance or size.");
        }
        if (!request.Options[Average] || (every > 0 && run.Steps / every > run.Discard / every)) return null;
        return (every == 0 && request.At.Count == 0) || request.At.Any(step => step > run.Discard && step <= run.Steps)
            ? null
            : new Objection(Average.Name, "correlation has no chosen step after discard to average. Choose later steps with at or every.");
    }

    internal override Recorder Start(Run run, RecordingRequest request) => new CorrelationRecorder(run, request);

    private static int Fields(Run run) => run.Model.Species.Count + 1;

    private static int Reach(Run run, RecordingRequest request) => Math.Min(request.Options[MaxDistance], SiteCounts.ShapeOf(run).Size / 2);

    private sealed class CorrelationRecorder(Run run, RecordingRequest request) : Recorder
    {
        private readonly RecordedSteps recordedSteps = new(run, request);
        private readonly bool averages = request.Options[Average];
        private readonly double[][] sums = [.. AxisCorrelator.Pairs(Fields(run)).Select(_ => new double[Reach(run, request) + 1])];
        private int samples;

        public override void Observe(int step, ReadOnlySpan<double> densities, RunState state)
        {
            if (!recordedSteps.Includes(step) || (averages && step <= run.Discard)) return;
            using (var counts = new SiteCounts(run, state, withHoles: true)) AxisCorrelator.Add(counts, SiteCounts.ShapeOf(run), sums);
            samples++;
            if (!averages) AddRows(step);
        }

        public override void ObserveStill(int first, int last, ReadOnlySpan<double> densities, RunState state)
        {
            if (!averages) base.ObserveStill(first, last, densities, state);
            else if (recordedSteps.CountIn(Math.Max(first, run.Discard + 1), last) is > 0 and var times) AddSamples(state, times);
        }

        public override void Finish(RunState state)
        {
            if (samples > 0) AddRows(run.Steps);
        }

        public override void Transfer(StateArchive archive)
        {
            archive.Value(ref samples);
            foreach (var sum in sums) archive.Values(sum.AsSpan());
        }

        protected override long NextDue(int step) => recordedSteps.From(step);

        private void AddSamples(RunState state, long times)
        {
            var terms = Array.ConvertAll(sums, sum => new double[sum.Length]);
            using (var counts = new SiteCounts(run, state, withHoles: true)) AxisCorrelator.Add(counts, SiteCounts.ShapeOf(run), terms);
            foreach (var (sum, term) in sums.Zip(terms))
                for (var distance = 0; distance < sum.Length; distance++) sum[distance] = RepeatedSum.Of(sum[distance], term[distance], times);
            samples += (int)times;
        }

        private void AddRows(int step)
        {
            var shape = SiteCounts.ShapeOf(run);
            var curves = AxisCorrelator.Pairs(Fields(run))
                .Zip(sums, (pair, sum) => (Pair: pair, Values: Array.ConvertAll(sum, value => value / samples))).ToList();
            var variances = curves.Where(curve => curve.Pair.First == curve.Pair.Second).Select(curve => curve.Values[0]).ToList();
            foreach (var ((first, second), values) in curves)
            {
                // The standard error that independent sites would give.
                var noise = Math.Sqrt(variances[first] * variances[second] / ((double)shape.Sites * shape.Dimensions * samples));
                var length = DecayFit.Length(values, request.Options[FitFrom], request.Options[FitTo], noise);
                for (var distance = 0; distance < values.Length; distance++) AddRow(step, first, second, distance, values[distance], length);
            }
            foreach (var sum in sums) Array.Clear(sum);
            samples = 0;
        }
    }
}
