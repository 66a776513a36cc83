using System.Globalization;
using System.Text;
using SkiaSharp;
using SkiaSharp.HarfBuzz;

namespace LVCluster.Analysis;

/// <summary>
/// A line of text in any script. ScottPlot sets one letter after another from one font, which will not do for a name that joins
/// its letters, runs from right to left or needs another font. A letter that no font has is written as its code.
/// </summary>
internal sealed class Lettering : IDisposable
{
    private readonly string text;
    private readonly float size;

    /// <summary>Null for plain text, which stays text in an SVG.</summary>
    private readonly SKPath? outlines;

    public Lettering(string text, float size)
    {
        (this.text, this.size) = (text, size);
        if (IsPlain(text))
        {
            using var font = FontOf(EmbeddedFont.Typeface);
            Width = font.MeasureText(text);
            return;
        }
        outlines = new SKPath();
        foreach (var (letters, typeface, _) in Stretches(text)) Width += Trace(letters, typeface, outlines);
    }

    public float Width { get; }

    public static bool IsPlain(string text) => Ascii.IsValid(text) || text.EnumerateRunes().All(letter => !IsMark(letter) && !IsRightToLeft(letter) && EmbeddedFont.Typeface.ContainsGlyph(letter.Value));

    /// <param name="x">Of the start of the baseline.</param>
    public void Draw(SKCanvas canvas, float x, float y)
    {
        using var ink = new SKPaint { IsAntialias = true };
        if (outlines is null)
        {
            using var font = FontOf(EmbeddedFont.Typeface);
            canvas.DrawText(text, x, y, SKTextAlign.Left, font, ink);
            return;
        }
        using var restore = new SKAutoCanvasRestore(canvas);
        canvas.Translate(x, y);
        canvas.DrawPath(outlines, ink);
    }

    /// <param name="middle">Of its baseline.</param>
    public static void DrawCentred(SKCanvas canvas, string text, float size, SKPoint middle, float degrees = 0)
    {
        using var lettering = new Lettering(text, size);
        using var restore = new SKAutoCanvasRestore(canvas);
        canvas.Translate(middle);
        canvas.RotateDegrees(degrees);
        lettering.Draw(canvas, -lettering.Width / 2, 0);
    }

    public void Dispose() => outlines?.Dispose();

    public static bool IsMark(Rune letter) =>
        Rune.GetUnicodeCategory(letter) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark or UnicodeCategory.EnclosingMark;

    private static bool IsRightToLeft(Rune letter) => letter.Value is (>= 0x0590 and < 0x0900) or (>= 0xFB1D and < 0xFE00) or (>= 0xFE70 and < 0xFF00);

    /// <summary>Pieces of one font and one direction. A mark stays with its letter.</summary>
    private static List<(string Letters, SKTypeface Typeface, bool IsRightToLeft)> Stretches(string text)
    {
        var stretches = new List<(string Letters, SKTypeface Typeface, bool IsRightToLeft)>();
        foreach (var letter in text.EnumerateRunes())
        {
            var joins = stretches.Count > 0 && IsMark(letter) && stretches[^1].Typeface.ContainsGlyph(letter.Value);
            var typeface = joins ? stretches[^1].Typeface : EmbeddedFont.Others.Prepend(EmbeddedFont.Typeface).FirstOrDefault(font => font.ContainsGlyph(letter.Value));
            (string Letters, SKTypeface Typeface, bool IsRightToLeft) next = typeface is null
                ? ($"‹U+{letter.Value:X4}›", EmbeddedFont.Typeface, false)
                : (letter.ToString(), typeface, joins ? stretches[^1].IsRightToLeft : IsRightToLeft(letter));
            if (stretches.Count == 0 || (stretches[^1].Typeface, stretches[^1].IsRightToLeft) != (next.Typeface, next.IsRightToLeft)) stretches.Add(next);
            else stretches[^1] = next with { Letters = stretches[^1].Letters + next.Letters };
        }
        return stretches;
    }

    private SKFont FontOf(SKTypeface typeface) => new(typeface, size) { Subpixel = true };

    /// <returns>The width that it adds.</returns>
    private float Trace(string letters, SKTypeface typeface, SKPath path)
    {
        using var font = FontOf(typeface);
        using var shaper = new SKShaper(typeface);
        var shaped = shaper.Shape(letters, Width, 0, font);
        foreach (var (glyph, place) in shaped.Codepoints.Zip(shaped.Points))
        {
            using var outline = font.GetGlyphPath((ushort)glyph);
            if (outline is not null) path.AddPath(outline, place.X, place.Y);
        }
        return shaped.Width;
    }
}
