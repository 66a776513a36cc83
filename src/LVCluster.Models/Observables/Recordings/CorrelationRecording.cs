namespace LVCluster.Models;

internal sealed class CorrelationRecording : Recording
{
    public static readonly IntegerParameter FitFrom =
        new("fit_from", 1, "First distance of the fit that gives the length") { Unit = "sites" };
    public static readonly IntegerParameter FitTo =
        new("fit_to", 0, "Last distance of that fit; 0 ends it where the correlation fades") { Unit = "sites" };

    private static readonly IntegerParameter MaxDistance =
        new("max_distance", 128, "Greatest distance recorded, if half the lattice is more") { Min = 1, Unit = "sites" };

    public override string Name => "correlation";

    internal override string Summary => "Equal-time spatial correlations of every pair of species and holes, with correlation lengths";

    internal override IReadOnlyList<Parameter> Options { get; } = [RecordedSteps.Every, RecordedSteps.Average, MaxDistance, FitFrom, FitTo];

    internal override bool TakesChosenSteps => true;

    internal override IReadOnlyList<Column> Keys(Model model) =>
    [
        RecordedColumns.Step,
        Column.Label("species", "A species, or hole for empty sites", [.. model.Species, "hole"]),
        Column.Label("other", "The other of the pair; each pair comes once", [.. model.Species, "hole"]),
        Column.Integer("distance", "Separation along a straight line of sites; on a network, the fewest links", "sites"),
    ];

    internal override IReadOnlyList<Column> Values(Model model) =>
    [
        Column.Real("correlation", "Mean product of the two counts at this distance, less the product of their means", "density²"),
        Column.Real("length",
            "Decay length of an exponential fitted to this pair's correlation; null if it does not decay over three distances or more", "sites"),
    ];

    internal override Chart Chart(Model model) => new(ChartKind.Decay, "distance", ["correlation"]);

    internal override IReadOnlyList<RunNumber> Numbers(Model model) =>
    [
        .. model.Species.Select((species, i) => new RunNumber(
            Column.Real($"{species}_correlation_length", $"Decay length of an exponential fitted to the correlation of {species} with itself", "sites"),
            "length", ("species", i), ("other", i))),
    ];

    internal override bool IsAveragedInTime(RecordingRequest request) => request.Options[RecordedSteps.Average];

    internal override long Rows(Run run, RecordingRequest request) =>
        (IsAveragedInTime(request) ? 1 : new RecordedSteps(run, request).Count) * (Fields(run) * (Fields(run) + 1) / 2) * (Reach(run, request) + 1);

    internal override long WorkingBytes(Run run, RecordingRequest request) =>
        SiteCounts.Bytes(run) + CorrelatorOf(run, request).Bytes(Fields(run));

    internal override double Seconds(Run run, RecordingRequest request)
    {
        var reading = LatticeReading.Of(run);
        return new RecordedSteps(run, request).Count * (reading.Seconds + CorrelatorOf(run, request).Seconds(Fields(run), reading.SharesSites));
    }

    internal override Objection? Check(Run run, RecordingRequest request)
    {
        var (from, to) = (request.Options[FitFrom], request.Options[FitTo]);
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
        if (CorrelatorOf(run, request) is LinkCorrelator { AffordableReach: var affordable } && affordable < Reach(run, request))
        {
            return new Objection(MaxDistance.Name, $"on a network this large, correlation would follow more than the limit of {LinkCorrelator.MostVisits:N0} "
                + $"links at each step. Use max_distance = {affordable}, or a smaller network.");
        }
        return RecordedSteps.CheckAverage(run, request);
    }

    internal override Recorder Start(Run run, RecordingRequest request) => new CorrelationRecorder(run, request);

    private static int Fields(Run run) => run.Model.Species.Count + 1;

    private static Correlator CorrelatorOf(Run run, RecordingRequest request) => Correlator.For(SiteCounts.GeometryOf(run), request.Options[MaxDistance]);

    private static int Reach(Run run, RecordingRequest request) => CorrelatorOf(run, request).Reach;

    private sealed class CorrelationRecorder(Run run, RecordingRequest request) : Recorder
    {
        private readonly RecordedSteps recordedSteps = new(run, request);
        private readonly Correlator correlator = CorrelatorOf(run, request);
        private readonly bool averages = request.Options[RecordedSteps.Average];
        private readonly double[][] sums = [.. Correlator.Pairs(Fields(run)).Select(_ => new double[Reach(run, request) + 1])];
        private int samples;

        public override void Observe(int step, ReadOnlySpan<double> densities, RunState state)
        {
            if (!recordedSteps.Includes(step) || (averages && step <= run.Discard)) return;
            using (var counts = new SiteCounts(run, correlator.Geometry, state, withHoles: true)) correlator.Add(counts, sums);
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
            using (var counts = new SiteCounts(run, correlator.Geometry, state, withHoles: true)) correlator.Add(counts, terms);
            foreach (var (sum, term) in sums.Zip(terms))
                for (var distance = 0; distance < sum.Length; distance++) sum[distance] = RepeatedSum.Of(sum[distance], term[distance], times);
            samples += (int)times;
        }

        private void AddRows(int step)
        {
            var curves = Correlator.Pairs(Fields(run))
                .Zip(sums, (pair, sum) => (Pair: pair, Values: Array.ConvertAll(sum, value => value / samples))).ToList();
            var variances = curves.Where(curve => curve.Pair.First == curve.Pair.Second).Select(curve => curve.Values[0]).ToList();
            foreach (var ((first, second), values) in curves)
            {
                // The standard error that independent sites would give.
                var noise = Math.Sqrt(variances[first] * variances[second] / (correlator.NearestPairs * samples));
                var length = DecayFit.Length(values, request.Options[FitFrom], request.Options[FitTo], noise);
                for (var distance = 0; distance < values.Length; distance++)
                    if (!double.IsNaN(values[distance])) AddRow(step, first, second, distance, values[distance], length);
            }
            foreach (var sum in sums) Array.Clear(sum);
            samples = 0;
        }
    }
}
