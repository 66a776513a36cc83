using System.Numerics;
using MathNet.Numerics.Providers.FourierTransform;

namespace LVCluster.Models;

/// <summary>Fourier transforms.</summary>
internal static class Spectra
{
    /// <summary>Unscaled, in place, and of any length. Always MathNet's managed code, whatever native library is installed.</summary>
    public static void Transform(Complex[] samples) =>
        ManagedFourierTransformProvider.Instance.Forward(samples, FourierTransformScaling.NoScaling);

    /// <summary>Adds the squared amplitude of each frequency from 0 to half the sampling rate. A sine of amplitude A adds A².</summary>
    public static void AddPower(IReadOnlyList<double> samples, Span<double> power)
    {
        // Without its mean a small oscillation keeps its digits, and a constant gives exact zeros.
        var first = samples[0];
        var shift = samples.Sum(sample => sample - first) / samples.Count;
        Complex[] waves = [.. samples.Select(sample => new Complex(sample - first - shift, 0))];
        Transform(waves);

        power[0] += (first + shift) * (first + shift);
        for (var bin = 1; bin < power.Length; bin++)
        {
            var wave = waves[bin] * ((2 * bin == waves.Length ? 1.0 : 2.0) / waves.Length);
            power[bin] += wave.Real * wave.Real + wave.Imaginary * wave.Imaginary;
        }
    }
}
