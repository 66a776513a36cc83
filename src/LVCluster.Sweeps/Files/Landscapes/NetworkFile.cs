using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using static LVCluster.Models.Spelling;

namespace LVCluster.Sweeps;

/// <summary>A list of links, two node names a row.</summary>
internal static partial class NetworkFile
{
    /// <summary>Below this header nothing is guessed, and an apostrophe before a name is not part of it.</summary>
    private const string OwnHeader = "lvcluster_node,linked_node";

    private const string Remedy = "Save the links as CSV, two node names a row.";

    /// <param name="place">The line of the sweep file that names it.</param>
    public static NetworkGeometry Read(string path, Place place, Action<string> note) => Read(DataFile.Load(path, place, note, Remedy));

    /// <summary>Released result folders hold the hash of this text, so it must never change. A node without links is linked to itself.</summary>
    public static string Write(NetworkGeometry network)
    {
        var (text, cells) = (new StringBuilder(OwnHeader + "\n"), network.Names.Select(Cell).ToArray());
        for (var node = 0; node < network.Cells; node++)
        {
            if (network.DirectionsAt(node) == 0) text.Append(cells[node]).Append(',').Append(cells[node]).Append('\n');
            for (var direction = 0; direction < network.DirectionsAt(node); direction++)
                if (network.Neighbour(node, direction) is var other && other > node) text.Append(cells[node]).Append(',').Append(cells[other]).Append('\n');
        }
        return text.ToString();
    }

    public static NetworkGeometry Parse(string canonical) => Read(DataFile.OfText("its network", canonical));

