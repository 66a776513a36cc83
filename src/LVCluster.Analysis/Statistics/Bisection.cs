namespace LVCluster.Analysis;

internal static class Bisection
{
    /// <summary>Narrows the gap between a value at which something holds and one at which it fails, on either side of it.</summary>
    public static (double Holds, double Fails) Narrow(double holds, double fails, int halvings, Func<double, bool> holdsAt)
    {
        for (var halving = 0; halving < halvings; halving++)
        {
            var middle = (holds + fails) / 2;
            if (holdsAt(middle)) holds = middle;
            else fails = middle;
        }
        return (holds, fails);
    }
}
