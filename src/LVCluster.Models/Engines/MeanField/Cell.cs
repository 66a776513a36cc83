namespace LVCluster.Models;

/// <summary>Values as cells of a table, where NaN is "no value".</summary>
internal static class Cell
{
    public static double Flag(bool value) => value ? 1 : 0;

    public static double Finite(double value) => double.IsFinite(value) ? value : double.NaN;
}
