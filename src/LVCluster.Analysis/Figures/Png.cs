using System.Buffers.Binary;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using SkiaSharp;

namespace LVCluster.Analysis;

internal static class Png
{
    public const int FramesPerSecond = 10;

    private const int SignatureBytes = 8;

    /// <param name="pixels">Row after row from the top.</param>
    public static SKImage ImageOf(SKColor[] pixels, int width, int height) =>
        SKImage.FromPixelCopy(new SKImageInfo(width, height, SKColorType.Bgra8888, SKAlphaType.Opaque), MemoryMarshal.AsBytes(pixels.AsSpan()));

    public static byte[] Encode(Pixels pixels)
    {
        using var image = ImageOf(pixels.Colours, pixels.Width, pixels.Height);
        using var pixmap = image.PeekPixels();
        return Encode(pixmap);
    }

    /// <summary>Figures are mostly flat colour, so trying every filter on every row would triple the time for nothing.</summary>
    public static byte[] Encode(SKPixmap pixels)
    {
        using var data = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.None, zLibLevel: 4))!;
        return data.ToArray();
    }

    /// <summary>Joins PNGs of one size into an animated PNG that loops. Skia encodes the frames but has no container for them.</summary>
    public static byte[] Animate(IReadOnlyList<byte[]> frames)
    {
        using var output = new MemoryStream();
        var header = Chunks(frames[0]).First().Data;
        output.Write(frames[0], 0, SignatureBytes);
        Write("IHDR", header);
        Write("acTL", [.. Word(frames.Count), .. Word(0)]);
        var sequence = 0;
        foreach (var (index, frame) in frames.Index())
        {
            Write("fcTL", [.. Word(sequence++), .. header[..8], .. Word(0), .. Word(0), 0, 1, 0, FramesPerSecond, 0, 0]);
            foreach (var (_, data) in Chunks(frame).Where(chunk => chunk.Type == "IDAT"))
                Write(index == 0 ? "IDAT" : "fdAT", index == 0 ? data : [.. Word(sequence++), .. data]);
        }
        Write("IEND", []);
        return output.ToArray();

        void Write(string type, byte[] data)
        {
            byte[] body = [.. Encoding.ASCII.GetBytes(type), .. data];
            output.Write([.. Word(data.Length), .. body, .. Word((int)Crc32.HashToUInt32(body))]);
        }
    }

    private static byte[] Word(int value) => [(byte)(value >> 24), (byte)(value >> 16), (byte)(value >> 8), (byte)value];

    private static IEnumerable<(string Type, byte[] Data)> Chunks(byte[] png)
    {
        for (int at = SignatureBytes, length; at < png.Length; at += length + 12)
        {
            length = BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(at));
            yield return (Encoding.ASCII.GetString(png, at + 4, 4), png[(at + 8)..(at + 8 + length)]);
        }
    }
}
