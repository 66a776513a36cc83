namespace LVCluster.Analysis;

/// <summary>Draws `clusters` in bins that widen with the size. Single sizes would end in a flat row of ones, which hides the tail.</summary>
internal sealed class ClusterFigures(Gallery gallery, RecordingRequest request) : SpeciesFigures(gallery, request)
{
    private const double Widening = 1.5;

    protected override string Subject => "cluster sizes";

    protected override (Scale X, Scale Y) Scales { get; } = (new("cluster size (sites)", IsLog: true), new("clusters per unit of size", IsLog: true));

    /// <summary>The counts within a bin are not independent, so their errors do not give the bin's.</summary>
    protected override bool HasErrors => false;

    protected override int StepsShown => Math.Min(2, base.StepsShown);

    /// <summary>For each bin that has clusters, the geometric middle of its sizes, and its count over their number.</summary>
    /// <param name="counts">By ascending size.</param>
    public static IEnumerable<(double Size, double Density)> Binned(IReadOnlyList<(double Size, double Count)> counts)
    {
        for (double first = 1, next = 2; counts.Count > 0 && first <= counts[^1].Size; (first, next) = (next, Math.Ceiling(Widening * next)))
        {
            var total = counts.Where(entry => entry.Size >= first && entry.Size < next).Sum(entry => entry.Count);
            if (total > 0) yield return (Math.Sqrt(first * (next - 1)), total / (next - first));
        }
    }

    protected override IEnumerable<Trace> TracesOf(RecordedRows rows, int species, string name, string colour)
    {
        var bins = Binned(RowsOf(rows, species).ConvertAll(row => (rows["cluster_size"][row], rows["count"][row]))).ToList();
        return [new Trace(name, Mark.LineAndDots, colour, [.. bins.Select(bin => bin.Size)], [.. bins.Select(bin => bin.Density)])];
    }
}
