using System.Text;
using System.Text.RegularExpressions;
using SkiaSharp;

namespace LVCluster.Analysis;

/// <summary>Draws a <see cref="Figure"/> once for all its formats.</summary>
internal sealed partial class FigureRenderer : IDisposable
{
    private const int PngScale = 2;

    private readonly SKPicture picture;

    public FigureRenderer(Figure figure)
    {
        EmbeddedFont.Install();
        picture = figure.Panels is { } panels ? new PanelSheet(figure, panels).Draw() : SinglePlot.Draw(figure);
    }

    private int FigureWidth => (int)picture.CullRect.Width;

    private int FigureHeight => (int)picture.CullRect.Height;

    public byte[] Png()
    {
        using var surface = SKSurface.Create(new SKImageInfo(FigureWidth * PngScale, FigureHeight * PngScale, SKColorType.Rgba8888, SKAlphaType.Opaque));
        surface.Canvas.Scale(PngScale);
        surface.Canvas.DrawPicture(picture);
        using var pixels = surface.PeekPixels();
        return Analysis.Png.Encode(pixels);
    }

    public byte[] Svg()
    {
        using var stream = new MemoryStream();
        using (var canvas = SKSvgCanvas.Create(new SKRect(0, 0, FigureWidth, FigureHeight), stream)) picture.Playback(canvas);

        // Skia numbers its clips throughout the process, so equal figures would differ.
        var clips = new Dictionary<string, string>();
        string Renumbered(Match clip) => clips[clip.Value] = clips.GetValueOrDefault(clip.Value, $"cl_{clips.Count}");
        return Encoding.UTF8.GetBytes(ClipName.Replace(Encoding.UTF8.GetString(stream.ToArray()), Renumbered)
            .Replace("<svg ", $"<svg viewBox=\"0 0 {FigureWidth} {FigureHeight}\" ", StringComparison.Ordinal)
            .Replace($"font-family=\"{EmbeddedFont.Name}", $"font-family=\"{EmbeddedFont.Name}, Verdana, sans-serif", StringComparison.Ordinal));
    }

    public void Dispose() => picture.Dispose();

    [GeneratedRegex("""(?<=<clipPath id="|url\(#)cl_[0-9a-f]+""")]
    private static partial Regex ClipName { get; }
}
