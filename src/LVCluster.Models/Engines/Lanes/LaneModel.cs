namespace LVCluster.Models;

/// <summary>
/// A model that sweeps run on a <see cref="LaneDriver{TLane}"/>. Its plain engine has a second definition for <see cref="RunSettings.IsBundled"/>,
/// and its <see cref="Model.StartEngine"/> then takes any runs of one bundle and one group, in any order.
/// </summary>
internal abstract class LaneModel : Model, ILatticeModel
{
    /// <summary>If not, `noise = bundled` is `common`.</summary>
    public virtual bool TakesBundles => true;

    /// <summary>Why it cannot run under `noise = wide`; null if it can.</summary>
    public virtual string? LackOfWideNoise => $"{Name} is not written as reactions";

    public abstract LatticeShape ShapeOf(ParameterSet point);

    public abstract LaneGroup GroupOf(ParameterSet point, bool isBundled);

    public sealed override Footprint Estimate(IReadOnlyList<ParameterSet> points) => Estimate(new Load(points));

    public Footprint Estimate(Load load)
    {
        const double PerRun = 20_000, PerStep = 400, PerReportedSpecies = 20;
        var reports = load.Replicas * Species.Count * load.Points.Sum(point => (double)point[Steps]);
        var cost = CostOf(load) + new Cost(load.Lanes * PerRun + load.Steps * PerStep + reports * PerReportedSpecies, Bytes: 1 << 20);
        return new(1e-9 * cost.Nanoseconds, cost.Bytes);
    }

    internal sealed override LaneGroup LaneGroupOf(ParameterSet point) => GroupOf(point, isBundled: false);

    /// <summary>Of the lattice and its attempts. That of the driver is added.</summary>
    protected abstract Cost CostOf(Load load);
}
