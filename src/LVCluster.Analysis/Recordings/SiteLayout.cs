namespace LVCluster.Analysis;

/// <summary>Where a geometry's sites lie in a picture. Each site that is shown has a slot, and each pixel shows one slot or none.</summary>
internal abstract class SiteLayout
{
    /// <summary>Pixels that show no slot.</summary>
    public const int Outside = -1, OnBackdrop = -2;

    public abstract int Width { get; }

    public abstract int Height { get; }

    public abstract int Slots { get; }

    /// <summary>Whether it is one row of pixels, to be drawn against time.</summary>
    public virtual bool IsLine => false;

    /// <summary>What a picture costs, as the pixels of one with a site on each. Larger patches of colour compress.</summary>
    public long Weight => Math.Max(Slots, (long)Width * Height / 4);

    /// <summary>What is drawn besides sites, if anything.</summary>
    public abstract Category? Backdrop { get; }

    /// <summary>Says what the picture leaves out.</summary>
    public virtual string Note => "";

    /// <summary>Of the pixels' columns and rows.</summary>
    public virtual (double[] Columns, double[] Rows) Edges => (EdgesOf(Width, 0, 1), EdgesOf(Height, 0, 1));

    /// <summary>Row after row from the bottom.</summary>
    public int[] Pixels => field ??= Draw();

    public static SiteLayout Of(Geometry geometry) => geometry switch
    {
        LatticeGeometry lattice => new LatticeLayout(lattice),
        NetworkGeometry { Cells: <= NetworkLayout.MostNodes } network => new NetworkLayout(network),
        _ => new LatticeLayout(LatticeGeometry.Of(new LatticeShape(geometry.Cells, 1)),
            $"the nodes in their order, as there are more than {NetworkLayout.MostNodes:N0}"),
    };

    /// <summary>Null for a site that is not shown.</summary>
    public abstract int? SlotOf(int x, int y);

    protected static double[] EdgesOf(int pixels, double from, double pixel) => [.. Enumerable.Range(0, pixels + 1).Select(edge => from + edge * pixel)];

    protected abstract int[] Draw();
}
