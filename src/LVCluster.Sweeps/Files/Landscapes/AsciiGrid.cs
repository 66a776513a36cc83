using System.Text.RegularExpressions;

namespace LVCluster.Sweeps;

/// <summary>An ESRI ASCII grid: lines of a key and a value, then the cells from the top row down. A row may wrap.</summary>
internal static partial class AsciiGrid
{
    public static bool Begins(string line) => HeaderLine().IsMatch(line);

    public static Raster Read(DataFile file)
    {
        var cells = new CellReader(file, ' ');
        var header = new Dictionary<string, double>(StringComparer.OrdinalIgnoreCase);
        foreach (var (line, words) in Lines(file).TakeWhile(row => Begins(row[0] + " ")))
        {
            if (words is not [var key, var text] || new CellReader(file, ' ').Read(text, line) is not { } value || !header.TryAdd(key, value))
                throw file.Refuse(line, $"{words[0]} needs one number, once. Correct the header.");
        }
        int Side(string key) => header.GetValueOrDefault(key) is >= 1 and var side && double.IsInteger(side) ? int.CreateSaturating(side)
            : throw file.Refuse(0, $"an ESRI ASCII grid needs {key}, a whole number from 1. Correct the header.");
        var (width, height) = (Side("ncols"), Side("nrows"));
        RasterFile.CheckSize(file, 0, width, height);
        if (header.GetValueOrDefault("dx") != header.GetValueOrDefault("dy")) file.Note(0, "dx and dy differ, but each cell becomes one site of the lattice.");
        var noData = header.GetValueOrDefault("NODATA_value", double.NaN);

        var (values, count, lengths) = (new double[width * height], 0, new HashSet<int>());
        var promised = $"the {width} columns by {height} rows of the header";
        foreach (var (line, words) in Lines(file).Skip(header.Count))
        {
            lengths.Add(words.Length);
            foreach (var word in words)
            {
                var value = cells.Read(word, line) ?? throw cells.NotANumber(word, line);
                if (count == values.Length) throw file.Refuse(line, $"there are more cells than {promised}. Correct ncols and nrows.");

                // The end of a float's range is often written with other digits in the header than in the cells.
                var isNoData = value == noData || (CellReader.IsPlaceholder(value) && CellReader.IsPlaceholder(noData) && value / noData is > 0.99 and < 1.01);
                if (!isNoData && CellReader.IsPlaceholder(value))
                    throw file.Refuse(line, $"{Spelling.Quote(word)} usually marks a cell without data. Give it as NODATA_value in the header.");
                var (row, column) = Math.DivRem(count++, width);
                values[(height - 1 - row) * width + column] = isNoData ? double.NaN : value;
            }
        }
        if (count < values.Length) throw file.Refuse(0, $"{count:N0} cells do not fill {promised}. Copy the file again, or correct ncols and nrows.");
        if (lengths.Count == 1 && lengths.Single() == height && width % height != 0 && width > 1)
            throw file.Refuse(0, $"each line has {height} cells, which does not fit {promised}. Swap ncols and nrows.");
        if (!lengths.SetEquals([width])) file.Note(0, $"a line is not one row, so the cells fill {promised} in their order.");
        cells.RefuseUnclearMark();
        return new(width, height, values);
    }

    private static IEnumerable<CsvRow> Lines(DataFile file)
    {
        using var text = file.OpenText();
        for (var number = 1; text.ReadLine() is { } line; number++)
            if (line.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries) is [not "#", ..] words) yield return new(number, words);
    }

    [GeneratedRegex(@"^(ncols|nrows|[xy]ll(corner|center)|cellsize|d[xy]|nodata_value)\s", RegexOptions.IgnoreCase)]
    private static partial Regex HeaderLine();
}
