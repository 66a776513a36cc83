namespace LVCluster.Analysis;

/// <summary>One point's rows of a recording at chosen steps: all those of a few steps, and the first row of many.</summary>
internal sealed class RecordedStepRows(IReadOnlyList<Column> columns)
{
    private const int MostWholeSteps = 16, MostFirstRows = 512;

    private readonly EvenSteps<RecordedRows> whole = new(MostWholeSteps), firstRows = new(MostFirstRows);

    public IReadOnlyList<RecordedRows> Whole => whole.Kept;

    public IReadOnlyList<RecordedRows> FirstRows => firstRows.Kept;

    public static double StepOf(RecordedRows rows) => rows[RecordedColumns.Step.Name][0];

    public void Add(RowBlock block)
    {
        var steps = block.Numbers(RecordedColumns.Step);
        for (int start = block.Start, end = start; start < block.End; start = end)
        {
            while (end < block.End && steps[end] == steps[start]) end++;
            if (Whole.Count == 0 || StepOf(Whole[^1]) != steps[start])
            {
                whole.Add(new RecordedRows(columns, 1));
                firstRows.Add(new RecordedRows(columns, 1));
                FirstRows[^1].Add(block with { Start = start, End = start + 1 });
            }
            Whole[^1].Add(block with { Start = start, End = end });
        }
    }
}
