using System.Text;
using SkiaSharp;

namespace LVCluster.Analysis;

/// <summary>An animated GIF that loops, which slides play where they would show only the first frame of a PNG. Skia reads the format, but does not write it.</summary>
internal static class Gif
{
    private const int IndexBits = 8, Colours = 1 << IndexBits, Clear = Colours, End = Clear + 1, MostCodes = 1 << 12, BlockBytes = 255;

    /// <param name="frames">Of one size, each with at most 256 colours.</param>
    public static void Write(Stream stream, IEnumerable<Pixels> frames)
    {
        using var output = new BinaryWriter(stream, Encoding.ASCII, leaveOpen: true);
        foreach (var (order, frame) in frames.Index())
        {
            byte[] size = [(byte)frame.Width, (byte)(frame.Width >> 8), (byte)frame.Height, (byte)(frame.Height >> 8)];
            if (order == 0) output.Write([.. "GIF89a"u8, .. size, 0x70, 0, 0, 0x21, 0xFF, 11, .. "NETSCAPE2.0"u8, 3, 1, 0, 0, 0]);

            // The frame's time in hundredths of a second, and then its place, with a table of colours of its own.
            output.Write([0x21, 0xF9, 4, 0, 100 / Png.FramesPerSecond, 0, 0, 0, 0x2C, 0, 0, 0, 0, .. size, 0x80 | (IndexBits - 1)]);
            var (table, indices) = Indexed(frame.Colours);
            output.Write([.. table, IndexBits]);
            foreach (var block in Compressed(indices).Chunk(BlockBytes)) output.Write([(byte)block.Length, .. block]);
            output.Write((byte)0);
        }
        output.Write((byte)0x3B);
    }

    private static (byte[] Table, byte[] Indices) Indexed(SKColor[] pixels)
    {
        var (table, indices, known) = (new byte[3 * Colours], new byte[pixels.Length], new Dictionary<SKColor, byte>());
        for (var pixel = 0; pixel < pixels.Length; pixel++)
        {
            var colour = pixels[pixel];
            if (known.TryGetValue(colour, out indices[pixel])) continue;
            var index = indices[pixel] = known[colour] = checked((byte)known.Count);
            (table[3 * index], table[3 * index + 1], table[3 * index + 2]) = (colour.Red, colour.Green, colour.Blue);
        }
        return (table, indices);
    }

    /// <summary>By LZW: each code stands for an earlier code's pixels and one more. Codes widen as they grow in number.</summary>
    private static List<byte> Compressed(byte[] indices)
    {
        var (bytes, longer) = (new List<byte>(), new Dictionary<int, int>());
        int waiting = 0, waitingBits = 0, codeBits = IndexBits + 1, stretch = indices[0];
        Put(Clear);
        foreach (var index in indices.AsSpan(1))
        {
            var extended = stretch << IndexBits | index;
            if (longer.TryGetValue(extended, out var code))
            {
                stretch = code;
                continue;
            }
            PutStretch();
            longer[extended] = NextCode();
            stretch = index;
            if (NextCode() < MostCodes) continue;
            Put(Clear);
            longer.Clear();
            codeBits = IndexBits + 1;
        }
        PutStretch();
        Put(End);
        if (waitingBits > 0) bytes.Add((byte)waiting);
        return bytes;

        int NextCode() => End + 1 + longer.Count;

        void PutStretch()
        {
            Put(stretch);
            if (NextCode() == 1 << codeBits) codeBits++;
        }

        void Put(int code)
        {
            waiting |= code << waitingBits;
            for (waitingBits += codeBits; waitingBits >= 8; waitingBits -= 8, waiting >>= 8) bytes.Add((byte)waiting);
        }
    }
}
