using System.Runtime.CompilerServices;
using LVCluster.Models.Exclusion;

namespace LVCluster.Models.ExclusionSpreading;

/// <summary>The <see cref="Colony"/> of `exclusion`, for a search by spreading.</summary>
internal sealed class ExclusionInvasion(ParameterSet point, int growths) : Invasion
{
    private const int BytesOfACell = 5;

    private readonly Colony colony = new(point.With(LatticeShape.SizeParameter.Name, SideAfter(growths, point[ExclusionRule.Dimensions])));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Pause RunUntil(double time, long events)
    {
        var (draws, now, made) = (Draws, Time, Events);
        for (; made < events && colony.Predators > 0 && !colony.ReachedBoundary; made++)
        {
            var rate = colony.TotalRate;
            now += Exponential(draws.Bits()) / rate;
            if (!(now < time))
            {
                now = time;
                break;
            }

            colony.Act(rate * draws.Uniform(), draws.Bits(), draws.Bits());
        }

        (Draws, Time, Events) = (draws, now, made);
        return colony.ReachedBoundary ? Pause.AtTheRim : colony.Predators == 0 ? Pause.Extinct : Pause.AsAsked;
    }

    public override (long Individuals, double SquaredDistances) Census() => (colony.Predators, colony.SquaredDistances());

    public override void Dispose()
    {
    }

    protected override void Reseed() => colony.Reseed();

    private static int SideAfter(int growths, int dimensions)
    {
        var side = 1 << (dimensions == 1 ? 14 : 18 / dimensions) + growths;
        return Math.Pow(side, dimensions) * BytesOfACell <= Arena.MostBytes ? side : throw new InsufficientMemoryException();
    }
}
