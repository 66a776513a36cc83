using ScottPlot;
using SkiaSharp;

namespace LVCluster.Analysis;

/// <summary>Answers every request for a font with the one compiled in, so that figures need none installed.</summary>
internal sealed class EmbeddedFont : IFontResolver
{
    public const string Name = "DejaVu Sans";

    private static readonly Lazy<bool> Installed = new(() =>
    {
        Fonts.FontResolvers.Clear();
        Fonts.FontResolvers.Add(new EmbeddedFont());
        Fonts.Default = Name;
        return true;
    });

    private static readonly Lazy<SKTypeface[]> OtherTypefaces = new(() =>
        [Load("DroidSansFallback.ttf"), .. SKFontManager.Default.FontFamilies.Order().Select(SKFontManager.Default.MatchFamily).OfType<SKTypeface>()]);

    public static SKTypeface Typeface { get; } = Load("DejaVuSans.ttf");

    /// <summary>Fonts for letters that <see cref="Typeface"/> lacks: ours for East Asian scripts, then the machine's.</summary>
    public static IEnumerable<SKTypeface> Others => OtherTypefaces.Value;

    public static void Install() => _ = Installed.Value;

    public SKTypeface CreateTypeface(string fontName, bool bold, bool italic) => Typeface;

    public SKTypeface CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) => Typeface;

    private static SKTypeface Load(string file)
    {
        using var stream = Resources.Open(file);
        return SKTypeface.FromData(SKData.Create(stream));
    }
}
