namespace LVCluster.Models.Tests.Recordings;

public class SpectralPeakTests
{
    private const int Runs = 1000;

    [Theory]
    [InlineData(0, 256, 1)]
    [InlineData(0, 64, 8)]
    [InlineData(0.5, 1024, 1)]
    [InlineData(0.9, 256, 8)]
    [InlineData(0.9, 1024, 1)]
    [InlineData(0.999, 256, 4)]
    public void Noise_that_only_relaxes_has_no_peak(double memory, int length, int segments)
    {
        var peaks = Peaks(memory, 0, length, segments).Count(double.IsFinite);

        // Three standard errors above the rate that the test is made for, 2 in 1000.
        Assert.InRange(peaks, 0, 2 + 3 * Math.Sqrt(2));
    }

    [Theory]
    [InlineData(1024, 1)]
    [InlineData(256, 8)]
    public void A_noisy_cycle_has_its_peak(int length, int segments)
    {
        const double Frequency = 0.05, Radius = 0.97;

        var peaks = Peaks(2 * Radius * Math.Cos(2 * Math.PI * Frequency), -Radius * Radius, length, segments).Where(double.IsFinite).ToList();

        Assert.InRange(peaks.Count, Runs / 2, Runs);
        Assert.Equal(Frequency, peaks.Average(), 1.0 / length + (1 - Radius) / Math.Sqrt(peaks.Count));
    }

    [Fact]
    public void A_drift_without_noise_has_no_peak() => Assert.Equal((double.NaN, double.NaN), SpectralPeak.Of([1, 0.5, 0.25, 0.1], segments: null));

    /// <summary>Of an autoregressive process with these weights for its last two values.</summary>
    private static IEnumerable<double> Peaks(double last, double beforeLast, int length, int segments) => Enumerable.Range(0, Runs).Select(seed =>
    {
        var (random, values, power) = (new Random(seed), new List<double> { 0, 0 }, new double[length / 2 + 1]);
        while (values.Count < 500 + length * segments) values.Add(last * values[^1] + beforeLast * values[^2] + random.NextDouble() - 0.5);
        foreach (var segment in values.Skip(500).Chunk(length)) Spectra.AddPower(segment, power);
        return SpectralPeak.Of(Array.ConvertAll(power, Math.Sqrt), segments).Bin / length;
    });
}
