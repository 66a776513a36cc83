namespace LVCluster.Analysis;

/// <summary>One point's rows of a recording, as far as its chart needs them.</summary>
/// <param name="every">Keeps one row in so many, for a run too long to hold.</param>
internal sealed class RecordedRows(IReadOnlyList<Column> columns, long every)
{
    private readonly Dictionary<string, List<double>> cells = columns.ToDictionary(column => column.Name, _ => new List<double>());
    private readonly Dictionary<string, List<double>> errors = [];
    private long seen;

    public int Count => cells[columns[0].Name].Count;

    public List<double> this[string column] => cells[column];

    /// <summary>A cell with one standard error, where the recording keeps means.</summary>
    public Estimate At(string column, int row)
    {
        var (value, error) = (cells[column][row], errors.TryGetValue(column, out var known) ? known[row] : double.NaN);
        return new Estimate(value, value - error, value + error);
    }

    public void Add(RowBlock block)
    {
        foreach (var column in columns)
        {
            Copy(block.Numbers(column), cells[column.Name]);
            if (!block.Table.Has($"{column.Name}_mean_se")) continue;
            errors.TryAdd(column.Name, []);
            Copy(block.Table.Numbers($"{column.Name}_mean_se"), errors[column.Name]);
        }
        seen += block.End - block.Start;

        void Copy(double[] from, List<double> to)
        {
            for (var row = block.Start + (every - seen % every) % every; row < block.End; row += every) to.Add(from[row]);
        }
    }
}
