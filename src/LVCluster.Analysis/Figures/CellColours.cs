using SkiaSharp;

namespace LVCluster.Analysis;

/// <summary>The colour of each value of some <see cref="Cells"/>.</summary>
internal sealed class CellColours
{
    private static readonly SKColor Missing = SKColor.Parse(Palette.Missing);
    private static readonly SKColor[] Amounts = [.. Enumerable.Range(0, 256).Select(level => Palette.Amounts.GetColor(level / 255.0).ToSKColor())];

    private readonly SKColor[]? categories;
    private readonly SKColor vacancy, backdrop;

    public CellColours(Cells cells)
    {
        var known = cells.Values.Where(float.IsFinite).DefaultIfEmpty();
        var (least, most) = cells.Range is { } given ? (given[0], given[1]) : (known.Min(), known.Max());
        (Least, Most) = (least, most > least ? most : least + Math.Max(1, Math.Abs(least)));
        categories = cells.Categories?.Select(ColourOf).ToArray();
        (vacancy, backdrop) = (ColourOf(cells.Vacancy), ColourOf(cells.Backdrop));
    }

    /// <summary>With <see cref="Most"/>, the ends of the colour bar.</summary>
    public double Least { get; }

    public double Most { get; }

    /// <summary>Null for an amount, and where there is no value.</summary>
    public static Category? CategoryOf(Cells cells, float value) => value switch
    {
        Cells.Vacant => cells.Vacancy,
        Cells.OnBackdrop => cells.Backdrop,
        float.NaN => null,
        _ => cells.Categories?[(int)value],
    };

    public SKColor Of(float value) => value switch
    {
        Cells.Vacant => vacancy,
        Cells.OnBackdrop => backdrop,
        float.NaN => Missing,
        _ => categories?[(int)value] ?? Amounts[(int)Math.Round((Amounts.Length - 1) * Math.Clamp((value - Least) / (Most - Least), 0, 1))],
    };

    private static SKColor ColourOf(Category? category) => category is null ? Missing : SKColor.Parse(category.Colour);
}
