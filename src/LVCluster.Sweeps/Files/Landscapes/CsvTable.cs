using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace LVCluster.Sweeps;

internal sealed record CsvRow(int Line, string[] Cells)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    /// <summary>Cells up to the last that is not empty.</summary>
    public int Filled => Array.FindLastIndex(Cells, cell => cell != "") + 1;

    public override string ToString() => Spelling.Quote(string.Join(", ", Cells.Take(Filled)));
}

/// <summary>The rows of a text file, whatever separates its cells, without comments and blank lines.</summary>
internal sealed partial class CsvTable
{
    /// <summary>More rows of words than this above the data are no title.</summary>
    public const int TitleRows = 10;

    private const int SampledLines = 50;
    private readonly DataFile file;
    private readonly List<string> preamble = [];

    public CsvTable(DataFile file)
    {
        this.file = file;
        using var text = file.OpenText();
        var line = text.ReadLine();
        for (; line is not null && (string.IsNullOrWhiteSpace(line) || Comment().IsMatch(line) || Declaration().IsMatch(line)); line = text.ReadLine())
        {
            preamble.Add(line);
            if (preamble.Count > Limits.RasterSide) throw file.Refuse(0, "the file begins with too many comments and blank lines. Delete them.");
        }
        FirstLine = line?.Trim() ?? throw file.Refuse(0, "the file is empty, but for comments and blank lines. Save it again.");
        if (preamble.FindLastIndex(MayBeData().IsMatch) is >= 0 and var last)
            file.Note(last + 1, $"{Spelling.Quote(preamble[last])} is left out as a comment. If it is data, put its first cell in quotes.");
        List<string> sample = [];
        for (; line is not null && sample.Count < SampledLines; line = text.ReadLine())
            if (!string.IsNullOrWhiteSpace(line) && !Comment().IsMatch(line)) sample.Add(Enclosed().Replace(line, "x"));
        var commonest = "\t;,|".MaxBy(mark => sample.Count(row => row.Contains(mark)));
        Separator = preamble.Select(row => Declaration().Match(row)).FirstOrDefault(match => match.Success) is { } declared ? declared.Groups[1].Value[0]
            : 2 * sample.Count(row => row.Contains(commonest)) >= sample.Count ? commonest : ' ';
    }

    public char Separator { get; }

    /// <summary>The comments and blank lines on top.</summary>
    public IReadOnlyList<string> Preamble => preamble;

    /// <summary>The first after the preamble.</summary>
    public string FirstLine { get; }

    /// <param name="verbatim">For text that we wrote: cells keep their spaces and line breaks.</param>
    public IEnumerable<CsvRow> Rows(bool verbatim = false)
    {
        using var text = file.OpenText();
        for (var i = 0; i < preamble.Count; i++) text.ReadLine();
        var line = preamble.Count + 1;
        BadInputException BadQuote() => file.Refuse(line, "a quote is not closed on this line, or stands inside a cell. Close it or remove it.");
        using var parser = new CsvParser(text, new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = verbatim ? "," : $"{Separator}",
            IgnoreBlankLines = false,
            TrimOptions = verbatim || Separator == ' ' ? TrimOptions.None : TrimOptions.Trim,
            WhiteSpaceChars = Separator == ' ' ? [] : [' '],
            MaxFieldSize = Limits.LandscapeLineBytes,
            BadDataFound = _ => throw BadQuote(),
        });
        bool Advance()
        {
            try
            {
                return parser.Read();
            }
            catch (MaxFieldSizeException)
            {
                throw BadQuote();
            }
        }
        for (; Advance(); line = preamble.Count + parser.RawRow + 1)
        {
            var raw = parser.RawRecord.TrimEnd('\r', '\n');
            if (!verbatim && raw.AsSpan().ContainsAny('\r', '\n')) throw BadQuote();
            if (string.IsNullOrWhiteSpace(raw) && !(Separator == '\t' && raw.Contains('\t'))) continue;
            if (raw.AsSpan().TrimStart() is ['#' or '%', ..] && Comment().IsMatch(raw))
            {
                if (!MayBeData().IsMatch(raw)) continue;
                throw file.Refuse(line, $"{Spelling.Quote(raw)} may be a comment or data. Put a space after its first sign, or put its first cell in quotes.");
            }
            if (raw.AsSpan().Count('"') % 2 == 1) throw BadQuote();
            var cells = parser.Record!;
            for (var i = 0; i < cells.Length && !verbatim; i++) cells[i] = cells[i].Trim();
            if (Separator == ' ' && !verbatim && raw != "\"\"") cells = Array.FindAll(cells, cell => cell != "");
            if (cells.Length > 0) yield return new(line, cells);
        }
    }

    /// <summary>A spreadsheet's #N/A and #DIV/0! are cells, and so is the #### of a column too narrow.</summary>
    [GeneratedRegex(@"^\s*(%|#(?!N/A|[A-Z/0]+[!?]|#+[,;\t]+[-\d#]))")]
    private static partial Regex Comment();

    [GeneratedRegex(@"^\s*[#%]\w")]
    private static partial Regex MayBeData();

    [GeneratedRegex("^\"?sep=(\t|[ ;,|:])", RegexOptions.IgnoreCase)]
    private static partial Regex Declaration();

    /// <summary>Quoted cells, and the attributes that NetworkX writes after a link.</summary>
    [GeneratedRegex("\"[^\"]*\"|\\{'.*")]
    private static partial Regex Enclosed();
}
