using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace LVCluster.Sweeps;

/// <summary>Steps through HOCON text, knowing its line: white space, comments, words, strings and paths.</summary>
internal class HoconScanner
{
    public const char End = '\0';
    private const int DeepestIndent = 200;
    private const string Reserved = "$\"{}[]:=,#`^?!@*&\\;";

    private readonly string text;
    private readonly Place start;
    private int position, lines, lineStart;

    public HoconScanner(string source, Place start)
    {
        text = source.Replace("\r\n", "\n").Replace('\r', '\n').Replace("\uFEFF", "").TrimEnd('\u001A');
        this.start = start;
        for (; position < text.Length; Skip())
        {
            if (Next >= ' ' || char.IsWhiteSpace(Next)) continue;
            var shown = Spelling.Show(Next.ToString());
            throw Place.Refuse($"this is not plain text: it holds the control character {shown}. Save the file as UTF-8 text.");
        }
        position = lines = lineStart = 0;
    }

    public Place Place => start.IsOverride ? start : start with { Line = start.Line + lines };

    public int Position => position;

    public int Column => position - lineStart;

    public bool AtLineStart => Column <= Indent;

    public char Next => position < text.Length ? text[position] : End;

    /// <summary>The white space that the current line begins with.</summary>
    public int Indent
    {
        get
        {
            var indent = 0;
            while (indent < DeepestIndent && lineStart + indent < text.Length && text[lineStart + indent] is ' ' or '\t') indent++;
            return indent;
        }
    }

    public virtual bool AtLineEnd => Next is End or '\n' or '#' || Sees("//");

    public virtual bool AtWord => !AtLineEnd && !char.IsWhiteSpace(Next) && !Reserved.Contains(Next) && !Sees("+=");

    public virtual bool AtQuote => Next == '"';

    public bool AtCommaBetweenDigits => Next == ',' && position > 0 && position + 1 < text.Length
        && char.IsAsciiDigit(text[position - 1]) && char.IsAsciiDigit(text[position + 1]);

    /// <summary>What comes next, for a message.</summary>
    public string Found => Next == End ? "the end of the text" : AtLineEnd ? "the end of the line" : Spelling.Quote(Next.ToString());

    public bool Sees(string expected) => text.AsSpan(position).StartsWith(expected);

    /// <param name="pattern">Starts with \G, so that it matches here or not at all.</param>
    public Match Match(Regex pattern) => pattern.Match(text, position);

    public bool Sees(Regex pattern) => pattern.IsMatch(text, position);

    public Match? Take(Regex pattern)
    {
        var match = Match(pattern);
        Skip(match.Length);
        return match.Success ? match : null;
    }

    public string Since(int earlier) => text[earlier..position];

    public bool Takes(string expected)
    {
        if (!Sees(expected)) return false;
        position += expected.Length;
        return true;
    }

    /// <summary>Takes the word `include` unless it is a key.</summary>
    public bool TakesInclude()
    {
        var before = (position, lines, lineStart);
        if (!Takes("include")) return false;
        var end = position;
        SkipBlank();
        if (AtQuote || (AtWord && position > end)) return true;
        (position, lines, lineStart) = before;
        return false;
    }

    /// <summary>White space within a line.</summary>
    public virtual string ReadSpace()
    {
        var from = position;
        while (Next != '\n' && char.IsWhiteSpace(Next)) position++;
        return text[from..position];
    }

    /// <summary>Skips white space, comments and line ends, and tells whether a line ended.</summary>
    public bool SkipBlank()
    {
        var before = lines;
        for (ReadSpace(); AtLineEnd && Next != End; ReadSpace())
        {
            while (Next is not ('\n' or End)) position++;
            if (Next == '\n') Skip();
        }
        return lines > before;
    }

    public virtual string ReadWord(char until = End)
    {
        var from = position;
        while (AtWord && Next != until) position++;
        return text[from..position];
    }

    /// <summary>Keys joined by dots; none if no key comes next.</summary>
    public List<string> ReadPath()
    {
        List<string> keys = [];
        if (!AtWord && !AtQuote) return keys;
        do
        {
            if (!AtQuote && (!AtWord || Next == '.'))
                throw Place.Refuse("a key has a dot with no name beside it. Remove the dot, or put the key in double quotes.");
            if (keys.Count == Limits.Nesting) throw TooDeep(Place);
            var key = new StringBuilder();
            while (AtQuote || (AtWord && Next != '.')) key.Append(AtQuote ? ReadQuoted() : ReadWord(until: '.'));
            keys.Add(key.ToString());
        }
        while (Takes("."));
        return keys;
    }

    public virtual string ReadQuoted()
    {
        var opened = Place;
        if (Takes("\"\"\"")) return ReadTripleQuoted(opened);
        var value = new StringBuilder();
        for (position++; !Takes("\"");)
        {
            if (Next is End or '\n') throw opened.Refuse("a quotation mark is not closed on its line. Add the missing \".");
            value.Append(Takes("\\") ? ReadEscape() : text[position++]);
        }
        return value.ToString();
    }

    /// <summary>HOCON would cut a reaction up at its signs, so one without quotes is caught before it is parsed.</summary>
    public void RequireQuotedReaction()
    {
        var line = string.Concat(text.Substring(position, Math.Min(200, text.Length - position)).TakeWhile(letter => letter is not ('\n' or '#' or ']'))).Trim();
        if (line.Length > 0 && !"\"'‘’“”„$[{".Contains(line[0])) throw Unquoted(Place, line.TrimEnd(',', ' '));
    }

    public static BadInputException Unquoted(Place place, string reaction) =>
        place.Refuse($"each reaction needs double quotes around it. Write \"{Spelling.Show(reaction, 100)}\".");

    public static BadInputException TooDeep(Place place) =>
        place.Refuse($"values are nested deeper than the limit of {Limits.Nesting}. Remove some braces or brackets.");

    private string ReadTripleQuoted(Place opened)
    {
        var from = position;
        for (; !Sees("\"\"\"") || Sees("\"\"\"\""); Skip())
            if (Next == End) throw opened.Refuse("the \"\"\" here is never closed. Add the missing \"\"\".");
        position += 3;
        return text[from..(position - 3)];
    }

    private char ReadEscape()
    {
        if ("\"\\/bfnrt".IndexOf(Next) is >= 0 and var known)
        {
            position++;
            return "\"\\/\b\f\n\r\t"[known];
        }
        if (!Takes("u") || position + 4 > text.Length
            || !ushort.TryParse(text.AsSpan(position, 4), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var code))
            throw Place.Refuse("a backslash in quotes starts an escape, and this one is unknown. Write \\\\ for a backslash, or / in a path.");
        position += 4;
        return (char)code;
    }

    protected void Skip(int letters = 1)
    {
        for (; letters > 0; letters--)
            if (text[position++] == '\n') (lines, lineStart) = (lines + 1, position);
    }
}
