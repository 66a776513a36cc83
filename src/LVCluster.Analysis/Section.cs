namespace LVCluster.Analysis;

/// <summary>A finding in words, for the terminal and the report: a sentence, a small table, and remarks.</summary>
/// <param name="Header">The names of the table's columns.</param>
/// <param name="Rows">May be long; only as many as are shown are enumerated.</param>
/// <param name="Table">The Parquet table that has every row.</param>
internal sealed record Section(string Heading, string Lead, string[] Header, IEnumerable<string[]> Rows, string Table)
{
    public IReadOnlyList<string> Remarks { get; init; } = [];

    /// <summary>What its words mean, for the report, whose reader may not know the manual.</summary>
    public string Explanation { get; init; } = "";

    /// <summary>The first rows, and the remarks with a note if there are more.</summary>
    public (List<string[]> Rows, IReadOnlyList<string> Remarks) Shorten(int most)
    {
        var rows = Rows.Take(most + 1).ToList();
        if (rows.Count <= most) return (rows, Remarks);
        return (rows[..most], [$"These are the first {most} rows; {Table}.parquet has them all.", .. Remarks]);
    }

    public IEnumerable<string> Lines(int mostRows)
    {
        var (rows, remarks) = Shorten(mostRows);
        return [Lead, .. Words.Aligned([Header, .. rows]).Select(line => $"  {line}"), .. remarks];
    }
}
