using System.Text.RegularExpressions;

namespace LVCluster.Sweeps;

/// <summary>Adds the keys and blocks of other languages: the sections of TOML, the indentation of YAML and the namelists of Fortran.</summary>
internal sealed partial class HabitParser(HabitScanner scanner, HoconSources sources, KeyPath scope) : HoconParser(scanner, sources, scope)
{
    protected override bool AtEndOfFields => base.AtEndOfFields || Scanner.Next == ')' || Scanner.Sees(SectionMark);

    /// <summary>Whether valid HOCON has another language's quotes, comments or lists in its keys or bare words. The user's own variables may.</summary>
    public static bool IsNeededFor(HoconObject file, IEnumerable<string[]> substituted) => file.Fields.Any(field =>
    {
        var isOwn = field.Id == "vars" || (!SweepFile.Keys.Contains(field.Id) && substituted.Any(path => path[0] == field.Id));
        return !isOwn && HasMarks(field);
    });

    protected override List<HoconField> ReadTop(KeyPath top)
    {
        var fields = ReadFields(top);
        Dictionary<string, List<HoconValue>> repeated = [];
        for (var place = Scanner.Place; Scanner.Take(SectionMark) is { } mark; place = Scanner.Place)
        {
            // A section that names the model is the whole sweep, as a Fortran namelist must have a name.
            List<string> keys = [.. mark.Groups["key"].Captures.Select(key => key.Value)];
            var (id, opened) = (string.Join('.', keys.Select(Sources.IdOf)), place);
            if (keys.Count == 0 || Scanner.Sees(ModelInSection)) fields.AddRange(ReadFields(top));
            else if (!mark.Groups["repeats"].Success) fields.Add(Nest(top, keys, place, path => new HoconObject(opened, ReadFields(path))));
            else
            {
                if (repeated.TryAdd(id, [])) fields.Add(Nest(top, keys, place, _ => new HoconList(opened, repeated[id])));
                repeated[id].Add(new HoconObject(place, ReadFields(top.Item(place))));
            }
        }
        return fields;
    }

    protected override List<string> ReadKeys() => Scanner.Take(OtherKeys) is { } path ? [.. path.Groups["key"].Captures.Select(key => key.Value)] : base.ReadKeys();

    protected override bool TakesEquals() => Scanner.Takes("<-") || base.TakesEquals();

    protected override HoconValue? ReadIndented(KeyPath path, int keyColumn) =>
        Scanner.Column >= keyColumn && Scanner.Sees("- ") ? ReadDashedList(path) : Scanner.Column > keyColumn && Scanner.Sees(Key) ? ReadAlignedFields(path) : null;

    /// <summary>A model's name is free text, unless it is in quotes. To HOCON, the 3:5 of `1, 3:5` is another key and its value.</summary>
    private static bool HasMarks(HoconField field) => ForeignMark.IsMatch(field.Key) || field.Key is [>= '1' and <= '9', ..]
        || (field is not { Id: "name", Value: HoconText { Text: [not ('\'' or '‘' or '“'), ..] } } && HasMarks(field.Value));

    private static bool HasMarks(HoconValue value) => value switch
    {
        HoconObject block => block.Fields.Any(HasMarks),
        HoconList list => list.Items.Any(HasMarks),
        HoconText text when MarkBesideQuotes.IsMatch(text.Text) => true,
        HoconText { IsQuoted: false, Text: var word } => SpacedSign.IsMatch(word) || (ForeignMark.IsMatch(word) && !Arithmetic.IsFormula(word)),
        _ => false,
    };

    private HoconObject ReadAlignedFields(KeyPath path)
    {
        var (place, column) = (Scanner.Place, Scanner.Column);
        List<HoconField> fields = [];
        do fields.Add(ReadField(path));
        while (GoesOnAt(column));
        return new HoconObject(place, fields);
    }

    private HoconList ReadDashedList(KeyPath path)
    {
        var (place, column) = (Scanner.Place, Scanner.Column);
        List<HoconValue> items = [];
        for (var dash = place; (items.Count == 0 || GoesOnAt(column)) && Scanner.Takes("- "); dash = Scanner.Place)
        {
            Scanner.SkipBlank();
            if (path.Ids is ["model", "reactions"] && Scanner.Column > column) Scanner.RequireQuotedReaction();
            var item = Scanner.Column <= column ? null : Scanner.Sees(Key) ? ReadAlignedFields(path.Item(dash)) : ReadFieldValue(path.Item(dash));
            items.Add(item ?? throw dash.Refuse("this - has no value. Give it one, or remove it."));
        }
        return new HoconList(place, items);
    }

    /// <summary>Whether the next line belongs to an indented block.</summary>
    private bool GoesOnAt(int column)
    {
        Scanner.SkipBlank();
        if (!Scanner.AtLineStart && !AtEndOfFields) SkipSeparator('}');
        if (AtEndOfFields || !Scanner.AtLineStart) return !AtEndOfFields;
        return Scanner.Column > column
            ? throw Scanner.Place.Refuse("this line is not indented like the others of its block. Align it with them.")
            : Scanner.Column == column;
    }

    [GeneratedRegex(@"['‘’“”„%(\p{Cf}]|[\w.\p{No}]\s+-?[\w.]|<-|\A(?:None|NULL)\z")]
    private static partial Regex ForeignMark { get; }

    /// <summary>YAML's dash and MATLAB's comment, which HOCON joins to a value even if that is in quotes.</summary>
    [GeneratedRegex(@"\A- |%")]
    private static partial Regex MarkBesideQuotes { get; }

    /// <summary>MATLAB's [1 -2] and [1 +2] are two numbers each.</summary>
    [GeneratedRegex(@"\s[-+−][0-9.]")]
    private static partial Regex SpacedSign { get; }

    /// <summary>[name], [[name]] or &amp;name; or what has no name and returns to the top: /, &amp;end and ---.</summary>
    [GeneratedRegex("""
        \G(?:\[(?<repeats>\[)?[ \t]*(?<key>[\p{L}_][\w+-]*)(?:\.(?<key>[\w+-]+)){0,8}[ \t]*\](?(repeats)\])(?=[ \t]*(?:$|[\#;!]|//))
          |&(?i:end)\b|&(?<key>\w+)|(?:/|---|\.\.\.)(?=[ \t]*(?:$|[\#!])))
        """, RegexOptions.Multiline | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex SectionMark { get; }

    [GeneratedRegex(@"\G(?:(?!^[ \t]*[\[&])[\s\S]){0,4000}?(?<=^[^#!\n]{0,200})\b(?i:model)[ \t]*[=:]", RegexOptions.Multiline)]
    private static partial Regex ModelInSection { get; }

    /// <summary>parameters$mu, parameters%mu, the mu of mu&lt;-1, and the K+ of K+=10.</summary>
    [GeneratedRegex(@"\G(?:(?:\G|[.$%])(?<key>\p{L}_?\+|(?>[\w-]+))){1,8}(?=[ \t]*(?:[=:]|<-))")]
    private static partial Regex OtherKeys { get; }

    [GeneratedRegex("""\G["']?[\p{L}_][^\s,;=:\[\](){}"'\#]{0,100}["']?[ \t]*(?:[=:{]|\+=|<-)""")]
    private static partial Regex Key { get; }
}
