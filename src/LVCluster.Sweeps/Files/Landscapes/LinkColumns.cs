namespace LVCluster.Sweeps;

/// <summary>Which columns of a list of links name the nodes, and where the links begin, as its first rows show.</summary>
/// <param name="Width">The cells that a row may fill.</param>
/// <param name="Weight">The column in which 0 would mean that there is no link, or -1.</param>
internal sealed record LinkColumns(CsvRow? Header, int FirstLine, int From, int To, int Width, int Weight)
{
    public const string NameThem = "put the header \"source,target\" above the two columns of names";
    private const string OneLinkARow = $"Save one link a row. If the file has that, {NameThem}, and name any other columns.";
    private const int SampledRows = 1000;

    private static readonly (string From, string To)[] PlainNames = [("source", "target"), ("from", "to")];

    private static readonly (string From, string To)[] Names =
    [
        .. PlainNames, ("src", "dst"), ("source", "destination"), ("origin", "destination"), ("sourceid", "targetid"), ("fromid", "toid"),
        ("fromnode", "tonode"), ("fromnodeid", "tonodeid"), ("node1", "node2"), ("nodea", "nodeb"), ("id1", "id2"),
        ("infid", "nearfid"), ("inputid", "targetid"),
    ];

    public static LinkColumns Find(DataFile file, IEnumerable<CsvRow> all)
    {
        var rows = all.Take(SampledRows).Select(row => row.Filled <= Limits.NetworkColumns ? row : throw file.Refuse(row.Line,
            $"this row has more than {Limits.NetworkColumns} cells, like an adjacency matrix or an adjacency list. Save one link a row.")).ToList();
        var titles = rows.TakeWhile(row => row.Cells.Count(cell => cell != "") == 1).ToList();
        if (titles.Count == rows.Count) throw file.Refuse(0, "no row has two names. Save one link a row, with a comma between its two nodes.");
        rows.RemoveRange(0, titles.Count);
        foreach (var title in titles)
        {
            var text = title[title.Filled - 1];
            if (titles.Count > CsvTable.TitleRows || CellReader.Number(text) is not null || rows.Any(row => row.Cells.Contains(text)))
                throw file.Refuse(title.Line, $"{title} is not two names. Save one link a row, with one separator in all rows.");
            file.Note(title.Line, $"{title} is left out as a title.");
        }
        var (top, body) = (rows[0], rows[1..]);
        var left = rows.Min(row => Array.FindIndex(row.Cells, cell => cell != ""));

        // R's write.table puts no cell above its row names, and write.csv and pandas put an empty one.
        if (body.Count > 0 && body.TrueForAll(row => row.Filled == top.Cells.Length + 1) && body.DistinctBy(row => row[0]).Count() == body.Count
            && top.Cells.All(cell => CellReader.Number(cell) is null && body.TrueForAll(row => !row.Cells.Contains(cell))))
        {
            top = top with { Cells = ["", .. top.Cells] };
        }
        var named = Locate(top, Names);
        if (named is null && body.Find(row => Locate(row, PlainNames) is not null) is { } late)
            throw file.Refuse(late.Line, $"{late} looks like a header, but rows stand above it. Delete them, or if all are links, {NameThem}.");
        if (named is null && IsMatrix(top, body, left))
            throw file.Refuse(top.Line, $"this looks like an adjacency matrix, not a list of links. {OneLinkARow}");

        var isIndexed = top[left] == "" && top.Filled > left + 2;
        var (from, to) = named ?? (isIndexed ? (left + 1, left + 2) : (left, left + 1));
        var isHeader = named is not null || isIndexed || (Key(top[from]), Key(top[to])) is ("v1", "v2") or ("x1", "x2")
            || (body.Count > 0 && (Heads(from) && Heads(to) || (top.Filled > to + 1 && Heads(to + 1))));
        bool Heads(int column) => CellReader.Number(top[column]) is null && !CellReader.IsMissing(top[column]) && AreNumbers(body, column);
        var links = isHeader ? body : rows;
        if (links.Count == 0) throw file.Refuse(top.Line, $"there is no link below the header {top}. Save one link a row.");
        if (named is null) RefuseAdjacencyList(file, links, from, to);
        if (isHeader && Locate(top, PlainNames) is null) file.Note(top.Line, $"{top} is left out as a header. If it is a link, {NameThem}.");

        var unused = Enumerable.Range(isIndexed ? left + 1 : left, top.Filled)
            .Where(i => i != from && i != to && links.Any(row => row[i] is not ("" or "{}")));
        if (unused.Select(i => isHeader && top[i] != "" ? Spelling.Quote(top[i]) : $"column {i + 1}").ToList() is [_, ..] names)
            file.Note(top.Line, $"columns {from + 1} and {to + 1} name the nodes, and all links are alike. Not used: {string.Join(", ", names)}.");
        var weight = isHeader ? Array.FindIndex(top.Cells, cell => Key(cell) is "weight" or "value" or "freq" or "count" or "linked" or "connected") : to + 1;
        return new(isHeader ? top : null, links[0].Line, from, to, top.Filled, weight);
    }

