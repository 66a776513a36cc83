namespace LVCluster.Models;

/// <summary>What the estimate of a recording's time needs to know of a model's lattice.</summary>
/// <param name="Seconds">To read one run's from among a batch's.</param>
/// <param name="SharesSites">Whether a site can hold more than one individual.</param>
internal readonly record struct LatticeReading(double Seconds, bool SharesSites)
{
    public static LatticeReading Of(Run run)
    {
        var shape = SiteCounts.ShapeOf(run);
        var nominal = run.Model.ReadingOf(shape);
        return nominal with { Seconds = nominal.Seconds * ((double)SiteCounts.GeometryOf(run).Cells / shape.Sites) };
    }
}
