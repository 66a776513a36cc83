namespace LVCluster.Models;

/// <summary>Densities as the variables of an <see cref="Integrator"/>.</summary>
internal static class LogDensity
{
    /// <summary>Stands for the logarithm of zero: finite, and so far down that adding a rate leaves it as it is.</summary>
    private const double Absent = -1e300;

    public static double Of(double density) => density > 0 ? PortableMath.Log(density) : Absent;

    /// <summary>Turns logarithms into densities, in place.</summary>
    public static void Exponentiate(Span<double> values)
    {
        foreach (ref var value in values) value = PortableMath.Exp(value);
    }
}
