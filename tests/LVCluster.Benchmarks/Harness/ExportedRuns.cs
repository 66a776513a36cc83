using LVCluster.Models;
using MathNet.Numerics.Statistics;

namespace LVCluster.Benchmarks;

/// <summary>The CSV of `lvcluster export DIR runs`, whose cells hold no commas.</summary>
internal sealed class ExportedRuns
{
    private readonly string[] columns;
    private readonly List<string[]> rows;

    public ExportedRuns(string csv)
    {
        var lines = csv.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(',')).ToList();
        (columns, rows) = (lines[0], lines[1..]);
    }

    public int Count => rows.Count;

    public double ShareWith(string column, string text) => rows.Average(row => row[Array.IndexOf(columns, column)] == text ? 1 : 0);

    /// <summary>A column's mean over some points, and the standard error of its difference from the mean of one fresh run at each.</summary>
    public (double Mean, double Error) MeanOver(Workload work, IReadOnlyList<ParameterSet> points, string column)
    {
        var byPoint = points.Select(point => rows
            .Where(row => work.Axes.All(axis => Number(row, axis.Name) == point.Number(axis.Name)))
            .OrderBy(row => Number(row, "replica")).Select(row => Number(row, column)).ToList()).ToList();

        // Points may share their noise, so our own error comes from whole replicas.
        var byReplica = Enumerable.Range(0, byPoint[0].Count).Select(replica => byPoint.Average(values => values[replica])).ToList();
        return (byReplica.Average(), Math.Sqrt(byReplica.Variance() / byReplica.Count + byPoint.Average(values => values.Variance()) / points.Count));
    }

    private double Number(string[] row, string column) => double.Parse(row[Array.IndexOf(columns, column)], null);
}
