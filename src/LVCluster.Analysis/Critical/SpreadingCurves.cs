namespace LVCluster.Analysis;

/// <summary>The `spreading` recording of one point, summed in blocks of replicas. The sums are whole numbers, so their order does not matter.</summary>
internal sealed class SpreadingCurves(double x, int blocks)
{
    public const int Survival = 0, Number = 1, RadiusSquared = 2;

    private readonly SortedDictionary<double, Sums[]> sums = [];

    /// <summary>The value of the swept parameter.</summary>
    public double X => x;

    public double[] Times => [.. sums.Keys];

    /// <summary>Trials that reached the boundary, for each one alive at the end.</summary>
    public double BoundaryShare
    {
        get
        {
            var atEnd = Total(sums.Values.Last(), Resampler.AllBlocks);
            return atEnd.AtBoundary > 0 ? atEnd.AtBoundary / atEnd.Survivors : 0;
        }
    }

    public void Add(int block, double time, double trials, double survival, double number, double radiusSquared, double atBoundary)
    {
        if (!sums.TryGetValue(time, out var row)) sums[time] = row = new Sums[blocks];
        var distances = number > 0 ? Math.Round(number * trials * radiusSquared) : 0;
        row[block] += new Sums(trials, Math.Round(survival * trials), Math.Round(number * trials), distances, atBoundary);
    }

    /// <summary>For each time, the logarithms of survival, number and squared radius.</summary>
    public double[][] Logarithms(int blockLeftOut) => [.. sums.Values.Select(row => LogarithmsOf(Total(row, blockLeftOut)))];

    private static double[] LogarithmsOf(Sums total) =>
        Array.ConvertAll([total.Survivors / total.Trials, total.Predators / total.Trials, total.Distances / total.Predators], PortableMath.Log);

    private static Sums Total(Sums[] row, int blockLeftOut) =>
        row.Where((_, block) => block != blockLeftOut).Aggregate(default(Sums), (total, one) => total + one);

    private readonly record struct Sums(double Trials, double Survivors, double Predators, double Distances, double AtBoundary)
    {
        public static Sums operator +(Sums a, Sums b) =>
            new(a.Trials + b.Trials, a.Survivors + b.Survivors, a.Predators + b.Predators, a.Distances + b.Distances, a.AtBoundary + b.AtBoundary);
    }
}
