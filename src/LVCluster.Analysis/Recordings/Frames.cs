namespace LVCluster.Analysis;

/// <param name="Sites">A byte for each of a layout's slots, with a bit for each species present.</param>
internal readonly record struct Frame(int Step, byte[] Sites);

/// <summary>Gathers one run's snapshots: of many steps, evenly spaced ones and the last.</summary>
internal sealed class Frames(Model model, SiteLayout layout, int mostFrames)
{
    private readonly EvenSteps<Frame> frames = new(mostFrames);
    private readonly int mixtures = 1 << model.Species.Count;

    public SiteLayout Layout => layout;

    /// <summary>Empty if every snapshot is kept.</summary>
    public string Thinning => All.Count < frames.Seen ? $"{All.Count:N0} of the {frames.Seen:N0} snapshots" : "";

    public IReadOnlyList<Frame> All => frames.Kept;

    /// <summary>One of <see cref="Palette.Mixtures"/>, or after them the layout's backdrop; null outside the lattice.</summary>
    public int? CategoryAt(Frame frame, int pixel) => layout.Pixels[pixel] switch
    {
        SiteLayout.Outside => null,
        SiteLayout.OnBackdrop => mixtures,
        var slot => frame.Sites[slot],
    };

    public void Add(RowBlock block)
    {
        var (steps, xs, ys, zs, ws) = (Key("step")!, Key("x")!, Key("y"), Key("z"), Key("w"));
        var counts = model.Species.Select(species => block.Numbers(Column.Real(species, ""))).ToArray();
        for (var row = block.Start; row < block.End; row++)
        {
            if (All.Count == 0 || All[^1].Step != steps[row]) frames.Add(new Frame((int)steps[row], new byte[layout.Slots]));
            if (zs?[row] > 0 || ws?[row] > 0 || layout.SlotOf((int)xs[row], ys?[row] > 0 ? (int)ys[row] : 0) is not { } slot) continue;
            for (var species = 0; species < counts.Length; species++)
                if (counts[species][row] >= 0.5) All[^1].Sites[slot] |= (byte)(1 << species);
        }

        double[]? Key(string name) => block.Table.Has(name) ? block.Table.Numbers(name) : null;
    }
}
