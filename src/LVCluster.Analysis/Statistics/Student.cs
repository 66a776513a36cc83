using System.Collections.Concurrent;
using MathNet.Numerics.Distributions;

namespace LVCluster.Analysis;

internal static class Student
{
    /// <summary>Beyond this the quantile is within 0.03% of the Gaussian's.</summary>
    private const long MostDegrees = 4096;

    /// <summary>The library finds each by iteration, and tables ask for the same few millions of times.</summary>
    private static readonly ConcurrentDictionary<long, double> Known = new();

    /// <summary>Student's t lies within this distance of zero 95% of the time. NaN without a degree of freedom.</summary>
    public static double Quantile95(long degrees) => degrees < 1
        ? double.NaN
        // Rounded, since the library's last digits differ between platforms, and searches must repeat on all.
        : Known.GetOrAdd(Math.Min(degrees, MostDegrees), static degrees => Math.Round(StudentT.InvCDF(0, 1, degrees, 0.975), 6));
}
