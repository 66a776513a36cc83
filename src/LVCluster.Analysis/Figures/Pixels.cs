using SkiaSharp;

namespace LVCluster.Analysis;

/// <param name="Colours">Row after row from the top.</param>
internal sealed record Pixels(SKColor[] Colours, int Width, int Height);
