using System.Text.RegularExpressions;

namespace LVCluster.Sweeps;

/// <summary>Adds the comments, quotes and operators of other languages to those of HOCON.</summary>
internal sealed partial class HabitScanner(string source, Place start) : HoconScanner(Invisible.Replace(source, ""), start)
{
    private static readonly (string Opening, string Closing)[] BlockComments = [("/*", "*/"), ("%{", "%}")];

    public override bool AtLineEnd => base.AtLineEnd || Next == '!' || (Next is '%' or ';' && Sees(Comment));

    public override bool AtWord => Next switch
    {
        '*' or '^' => true,
        ')' => false,
        '/' when Sees("/*") || Sees(ClosingSlash) => false,
        _ => base.AtWord && !AtQuote,
    };

    public override bool AtQuote => base.AtQuote || (Next is '\'' or '‘' or '’' or '‚' or '“' or '”' or '„' && Sees(OtherQuotes));

    public override string ReadQuoted() => Take(OtherQuotes) is { } quoted ? quoted.Groups["text"].Value : base.ReadQuoted();

    /// <summary>A word takes its parentheses whole, so that a formula is one value whatever it holds.</summary>
    public override string ReadWord(char until = End)
    {
        var from = Position;
        while (AtWord && Next != until)
            if (Next != '(' || Take(Parentheses) is null) Skip(1);
        return Since(from);
    }

    public override string ReadSpace()
    {
        var space = base.ReadSpace();
        while (SkipBlockComment())
        {
            base.ReadSpace();
            space = " ";
        }
        return space;
    }

    private bool SkipBlockComment()
    {
        if (Next != '/' && (Next != '%' || !AtLineStart)) return false;
        var (opened, (opening, closing)) = (Place, Array.Find(BlockComments, comment => Sees(comment.Opening)));
        if (opening is null || !Takes(opening)) return false;
        for (; !Takes(closing); Skip(1))
            if (Next == End) throw opened.Refuse($"the {opening} here is never closed. Add the missing {closing}.");
        return true;
    }

    /// <summary>Marks of no width, which come along with text that is copied from a page.</summary>
    [GeneratedRegex(@"\p{Cf}")]
    private static partial Regex Invisible { get; }

    [GeneratedRegex("""
        \G(?:(?<=^[ \t]{0,200})[%;]                       # a whole line
          |(?<=[;,\[\]{}()][ \t]{0,200})%                 # after punctuation
          |(?<=\s)%(?=[^\n]{0,200}\p{L})                  # before words, so not 10% or 10 % 3
          |(?<=\s);[ \t]*\p{L}[^=:<{}\])\n]{0,200}$)      # before words that are no setting
        """, RegexOptions.Multiline | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Comment { get; }

    /// <summary>The end of a Fortran array or namelist.</summary>
    [GeneratedRegex(@"\G/(?:\)|[ \t]*(?:$|!))", RegexOptions.Multiline)]
    private static partial Regex ClosingSlash { get; }

    [GeneratedRegex("""
        \G(?<![\w.])(?:['‘’‚](?<text>[^'‘’\n]{0,300})['‘’]
                      |[“”„](?<text>[^"“”\n]{0,300})["“”]
                      |"(?<text>[^"“”\n\\]{0,300})”)
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex OtherQuotes { get; }

    [GeneratedRegex(@"\G\((?=(?>[^)\n]{0,300})\))(?>[^()\n]|(?<open>\()|(?<-open>\))){0,300}?(?(open)(?!))\)")]
    private static partial Regex Parentheses { get; }
}
