using LVCluster.Analysis;

namespace LVCluster.Cli;

internal static class TextTable
{
    /// <summary>Aligned columns that are never wrapped, so that they can be searched and cut.</summary>
    public static void Print(IReadOnlyList<string[]> rows)
    {
        foreach (var line in Words.Aligned(rows)) Console.WriteLine(line);
    }
}