    /// <summary>A spreadsheet would run text that starts like a formula; the apostrophe keeps it text.</summary>
    private static string Cell(string name) => name.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '.') ? name
        : $"\"{(name is [<= ' ' or '=' or '+' or '-' or '@' or '\'', ..] ? "'" : "")}{name.Replace("\"", "\"\"")}\"";

    private static NetworkGeometry Read(DataFile file)
    {
        if (file.IsPng) throw file.Refuse(0, $"this is a PNG picture. {Remedy}");
        var table = new CsvTable(file);
        var network = table.FirstLine == OwnHeader ? ReadOwn(file, table) : ReadForeign(file, table);
        int Mentions(int node) => network.DirectionsAt(node) is > 0 and var links ? links : 2;
        var copyBytes = network.Names.Select((name, node) => (Encoding.UTF8.GetByteCount(Cell(name)) + 1L) * Mentions(node));
        return OwnHeader.Length + copyBytes.Sum() < Limits.LandscapeBytes ? network
            : throw file.Refuse(0, $"a copy of these links would pass the limit of {Limits.LandscapeBytes >> 20} MiB. Use shorter names.");
    }

    private static NetworkGeometry ReadOwn(DataFile file, CsvTable table)
    {
        var links = new LinkList(file);
        static string Name(string cell) => cell is ['\'', .. var name] ? name : cell;
        foreach (var row in table.Rows(verbatim: true).Skip(1))
            links.Add(row.Line, Name(row[0]), row.Filled <= 2 ? Name(row[1]) : throw file.Refuse(row.Line, $"{row} has more than two names. {Remedy}"));
        return links.Build(name => name, withNotes: false);
    }

    private static NetworkGeometry ReadForeign(DataFile file, CsvTable table)
    {
        if (OtherFormat().IsMatch(table.FirstLine) || table.Preamble.Any(OtherFormat().IsMatch))
            throw file.Refuse(0, $"this is GraphML, GEXF, GML, DOT, Pajek, Matrix Market or JSON, not a list of links. {Remedy}");
        var rows = table.Rows().Select(JoinAttributes).Where(row => row.Filled > 0);
        var (columns, links) = (LinkColumns.Find(file, rows), new LinkList(file));
        CsvRow? first = null;
        foreach (var row in rows.SkipWhile(row => row.Line < columns.FirstLine))
        {
            first ??= row;
            var (from, to) = (row[columns.From], row[columns.To]);
            if (row.Filled > columns.Width)
                throw file.Refuse(row.Line, $"{row} has more cells than the top row, as in an adjacency list or where a name needs quotes. {Remedy}");
            if (from == columns.Header?[columns.From] && to == columns.Header[columns.To] && CellReader.Number(from) is null)
                throw file.Refuse(row.Line, $"{row} repeats the header. Delete the line, or if it is a link, swap its two names.");
            if (columns.Weight >= 0 && (CellReader.Number(row[columns.Weight]) == 0 || row[columns.Weight] is "FALSE" or "False"))
                throw file.Refuse(row.Line, $"{row} has a weight of 0, but weights are not used. Delete the rows that are no links, or that column.");
            links.Add(row.Line, from, to);
            foreach (var name in (ReadOnlySpan<string>)[from, to])
            {
                if (CellReader.IsMissing(name) || name is "#REF!" or "#NAME?" or "#VALUE!" or "#DIV/0!")
                    throw file.Refuse(row.Line, $"{Quote(name)} stands for a missing name. Delete the row, or rename the node.");
                if (name.Contains('\uFFFD') || name.Contains('\0')) throw file.Refuse(row.Line, $"the name {Quote(name)} cannot be read.");
            }
        }
        QuestionFirstRow(file, columns, first!, links);
        var network = links.Build(links.Names.All(name => CellReader.Number(name) % 1 == 0) ? AsInteger : name => name, withNotes: true);
        QuestionNames(file, network.Names);
        return network;
    }

    /// <summary>NetworkX writes a link's attributes in braces, unquoted whatever separators they hold.</summary>
    private static CsvRow JoinAttributes(CsvRow row) => row[2].StartsWith("{'", StringComparison.Ordinal) ? row with { Cells = [row[0], row[1], "{…}"] } : row;

    private static void QuestionFirstRow(DataFile file, LinkColumns columns, CsvRow first, LinkList links)
    {
        var top = columns.Header ?? first;
        var (from, to) = (top[columns.From], top[columns.To]);
        var mentions = links.Mentions(from) + (to == from ? 0 : links.Mentions(to));
        var unclear = $"{top} may be a header or a link. If it is a header, write \"source,target\" in its place; if it is a link, write that above it.";
        if (columns.Header is null)
        {
            if (mentions == 2 && !links.Names.All(name => CellReader.Number(name) is not null)) throw file.Refuse(top.Line, unclear);
            if (top.Cells is ["0", "1"] or ["0", "1", "2"])
                file.Note(top.Line, $"{top} is read as a link. If it is pandas' numbers of the columns, delete it.");
        }
        else if (mentions > 0 && top[0] != "")
        {
            if (!columns.HasPlainHeader) throw file.Refuse(top.Line, unclear);
            file.Note(top.Line, $"{top} is left out as a header, though a node has one of its names. If it is a link, {LinkColumns.NameThem}.");
        }
        if ((first[columns.From] + first[columns.To]).AsSpan().ContainsAny(",;\t") && !columns.HasPlainHeader)
            file.Note(first.Line, $"this link joins {Quote(first[columns.From])} and {Quote(first[columns.To])}. If it should not, {LinkColumns.NameThem}.");
    }

    private static void QuestionNames(DataFile file, IReadOnlyList<string> names)
    {
        var words = names.Where(name => CellReader.Number(name) is null).Take(3).ToList();
        if (words.Count is 1 or 2 && names.Count > 2 * words.Count)
            file.Note(0, $"{Quote(words[0])} is a node, though most are numbers. If its row is a header or a total, delete it.");
        if (words.Count == 0 && names.FirstOrDefault(name => CellReader.Number(name) % 1 != 0) is { } fraction)
            file.Note(0, $"{Quote(fraction)} is a node's name. If it is a weight or a coordinate, {LinkColumns.NameThem}.");
        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        if (names.FirstOrDefault(name => !seen.Add(name.TrimStart('0'))) is { } twin)
            file.Note(0, $"{Quote(twin)} differs from another name only in capitals or leading zeros. They are two nodes; if they are one, spell them alike.");
    }

    /// <summary>For node 100000, pandas may write 100000.0, R 1e+05, and NumPy 1.000000000000000000e+05.</summary>
    private static string AsInteger(string name) =>
        FloatSpelling().IsMatch(name) && CellReader.Number(name) is > -1e15 and < 1e15 and var value
            ? ((long)value).ToString(CultureInfo.InvariantCulture) : name;

    [GeneratedRegex(@"[.,]0+$|[eE]\+")]
    private static partial Regex FloatSpelling();

    [GeneratedRegex(@"^(<\?xml|<graphml|<gexf|\*vertices|\*network|%%MatrixMarket|Creator ""|(strict )?(di)?graph\b[^,;]*[\[{]$|graph$|[\[{]\s*($|[""\[{]))",
        RegexOptions.IgnoreCase)]
    private static partial Regex OtherFormat();
}
