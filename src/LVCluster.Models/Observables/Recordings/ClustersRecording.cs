namespace LVCluster.Models;

internal sealed class ClustersRecording : Recording
{
    private static readonly ChoiceParameter Along = new("along", ["any", .. LatticeLayers.Axes], "The axis that a cluster must span");

    public override string Name => "clusters";

    internal override string Summary => "How many connected clusters of each size each species has at chosen steps, with the largest and whether one spans";

    internal override IReadOnlyList<Parameter> Options { get; } = [RecordedSteps.Every, Along];

    internal override bool TakesChosenSteps => true;

    internal override string SparseCount => "count";

    internal override IReadOnlyList<Column> Keys(Model model) =>
    [
        RecordedColumns.Step,
        RecordedColumns.Species(model),
        Column.Integer("cluster_size", "Sites in a cluster. There is a row for 1, and for each size that occurs", "sites"),
    ];

    internal override IReadOnlyList<Column> Values(Model model) =>
    [
        Column.Integer("count", "Clusters of this size", "clusters"),
        Column.Real("largest_share", "The share of all sites that are in the species' largest cluster"),
        Column.Flag("spans", "Whether a cluster of the species wraps a periodic axis or joins the ends of a closed one; null on a network"),
    ];

    internal override Chart Chart(Model model) => new(ChartKind.Sizes, "cluster_size", ["count"], LogX: true, LogY: true);

    internal override IReadOnlyList<RunNumber> Numbers(Model model) =>
    [
        .. model.Species.SelectMany((species, i) => new RunNumber[]
        {
            new(Column.Real($"{species}_largest_cluster", $"The share of all sites that are in the largest cluster of {species}"),
                "largest_share", ("species", i)),
            new(Column.Real($"{species}_spans", $"The share of the chosen steps at which a cluster of {species} spans the lattice"), "spans", ("species", i)),
        }),
    ];

    /// <summary>Clusters of n different sizes take at least n² / 2 sites.</summary>
    internal override long Rows(Run run, RecordingRequest request) =>
        new RecordedSteps(run, request).Count * run.Model.Species.Count * (1 + (long)Math.Sqrt(2.0 * SiteCounts.GeometryOf(run).Sites));

    internal override long WorkingBytes(Run run, RecordingRequest request) => SiteCounts.Bytes(run) + ClusterForest.Bytes(SiteCounts.GeometryOf(run).Cells);

    internal override double Seconds(Run run, RecordingRequest request)
    {
        const double PerLinkOfALattice = 2.5e-9, PerLinkOfANetwork = 1e-8;
        var geometry = SiteCounts.GeometryOf(run);
        var joining = geometry is NetworkGeometry network
            ? PerLinkOfANetwork * network.Links
            : PerLinkOfALattice * geometry.Cells * geometry.DirectionsAt(0) / 2;
        return new RecordedSteps(run, request).Count * (LatticeReading.Of(run).Seconds + run.Model.Species.Count * joining);
    }

    internal override Objection? Check(Run run, RecordingRequest request) => (request.Options[Along], SiteCounts.GeometryOf(run)) switch
    {
        (0, _) => null,
        (var choice, LatticeGeometry lattice) => lattice.CheckAxis(Along, choice - 1),
        _ => new(Along.Name, "a network has no axis for a cluster to span. Leave out along."),
    };

    internal override Recorder Start(Run run, RecordingRequest request) => new ClustersRecorder(run, request);

    private sealed class ClustersRecorder : ChosenStepRecorder<(KeyValuePair<int, int>[] CountsBySize, double Spans)>
    {
        private readonly LatticeClusters? onLattice;

        /// <summary>A bit for each. An axis with a single layer would be spanned by any site.</summary>
        private readonly int axesToSpan;

        public ClustersRecorder(Run run, RecordingRequest request) : base(run, new RecordedSteps(run, request))
        {
            if (Geometry is not LatticeGeometry lattice) return;
            var along = request.Options[Along] - 1;
            onLattice = new LatticeClusters(lattice);
            axesToSpan = Enumerable.Range(0, lattice.Dimensions)
                .Where(axis => (along < 0 || axis == along) && lattice.EndsOf(axis) is var (first, last) && last > first).Sum(axis => 1 << axis);
        }

        protected override (KeyValuePair<int, int>[] CountsBySize, double Spans) Read(SiteField counts)
        {
            using var forest = new ClusterForest(onLattice?.MostPieces ?? Geometry.Cells);
            if (onLattice is null) FindOnNetwork(counts, forest);
            else onLattice.Find(counts, forest);
            var (countsBySize, spannedAxes) = forest.Tally();

            // Empty nodes are pieces without sites.
            countsBySize.Remove(0);
            countsBySize.TryAdd(1, 0);
            return ([.. countsBySize.OrderBy(size => size.Key)], onLattice is null ? double.NaN : (spannedAxes & axesToSpan) != 0 ? 1 : 0);
        }

        protected override void Add(int step, (KeyValuePair<int, int>[] CountsBySize, double Spans)[] readings)
        {
            foreach (var (species, (countsBySize, spans)) in readings.Index())
            {
                var largest = countsBySize[^1].Value > 0 ? countsBySize[^1].Key : 0;
                foreach (var (size, count) in countsBySize) AddRow(step, species, size, count, (double)largest / Geometry.Sites, spans);
            }
        }

        private void FindOnNetwork(SiteField counts, ClusterForest forest)
        {
            for (var node = 0; node < Geometry.Cells; node++)
            {
                forest.Add(counts[node] > 0 ? 1 : 0);
                for (var direction = 0; counts[node] > 0 && direction < Geometry.DirectionsAt(node); direction++)
                    if (Geometry.Neighbour(node, direction) is var other && other < node && counts[other] > 0) forest.Join(node, other);
            }
        }
    }
}
