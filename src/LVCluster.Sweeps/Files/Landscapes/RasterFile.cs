using System.Globalization;
using System.Text;

namespace LVCluster.Sweeps;

/// <summary>A habitat file: a CSV grid, an ESRI ASCII grid or a greyscale PNG, told apart by what is in it.</summary>
internal static class RasterFile
{
    /// <param name="place">The line of the sweep file that names it.</param>
    public static Raster Read(string path, Place place, Action<string> note) =>
        Read(DataFile.Load(path, place, note, "Save the grid as CSV, as an ESRI ASCII grid (gdal_translate -of AAIGrid) or as a greyscale PNG."));

    /// <summary>Released result folders hold the hash of this text, so it must never change.</summary>
    public static string Write(Raster raster)
    {
        var text = new StringBuilder(CsvGrid.ValuesOnly + "\n");
        for (var y = raster.Height - 1; y >= 0; y--)
        {
            foreach (var value in raster.Values.AsSpan(y * raster.Width, raster.Width))
                text.Append(CultureInfo.InvariantCulture, $"{(value == 0 ? 0 : value):R},");
            text[^1] = '\n';
        }
        return text.ToString();
    }

    public static Raster Parse(string canonical) => Read(DataFile.OfText("its grid", canonical));

    public static void CheckSize(DataFile file, int line, long width, long height)
    {
        if (Math.Max(width, height) <= Limits.RasterSide && width * height <= Limits.RasterCells) return;
        throw file.Refuse(line, $"the grid is past the limit of {Limits.RasterCells:N0} cells, or {Limits.RasterSide:N0} a side. "
            + "Crop it, or make it coarser.");
    }

    private static Raster Read(DataFile file)
    {
        var table = file.IsPng ? null : new CsvTable(file);
        var raster = table is null ? PngGrid.Read(file) : AsciiGrid.Begins(table.FirstLine) ? AsciiGrid.Read(file) : new CsvGrid(file, table).Read();
        var sites = raster.Values.Where(double.IsFinite).Take(2).Count();
        return sites == 2 ? raster : throw file.Refuse(0, $"{(sites == 0 ? "no" : "only one")} cell has data. A habitat needs two sites or more.");
    }
}
