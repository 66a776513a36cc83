namespace LVCluster.Analysis;

/// <summary>Where mean-field theory passes from losing a species to keeping it, between two points that differ in one parameter.</summary>
/// <param name="Point">At the passage, or for a parameter of whole numbers next to it.</param>
/// <param name="Place">With its bracket.</param>
/// <param name="IsRising">Null where the theory has not converged.</param>
internal sealed record MeanFieldRoot(ParameterSet Point, Parameter Axis, Estimate Place, bool? IsRising);

/// <summary>Asks a model's mean-field theory whether the threshold's species, or all of them, can grow when rare.</summary>
/// <param name="sample">A point that says for which species there is such a theory.</param>
internal sealed class MeanFieldRoots(Sweep sweep, ParameterSet sample, CancellationToken stop)
{
    /// <summary>A root is narrowed to this share of its first bracket, and must reach the second to be drawn.</summary>
    private const double Precision = 1e-4, LeastPrecision = 0.13;

    private readonly string[] species =
    [
        .. sweep.Model.Species.Where(name => SubjectOf(sweep) is var of && (of == name || of == ThresholdRequest.Coexistence))
            .Where(name => sweep.Model.MeanFieldGrowth(sample, name) is not null),
    ];

    public CancellationToken Stop => stop;

    public bool HasTheory => species.Length > 0;

    public static string SubjectOf(Sweep sweep) => sweep.Threshold?.Of ?? sweep.Model.Species[0];

    /// <summary>Of the species that grows least. Null where the theory says nothing, and NaN where it has not converged.</summary>
    public double? GrowthAt(ParameterSet point)
    {
        if (sweep.Model.Check(point) is not null) return null;
        var least = double.PositiveInfinity;
        foreach (var name in species.Until(stop))
        {
            if (sweep.Model.MeanFieldGrowth(point, name) is not { } growth) return null;
            if (growth <= 0) return growth;
            least = Math.Min(least, growth);
        }
        return least;
    }

    /// <summary>Looks on both sides of where a straight line would put it, which mostly ends the search, and halves what is left.</summary>
    public MeanFieldRoot Between(ParameterSet point, Parameter axis, (double X, double Growth) low, (double X, double Growth) high)
    {
        var (gap, isWhole) = (high.X - low.X, axis is IntegerParameter);
        var enough = isWhole ? 1 : Precision * gap;
        for (var before = double.PositiveInfinity; high.X - low.X > enough && high.X - low.X < before;)
        {
            before = high.X - low.X;
            var straight = StraightRoot();
            Probe(straight - 0.4 * enough);
            Probe(straight + 0.4 * enough);
            if (high.X - low.X > enough) Probe((low.X + high.X) / 2);
        }
        var value = isWhole ? (low.X + high.X) / 2 : StraightRoot();
        var hasConverged = high.X - low.X <= Math.Max(enough, LeastPrecision * gap);
        return new(point.With(axis.Name, isWhole ? low.X : value), axis, new Estimate(value, low.X, high.X), hasConverged ? high.Growth > 0 : null);

        double StraightRoot() => low.Growth / (low.Growth - high.Growth) is >= 0 and <= 1 and var share ? low.X + share * (high.X - low.X) : (low.X + high.X) / 2;

        void Probe(double x)
        {
            x = isWhole ? Math.Round(x) : x;
            if (x <= low.X || x >= high.X || GrowthAt(point.With(axis.Name, x)) is not { } growth || double.IsNaN(growth)) return;
            if (growth > 0 == low.Growth > 0) low = (x, growth);
            else high = (x, growth);
        }
    }
}
