namespace LVCluster.Models;

/// <summary>Turns uniform numbers into Poisson counts of one mean, by inversion. The table grows as the root of the mean.</summary>
internal sealed class PoissonTable
{
    private const int GuideBits = 9;

    private readonly int least;
    private readonly double[] cumulative;

    /// <summary>Where the search begins, by the first bits of the uniform number.</summary>
    private readonly int[] guide = new int[1 << GuideBits];

    public PoissonTable(double mean)
    {
        // Counts further than this from the mode are too rare for 53 random bits to give.
        int mode = (int)mean, reach = 20 + (int)(9 * Math.Sqrt(mean));
        least = Math.Max(0, mode - reach);
        cumulative = new double[mode + reach + 1 - least];

        var weights = cumulative;
        weights[mode - least] = 1;
        for (var count = mode; count > least; count--) weights[count - 1 - least] = weights[count - least] * count / mean;
        for (var count = mode + 1; count <= mode + reach; count++) weights[count - least] = weights[count - 1 - least] * mean / count;
        for (var i = 1; i < cumulative.Length; i++) cumulative[i] += cumulative[i - 1];
        for (int slot = 0, index = 0; slot < guide.Length; slot++) guide[slot] = index = Search(index, (double)slot / guide.Length);
    }

    public int Most => least + cumulative.Length - 1;

    /// <param name="uniform">In [0, 1).</param>
    public int Count(double uniform) => least + Search(guide[(int)(uniform * guide.Length)], uniform);

    public int Count(ulong randomBits) => Count((long)(randomBits >> 11) * (1.0 / (1L << 53)));

    private int Search(int index, double uniform)
    {
        var weight = uniform * cumulative[^1];
        while (cumulative[index] <= weight && index < cumulative.Length - 1) index++;
        return index;
    }
}
