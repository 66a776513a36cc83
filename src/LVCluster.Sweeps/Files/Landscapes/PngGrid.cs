using System.Runtime.InteropServices;
using Sdcb.SimdCodecs.Abstractions;
using Sdcb.SimdCodecs.Png;

namespace LVCluster.Sweeps;

/// <summary>Grey levels as they are stored, from black 0 to white 1, with no gamma or colour profile applied.</summary>
internal static class PngGrid
{
    private const int Channels = 4;

    public static Raster Read(DataFile file)
    {
        BadInputException Damaged() => file.Refuse(0, "this PNG is damaged or cut short. Copy or save it again.");
        if (!PngImageDecoder.TryReadInfo(file.Bytes, out var info)) throw Damaged();
        var (width, height) = (info.Width, info.Height);
        RasterFile.CheckSize(file, 0, width, height);
        if (info.FrameCount > 1) throw file.Refuse(0, "this PNG is an animation. Save one frame of it.");
        var samples = new ushort[width * height * Channels];
        if (!PngImageDecoder.TryDecodeInto(file.Bytes, MemoryMarshal.AsBytes(samples.AsSpan()), width * Channels * sizeof(ushort), PixelFormat.Rgba64))
            throw Damaged();

        var (values, translucent) = (new double[width * height], 0);
        for (var pixel = 0; pixel < values.Length; pixel++)
        {
            var (row, column) = Math.DivRem(pixel, width);
            var rgba = samples.AsSpan(pixel * Channels, Channels);
            var (grey, alpha) = (rgba[0], rgba[3]);
            if (alpha > 0 && (rgba[1] != grey || rgba[2] != grey))
            {
                throw file.Refuse(0, $"the pixel in row {row + 1}, column {column + 1} has a colour, which is no one number. "
                    + "Save the picture in greyscale, or the map's values as an ESRI ASCII grid.");
            }
            if (alpha is > 0 and < ushort.MaxValue) translucent++;
            values[(height - 1 - row) * width + column] = alpha == 0 ? double.NaN : grey / (double)ushort.MaxValue;
        }
        if (translucent > 0) file.Note(0, $"partly transparent pixels ({translucent:N0}) are sites with their full grey level.");
        return new(width, height, values);
    }
}
