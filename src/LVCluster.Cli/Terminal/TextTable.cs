namespace LVCluster.Cli;

internal static class TextTable
{
    /// <summary>Aligned columns that are never wrapped, so that they can be searched and cut.</summary>
    public static void Print(IReadOnlyList<string[]> rows)
    {
        var widths = rows.Count == 0 ? [] : rows[0].Select((_, column) => rows.Max(row => row[column].Length)).ToArray();
        foreach (var row in rows) Console.WriteLine(string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd());
    }
}
