namespace LVCluster.Analysis;

/// <param name="Sites">A byte for each of a layout's slots, with a bit for each species present.</param>
/// <param name="Amounts">For each column that is kept whole, its cell at each slot; NaN for none.</param>
internal readonly record struct Frame(int Step, byte[] Sites, float[][] Amounts);

/// <summary>Gathers one run's `snapshots` or `lattices`: of many steps, evenly spaced ones and the last.</summary>
/// <param name="amounts">The columns of which more is kept than whether a species is present.</param>
internal sealed class Frames(Model model, SiteLayout layout, IReadOnlyList<Column> amounts, int mostFrames)
{
    private readonly EvenSteps<Frame> frames = new(mostFrames);

    public SiteLayout Layout => layout;

    public IReadOnlyList<Frame> All => frames.Kept;

    /// <summary>Empty if those shown are all the snapshots.</summary>
    public string ThinningTo(int shown) => shown < frames.Seen ? $"{shown:N0} of the {frames.Seen:N0} snapshots" : "";

    public void Add(RowBlock block)
    {
        if (block.Table.Columns[^1].Type == ColumnType.Bytes) AddLattices(block);
        else AddSites(block);
    }

    /// <summary>Rows of `lattices`. Its amounts are the species' numbers, or none.</summary>
    private void AddLattices(RowBlock block)
    {
        var (steps, species) = (block.Numbers(RecordedColumns.Step), block.Numbers(RecordedColumns.Species(model)));
        var (widths, counts) = (block.Numbers(LatticesRecording.Width), block.Table.Bytes(LatticesRecording.Counts.Name));
        var (across, up) = ((int)block.Table.Numbers("size_x")[block.Start], block.Table.Numbers("size_y")[block.Start] is > 0 and var side ? (int)side : 1);
        for (var row = block.Start; row < block.End; row++)
        {
            var (frame, kind) = (FrameAt(steps[row]), (int)species[row]);
            for (var y = 0; y < up; y++)
            {
                for (var x = 0; x < across; x++)
                {
                    if (layout.SlotOf(x, y) is not { } slot) continue;
                    var count = LatticesRecording.CountAt(counts[row], (int)widths[row], y * across + x);
                    if (count > 0) frame.Sites[slot] |= (byte)(1 << kind);
                    if (amounts.Count > 0 && count != LatticesRecording.NoSite) frame.Amounts[kind][slot] = count;
                }
            }
        }
    }

    /// <summary>Rows of `snapshots`.</summary>
    private void AddSites(RowBlock block)
    {
        var (steps, xs, ys, zs, ws) = (Key("step")!, Key("x")!, Key("y"), Key("z"), Key("w"));
        var counts = model.Species.Select(species => block.Numbers(Column.Real(species, ""))).ToArray();
        var cells = amounts.Select(block.Numbers).ToArray();
        for (var row = block.Start; row < block.End; row++)
        {
            var frame = FrameAt(steps[row]);
            if (zs?[row] > 0 || ws?[row] > 0 || layout.SlotOf((int)xs[row], ys?[row] > 0 ? (int)ys[row] : 0) is not { } slot) continue;
            for (var species = 0; species < counts.Length; species++)
                if (counts[species][row] >= 0.5) frame.Sites[slot] |= (byte)(1 << species);
            for (var column = 0; column < cells.Length; column++) frame.Amounts[column][slot] = (float)cells[column][row];
        }

        double[]? Key(string name) => block.Table.Has(name) ? block.Table.Numbers(name) : null;
    }

    private Frame FrameAt(double step)
    {
        if (All.Count == 0 || All[^1].Step != step)
            frames.Add(new Frame((int)step, new byte[layout.Slots], [.. amounts.Select(_ => Enumerable.Repeat(float.NaN, layout.Slots).ToArray())]));
        return All[^1];
    }
}
