using System.Numerics;

namespace LVCluster.Models;

/// <summary>
/// Sums products at all distances at once: every line of sites is transformed, the cross spectra are summed, and one
/// transform takes each sum back. Sums of products of counts are whole, so rounding makes them exact.
/// </summary>
internal static class FourierProducts
{
    public static long Bytes(LatticeShape shape, int fields) =>
        PaddedLength(shape.Size) * (16L * (fields + 1) + 4L * fields * (fields + 1));

    public static double Seconds(LatticeShape shape, int fields)
    {
        var length = PaddedLength(shape.Size);
        var transforms = shape.Dimensions * fields * (shape.Sites / shape.Size / 2.0);
        return transforms * length * BitOperations.Log2((uint)length) * 4.5e-9;
    }

    /// <summary>For each pair of fields and each distance from 0, the sum of products over all sites, axes and both directions.</summary>
    public static double[][] Of(SiteCounts counts, LatticeShape shape, int distances)
    {
        var length = PaddedLength(shape.Size);
        return Array.ConvertAll(CrossSpectra(counts, shape, [.. Correlator.Pairs(counts.Fields)]), spectrum =>
        {
            // The real part of a transform of real numbers is the same forwards and backwards.
            var sums = Array.ConvertAll(spectrum, power => new Complex(power, 0));
            Spectra.Transform(sums);
            var bothWays = new double[distances];
            for (var distance = 0; distance < distances; distance++)
            {
                var wrapped = length > shape.Size ? sums[shape.Size - distance].Real : 0;
                bothWays[distance] = Math.Round(2 * (sums[distance].Real + wrapped) / length);
            }
            return bothWays;
        });
    }

    /// <summary>Other sizes are padded with zeros so that nothing wraps, which is quicker than a transform of their own length.</summary>
    private static int PaddedLength(int size) => BitOperations.IsPow2(size) ? size : 2 * (int)BitOperations.RoundUpToPowerOf2((uint)size);

    private static double[][] CrossSpectra(SiteCounts counts, LatticeShape shape, (int First, int Second)[] pairs)
    {
        var (size, length, lines) = (shape.Size, PaddedLength(shape.Size), shape.Sites / shape.Size);
        var spectra = Array.ConvertAll(pairs, _ => new double[length]);
        var waves = Enumerable.Range(0, counts.Fields).Select(_ => new Complex[length]).ToArray();
        for (int axis = 0, stride = 1; axis < shape.Dimensions; axis++, stride *= size)
        {
            // Two lines share a transform, as its real and imaginary parts; their mixed terms cancel in the real part of the result.
            for (var line = 0; line < lines; line += 2)
            {
                int one = StartOf(line, stride, size), next = line + 1 < lines ? StartOf(line + 1, stride, size) : -1;
                foreach (var (field, wave) in waves.Index())
                {
                    var sites = counts[field];
                    for (var i = 0; i < size; i++) wave[i] = new Complex(sites[one + i * stride], next < 0 ? 0 : sites[next + i * stride]);
                    wave.AsSpan(size).Clear();
                    Spectra.Transform(wave);
                }
                for (var pair = 0; pair < pairs.Length; pair++)
                {
                    var (a, b, spectrum) = (waves[pairs[pair].First], waves[pairs[pair].Second], spectra[pair]);
                    for (var k = 0; k < length; k++) spectrum[k] += a[k].Real * b[k].Real + a[k].Imaginary * b[k].Imaginary;
                }
            }
        }
        return spectra;
    }

    private static int StartOf(int line, int stride, int size) => line % stride + line / stride * stride * size;
}
