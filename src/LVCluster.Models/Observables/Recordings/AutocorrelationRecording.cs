namespace LVCluster.Models;

/// <summary>
/// Swailem and Täuber (2023) describe their autocorrelation as taken at fixed sites, and print it as a covariance of
/// whole-lattice densities over the ensemble. The first is a column here; the second follows from the other three.
/// </summary>
internal sealed class AutocorrelationRecording : Recording
{
    private static readonly IntegerParameter MaxLag =
        new("max_lag", 100, "Steps for which each origin is followed, if the run lasts") { Unit = "steps" };
    private static readonly IntegerParameter Every = new("every", 1, "Steps between lags") { Min = 1, Unit = "steps" };

    public override string Name => "autocorrelation";

    internal override string Summary => "Correlations in time with the lattice at a chosen step, by default the step discard";

    internal override IReadOnlyList<Parameter> Options { get; } = [MaxLag, Every];

    internal override bool TakesChosenSteps => true;

    internal override IReadOnlyList<Column> Keys(Model model) =>
    [
        Column.Integer("origin", "The chosen step", "steps"),
        Column.Integer("lag", "Steps since the origin", "steps"),
        Column.Label("species", "The species counted after the lag", model.Species),
        Column.Label("other", "The species counted at the origin", model.Species),
    ];

    internal override IReadOnlyList<Column> Values(Model model) =>
    [
        Column.Real("correlation", "Mean over sites of the product of the two counts on one site, less density_product", "density²"),
        Column.Real("density", "Density of species after the lag", "density"),
        Column.Real("origin_density", "Density of other at the origin", "density"),
        Column.Real("density_product", "density × origin_density, whose mean over replicas gives their covariance", "density²"),
    ];

    internal override Chart Chart(Model model) => new(ChartKind.Lines, "lag", ["correlation"]);

    internal override long Rows(Run run, RecordingRequest request) =>
        Origins(run, request).Count * (LongestLag(run, request) / request.Options[Every] + 1L) * run.Model.Species.Count * run.Model.Species.Count;

    internal override long WorkingBytes(Run run, RecordingRequest request)
    {
        var (origins, lag, mostOpen) = (Origins(run, request), LongestLag(run, request), 0);
        for (int newest = 0, oldest = 0; newest < origins.Count; newest++)
        {
            while (origins[newest] - origins[oldest] > lag) oldest++;
            mostOpen = Math.Max(mostOpen, newest - oldest + 1);
        }
        return SiteCounts.Bytes(run) + (long)mostOpen * sizeof(int) * SiteCounts.GeometryOf(run).Cells * run.Model.Species.Count;
    }

    internal override double Seconds(Run run, RecordingRequest request)
    {
        const double SecondsPerProduct = 4e-11;
        var (rows, species) = (Rows(run, request), run.Model.Species.Count);
        return Math.Min(run.Steps, rows / (species * species)) * LatticeReading.Of(run).Seconds + SecondsPerProduct * rows * SiteCounts.GeometryOf(run).Cells;
    }

    internal override Recorder Start(Run run, RecordingRequest request) =>
        new AutocorrelationRecorder(run, Origins(run, request), request.Options[MaxLag], request.Options[Every]);

    private static IReadOnlyList<int> Origins(Run run, RecordingRequest request) => request.At.Count > 0 ? request.At : [run.Discard];

    private static int LongestLag(Run run, RecordingRequest request) =>
        Math.Clamp(run.Steps - Origins(run, request)[0], 0, request.Options[MaxLag]);

    private sealed class AutocorrelationRecorder(Run run, IReadOnlyList<int> origins, int maxLag, int every) : Recorder
    {
        /// <summary>The counts of each species at the origins that are still followed, which are those from <see cref="closed"/> on.</summary>
        private readonly List<SiteField[]> open = [];
        private readonly Geometry geometry = SiteCounts.GeometryOf(run);
        private int closed;

        public override void Observe(int step, ReadOnlySpan<double> densities, RunState state)
        {
            var opens = closed + open.Count < origins.Count && origins[closed + open.Count] == step;
            if (opens || (open.Count > 0 && Due(step).Any()))
            {
                using var counts = new SiteCounts(run, geometry, state);
                if (opens) open.Add([.. Enumerable.Range(0, counts.Fields).Select(species => counts[species].Keep())]);
                foreach (var index in Due(step)) AddRows(origins[closed + index], step, open[index], counts);
            }
            if (open.Count == 0 || step - origins[closed] < maxLag) return;
            open.RemoveAt(0);
            closed++;
        }

        public override void Transfer(StateArchive archive)
        {
            var count = open.Count;
            archive.Value(ref count);
            archive.Value(ref closed);
            if (archive.IsRestoring)
            {
                while (open.Count < count) open.Add([.. run.Model.Species.Select(_ => SiteField.Restore(archive, geometry.Cells))]);
            }
            else
            {
                foreach (var counts in open.SelectMany(lattice => lattice)) counts.Save(archive);
            }
        }

        protected override long NextDue(int step) => origins.Skip(closed).Take(open.Count)
            .Select(origin => origin + Math.Min(maxLag, RecordedSteps.MultipleFrom(step - origin, every)))
            .Append(closed + open.Count < origins.Count ? origins[closed + open.Count] : long.MaxValue).Min();

        private IEnumerable<int> Due(int step) =>
            Enumerable.Range(0, open.Count).Where(index => (step - origins[closed + index]) % every == 0);

        private void AddRows(int origin, int step, SiteField[] then, SiteCounts now)
        {
            for (var species = 0; species < then.Length; species++)
            {
                for (var other = 0; other < then.Length; other++)
                {
                    var (later, earlier) = (now.MeanOf(species), (double)then[other].Total / geometry.Sites);
                    var product = later * earlier;
                    var correlation = (double)now[species].SumOfProducts(then[other]) / geometry.Sites - product;
                    AddRow(origin, step - origin, species, other, correlation, later, earlier, product);
                }
            }
        }
    }
}
