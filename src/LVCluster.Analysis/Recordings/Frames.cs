namespace LVCluster.Analysis;

/// <summary>
/// Gathers one run's snapshots as a byte for each site, with a bit for each species present. Of a lattice in more than
/// two dimensions it keeps the plane through the origin; of many steps, evenly spaced ones and the last.
/// </summary>
internal sealed class Frames(Model model, LatticeShape shape, int mostFrames)
{
    private const int MostSitesASide = 1024;

    private readonly List<(int Step, byte[] Sites)> frames = [];
    private int seen, keepEvery = 1;

    /// <summary>One site in so many along each side is shown.</summary>
    public int Stride { get; } = StrideOf(shape);

    public int Width => SideOf(shape);

    public int Height => IsLine ? 1 : Width;

    public bool IsLine => shape.Dimensions == 1;

    public string Note =>
        Words.Join(shape.Dimensions > 2 ? "a plane through the origin" : "", Stride > 1 ? $"one site in {Stride} along each side" : "");

    /// <summary>Empty if every snapshot is kept.</summary>
    public string Thinning => frames.Count < seen ? $"{frames.Count:N0} of the {seen:N0} snapshots" : "";

    public IReadOnlyList<(int Step, byte[] Sites)> All => frames;

    public static int SideOf(LatticeShape shape) => (shape.Size + StrideOf(shape) - 1) / StrideOf(shape);

    public void Add(RowBlock block)
    {
        var (steps, xs, ys, zs, ws) = (Key("step")!, Key("x")!, Key("y"), Key("z"), Key("w"));
        var counts = model.Species.Select(species => block.Numbers(Column.Real(species, ""))).ToArray();
        for (var row = block.Start; row < block.End; row++)
        {
            if (frames.Count == 0 || frames[^1].Step != steps[row]) Begin((int)steps[row]);
            var (x, y) = ((int)xs[row], ys?[row] > 0 ? (int)ys[row] : 0);
            if (zs?[row] > 0 || ws?[row] > 0 || x % Stride != 0 || y % Stride != 0) continue;
            for (var species = 0; species < counts.Length; species++)
                if (counts[species][row] >= 0.5) frames[^1].Sites[y / Stride * Width + x / Stride] |= (byte)(1 << species);
        }

        double[]? Key(string name) => block.Table.Has(name) ? block.Table.Numbers(name) : null;
    }

    private static int StrideOf(LatticeShape shape) => (shape.Size + MostSitesASide - 1) / MostSitesASide;

    private void Begin(int step)
    {
        // The newest frame is held only in case it is the last.
        if (seen > 0 && (seen - 1) % keepEvery != 0) frames.RemoveAt(frames.Count - 1);
        if (frames.Count >= mostFrames)
        {
            var kept = frames.Where((_, i) => i % 2 == 0).Take(mostFrames - 1).ToList();
            frames.Clear();
            frames.AddRange(kept);
            keepEvery = (int)Math.Min(1 << 30, 2L * keepEvery);
        }
        frames.Add((step, new byte[Width * Height]));
        seen++;
    }
}
