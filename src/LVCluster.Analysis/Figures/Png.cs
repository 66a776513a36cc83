using System.Runtime.InteropServices;
using SkiaSharp;

namespace LVCluster.Analysis;

internal static class Png
{
    /// <param name="pixels">Row after row from the top.</param>
    public static SKImage ImageOf(SKColor[] pixels, int width, int height) =>
        SKImage.FromPixelCopy(new SKImageInfo(width, height, SKColorType.Bgra8888, SKAlphaType.Opaque), MemoryMarshal.AsBytes(pixels.AsSpan()));

    /// <summary>Figures are mostly flat colour, so trying every filter on every row would triple the time for nothing.</summary>
    public static byte[] Encode(SKPixmap pixels)
    {
        using var data = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.None, zLibLevel: 4))!;
        return data.ToArray();
    }
}
