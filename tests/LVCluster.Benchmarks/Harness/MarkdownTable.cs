namespace LVCluster.Benchmarks;

/// <summary>Prints each row as soon as it is measured.</summary>
internal sealed class MarkdownTable
{
    private readonly int columns;

    public MarkdownTable(params string[] headings)
    {
        columns = headings.Length;
        Add([.. headings]);
        Console.WriteLine($"|{string.Concat(headings.Select(_ => "---|"))}");
    }

    /// <summary>Three significant digits, without an exponent.</summary>
    public static string Figure(double value) =>
        value == 0 || !double.IsFinite(value) ? $"{value}" : value.ToString($"N{Math.Max(0, 2 - (int)Math.Floor(Math.Log10(Math.Abs(value))))}", null);

    /// <summary>A cell that is a double is shown as a <see cref="Figure"/>.</summary>
    public void Add(params object[] cells)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(cells.Length, columns);
        Console.WriteLine($"| {string.Join(" | ", cells.Select(cell => cell is double value ? Figure(value) : $"{cell}"))} |");
    }
}