    public bool HasPlainHeader => Header is not null && Locate(Header, PlainNames) is not null;

    private static string Key(string cell) => string.Concat(cell.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private static (int From, int To)? Locate(CsvRow row, (string From, string To)[] pairs)
    {
        var keys = Array.ConvertAll(row.Cells, Key);
        foreach (var (from, to) in pairs)
            if (keys.Contains(from) && keys.Contains(to)) return (Array.IndexOf(keys, from), Array.IndexOf(keys, to));
        return null;
    }

    private static bool AreNumbers(List<CsvRow> rows, int column) => rows.TrueForAll(row => CellReader.Number(row[column]) is not null);

    /// <summary>Numbers but for the labels, and either square or, as between two kinds of node, led by a column of 0 and 1.</summary>
    private static bool IsMatrix(CsvRow top, List<CsvRow> body, int left)
    {
        var width = top.Filled - left;
        if (width < 3 || body.Count < 2) return false;
        var mayBeHeader = CellReader.Number(top[left]) is null || top.Cells is ["0", "1", "2", ..];
        var isSquare = width - body.Count is 1 or 2 || (width == body.Count && mayBeHeader);
        return body.TrueForAll(row => row.Cells.Skip(left + 1).All(cell => cell == "" || CellReader.IsMissing(cell) || CellReader.Number(cell) is not null))
            && (isSquare || (width > 3 && body.TrueForAll(row => CellReader.Number(row[left + 1]) is 0 or 1 or null)));
    }

    private static void RefuseAdjacencyList(DataFile file, List<CsvRow> rows, int from, int to)
    {
        var firsts = rows.Select(row => row[from]).ToHashSet();
        bool ListsNodes(string cell) => !firsts.Contains(cell)
            && cell.Split([' ', ',', ';', '[', ']', '\''], StringSplitOptions.RemoveEmptyEntries) is [_, _, ..] parts && parts.All(firsts.Contains);
        bool IsNoName(string cell) => cell is "{}" or ['{', '\'', ..] || (firsts.Count == rows.Count && ListsNodes(cell));
        if (rows.Find(row => row.Filled != rows[0].Filled || IsNoName(row[to])) is { } odd)
            throw file.Refuse(odd.Line, $"{odd} is unlike the other rows, as in an adjacency list, or where a name has a separator in it. {OneLinkARow}");
        if (rows[0].Filled <= to + 1 || rows[0][to + 1].StartsWith('{')) return;

        // A weight cannot be mistaken for a name if it has a fraction, or names are words, or no column counts the rows.
        var isWeight = AreNumbers(rows, to + 1)
            && (firsts.Count < rows.Count || !AreNumbers(rows, to) || rows.Any(row => !double.IsInteger(CellReader.Number(row[to + 1])!.Value)));
        if (!isWeight)
            throw file.Refuse(rows[0].Line, $"which two cells of {rows[0]} are the link? It may be an adjacency list, or have row numbers. {OneLinkARow}");
    }
}
