using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using static System.Double;

namespace LVCluster.Sweeps.Tests.Files.Landscapes;

public sealed class PngGridTests : LandscapeTests
{
    private const byte Grey = 0, Rgb = 2, Palette = 3, GreyAlpha = 4, Rgba = 6;

    [Theory]
    [InlineData(1, Grey, "80 40", "", new[] { 0, 1, 1, 0.0 })]
    [InlineData(2, Grey, "10 B0", "", new[] { 2 / 3.0, 1, 0, 1 / 3.0 })]
    [InlineData(4, Grey, "03 CF", "", new[] { 0.8, 1, 0, 0.2 })]
    [InlineData(8, Grey, "0033 80FF", "gAMA=0000B18F", new[] { 128 / 255.0, 1, 0, 0.2 })]
    [InlineData(16, Grey, "00000001 8001FFFF", "gAMA=000186A0", new[] { 32769 / 65535.0, 1, 0, 1 / 65535.0 })]
    [InlineData(8, Grey, "0033 80FF", "tRNS=0080", new[] { NaN, 1, 0, 0.2 })]
    [InlineData(8, GreyAlpha, "00FF33FF 8000FFFF", "", new[] { NaN, 1, 0, 0.2 })]
    [InlineData(8, Rgb, "000000333333 CCCCCCFFFFFF", "", new[] { 0.8, 1, 0, 0.2 })]
    [InlineData(8, Rgba, "000000FF333333FF FF000000FFFFFFFF", "", new[] { NaN, 1, 0, 0.2 })]
    [InlineData(2, Palette, "60 10", "PLTE=FF0000333333FFFFFF00FF00 tRNS=00", new[] { NaN, 0.2, 0.2, 1 })]
    public void Grey_levels_read_as_stored_with_the_top_row_last(byte bits, byte type, string rows, string chunks, double[] values)
    {
        Assert.Equal(values, Grid(Png(2, bits, type, rows, chunks)).Values);
        Assert.Empty(Notes);
    }

    [Fact]
    public void Partly_transparent_pixels_keep_their_grey_with_a_note()
    {
        Assert.Equal([0.2, 1, 0, 0.2], Grid(Png(2, 8, GreyAlpha, "00FF33FF 3380FFFF")).Values);
        AssertNoted("partly transparent pixels (1)");
    }

    [Fact]
    public void Colour_is_refused() =>
        AssertRefused(() => Grid(Png(2, 8, Rgb, "000000333333 CCCCCDFFFFFF")), 0, "row 2, column 1 has a colour");

    [Fact]
    public void A_picture_past_the_limit_is_refused_by_its_header() => AssertRefused(() => Grid(Png(60_000, 8, Grey, "00")), 0, "past the limit");

    [Theory]
    [InlineData(Grey, "0033", "")]
    [InlineData(Palette, "0001 0002", "PLTE=000000FFFFFF")]
    public void Missing_rows_or_shades_are_refused(byte type, string rows, string chunks) =>
        AssertRefused(() => Grid(Png(2, 8, type, rows, chunks)), 0, "damaged");

    [Fact]
    public void A_changed_bit_or_a_cut_never_gives_other_values()
    {
        var png = Png(2, 8, Palette, "0001 0201", "PLTE=000000333333FFFFFF tRNS=00");
        var changed = Enumerable.Range(0, png.Length)
            .SelectMany(at => new[] { png[..at], [.. png[..at], (byte)(png[at] ^ (1 << at % 8)), .. png[(at + 1)..]] });
        Assert.All(changed, bytes =>
        {
            if (Record.Exception(() => Assert.Equal([1, 0.2, NaN, 0.2], Grid(bytes).Values)) is { } error) Assert.IsType<BadInputException>(error);
        });
    }

    /// <summary>A square picture from its rows and further chunks in hexadecimal.</summary>
    internal static byte[] Png(int side, byte bits, byte type, string rows, string chunks = "")
    {
        static byte[] BigEndian(long value) => [(byte)(value >> 24), (byte)(value >> 16), (byte)(value >> 8), (byte)value];
        static byte[] Chunk(string name, byte[] data)
        {
            byte[] body = [.. Encoding.ASCII.GetBytes(name), .. data];
            return [.. BigEndian(data.Length), .. body, .. BigEndian(Crc32.HashToUInt32(body))];
        }
        var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest)) zlib.Write(Convert.FromHexString("00" + rows.Replace(" ", "00")));
        return
        [
            0x89, .. "PNG\r\n\x1A\n"u8, .. Chunk("IHDR", [.. BigEndian(side), .. BigEndian(side), bits, type, 0, 0, 0]),
            .. chunks.Split(' ', StringSplitOptions.RemoveEmptyEntries).SelectMany(chunk => Chunk(chunk[..4], Convert.FromHexString(chunk[5..]))),
            .. Chunk("IDAT", packed.ToArray()), .. Chunk("IEND", []),
        ];
    }
}
