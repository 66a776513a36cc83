namespace LVCluster.Analysis;

/// <param name="Sites">A byte for each of a layout's slots, with a bit for each species present.</param>
/// <param name="Amounts">For each column that is kept whole, its cell at each slot; NaN for none.</param>
internal readonly record struct Frame(int Step, byte[] Sites, float[][] Amounts);

/// <summary>Gathers one run's snapshots: of many steps, evenly spaced ones and the last.</summary>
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
        var (steps, xs, ys, zs, ws) = (Key("step")!, Key("x")!, Key("y"), Key("z"), Key("w"));
        var counts = model.Species.Select(species => block.Numbers(Column.Real(species, ""))).ToArray();
        var cells = amounts.Select(block.Numbers).ToArray();
        for (var row = block.Start; row < block.End; row++)
        {
            if (All.Count == 0 || All[^1].Step != steps[row])
                frames.Add(new Frame((int)steps[row], new byte[layout.Slots], [.. amounts.Select(_ => Enumerable.Repeat(float.NaN, layout.Slots).ToArray())]));
            if (zs?[row] > 0 || ws?[row] > 0 || layout.SlotOf((int)xs[row], ys?[row] > 0 ? (int)ys[row] : 0) is not { } slot) continue;
            var frame = All[^1];
            for (var species = 0; species < counts.Length; species++)
                if (counts[species][row] >= 0.5) frame.Sites[slot] |= (byte)(1 << species);
            for (var column = 0; column < cells.Length; column++) frame.Amounts[column][slot] = (float)cells[column][row];
        }

        double[]? Key(string name) => block.Table.Has(name) ? block.Table.Numbers(name) : null;
    }
}
