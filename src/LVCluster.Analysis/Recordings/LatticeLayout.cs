namespace LVCluster.Analysis;

/// <summary>
/// A lattice in its true geometry; in more than two dimensions, its plane through the origin. A square one has a pixel for each site.
/// On the others a pixel shows the nearest cell, which makes hexagons of the triangular lattice's and triangles of the honeycomb's.
/// </summary>
internal sealed class LatticeLayout : SiteLayout
{
    private const int MostSitesASide = 1024, SlantedSide = 768, MostPixelsABond = 24;

    private readonly LatticeGeometry lattice;
    private readonly int columns, rows, slotsAcross;
    private readonly string remark;

    /// <summary>One site in so many along each side is shown.</summary>
    private readonly int stride;

    /// <summary>The picture's lower left corner, and the side of a pixel, in bonds.</summary>
    private readonly double left, bottom, pixel;

    public LatticeLayout(LatticeGeometry lattice, string remark = "")
    {
        (this.lattice, this.remark, columns, rows) = (lattice, remark, lattice.Sides[0], IsLineOf(lattice) ? 1 : lattice.Sides[1]);
        stride = (Math.Max(columns, rows) + MostSitesASide - 1) / MostSitesASide;
        (slotsAcross, var slotsUp) = ((columns + stride - 1) / stride, (rows + stride - 1) / stride);
        Slots = slotsAcross * slotsUp;
        if (IsSquare)
        {
            (Width, Height, left, bottom, pixel) = (slotsAcross, slotsUp, -stride / 2.0, -stride / 2.0, stride);
            return;
        }
        (left, bottom) = lattice.Tiling == Tiling.Triangular ? (-0.5, -Math.Sqrt(1.0 / 3)) : (-Math.Sqrt(0.75), -0.75);
        var (across, up) = (lattice.PositionOf(columns - 1, rows - 1).X - 2 * left, (rows - 1) * lattice.SpacingOf(1) - 2 * bottom);
        var longest = Math.Max(across, up);
        pixel = longest > SlantedSide ? longest / SlantedSide : 1 / Math.Min(MostPixelsABond, Math.Floor(SlantedSide / longest));
        (Width, Height) = ((int)Math.Ceiling(across / pixel), (int)Math.Ceiling(up / pixel));
    }

    public override int Width { get; }

    public override int Height { get; }

    public override int Slots { get; }

    public override bool IsLine => IsLineOf(lattice);

    public override Category? Backdrop => lattice.HasHoles ? new("no site", Palette.NoSite) : null;

    public override string Note =>
        Words.Join(remark, lattice.Dimensions > 2 ? "a plane through the origin" : "", stride > 1 ? $"one site in {stride} along each side" : "");

    public override (double[] Columns, double[] Rows) Edges => (EdgesOf(Width, left, pixel), EdgesOf(Height, bottom, pixel));

    private bool IsSquare => lattice.Tiling is Tiling.Square or Tiling.Moore;

    public override int? SlotOf(int x, int y) => x % stride == 0 && y % stride == 0 ? y / stride * slotsAcross + x / stride : null;

    protected override int[] Draw() => [.. Enumerable.Range(0, Width * Height).Select(index =>
    {
        var (row, column) = Math.DivRem(index, Width);
        var (x, y) = IsSquare ? (column * stride, row * stride) : NearestCell(left + (column + 0.5) * pixel, bottom + (row + 0.5) * pixel);
        if (x < 0 || y < 0 || x >= columns || y >= rows) return Outside;
        (x, y) = (x - x % stride, y - y % stride);
        return lattice.IsSite(y * columns + x) ? SlotOf(x, y)!.Value : OnBackdrop;
    })];

    private static bool IsLineOf(LatticeGeometry lattice) => lattice.Dimensions == 1;

    /// <summary>Of the lattice without bounds.</summary>
    private (int X, int Y) NearestCell(double across, double up)
    {
        var (nearest, least) = ((0, 0), double.PositiveInfinity);
        for (int y = (int)Math.Floor(up / lattice.SpacingOf(1)), lastY = y + 1; y <= lastY; y++)
        {
            var start = lattice.PositionOf(0, y).X;
            for (int x = (int)Math.Floor((across - start) / lattice.PositionOf(1, 0).X), lastX = x + 1; x <= lastX; x++)
            {
                var (atX, atY) = lattice.PositionOf(x, y);
                var distance = (atX - across) * (atX - across) + (atY - up) * (atY - up);
                if (distance < least) (nearest, least) = ((x, y), distance);
            }
        }
        return nearest;
    }
}
