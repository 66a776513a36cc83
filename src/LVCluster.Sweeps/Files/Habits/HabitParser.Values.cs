using System.Text.RegularExpressions;

namespace LVCluster.Sweeps;

/// <summary>The lists and ranges of other languages.</summary>
internal sealed partial class HabitParser
{
    private const string Number = @"[-+−]?\.?[0-9](?:[\w./]|(?<=[eEdD])[-+−]){0,40}";
    private const string Call = @"(?:np\.|numpy\.)?(?<name>linspace|logspace|geomspace|arange|range|seq)[ \t]*\(";

    protected override bool TakesSeparator() => base.TakesSeparator() || Scanner.Takes(";") || Scanner.Sees(NextSetting);

    /// <summary>A list needs no brackets here, as in a Fortran namelist or on a command line.</summary>
    protected override HoconValue? ReadFieldValue(KeyPath path)
    {
        var first = ReadValue(path);
        if (first is null || TextOf(first) is not { } text) return first;
        var following = text is [var initial, ..] && char.IsLetter(initial) && !Scanner.Sees(AnotherNumber) ? AnotherWord : AnotherNumber;
        List<HoconValue> items = [.. Items(first, isBare: true)];
        List<int> joined = [];
        while (Scanner.Sees(following))
        {
            if (Scanner.AtCommaBetweenDigits) joined.Add(items.Count - 1);
            SkipSeparator(',');
            items.AddRange(Items(ReadValue(path) ?? throw Misplaced(), isBare: true));
        }
        items = DecimalCommas.Rejoin(items, joined, isBare: true);
        return items.Count == 1 ? items[0] : new HoconList(first.Place, items);
    }

    protected override IEnumerable<HoconValue> Items(HoconValue value) => Items(value, isBare: false);

    protected override HoconValue? ReadPart(KeyPath path)
    {
        DecimalCommas.CheckFormula(Scanner);
        if (Scanner.Next is ',' or '\n' or ']' or '}' || Scanner.Sees(NextSetting)) return null;
        var (place, from) = (Scanner.Place, Scanner.Position);
        var ranges = new OtherRanges(place, () => Scanner.Since(from).TrimEnd());
        var value = Scanner.Take(PowerOfRange) is { } power ? ranges.Raise(power.Groups["root"].Value, ReadValue(path.Item(place)))
            : Scanner.Take(Colons) is { } colons ? ranges.OfColons([.. colons.Groups["number"].Captures.Select(number => number.Value)])
            : Scanner.Take(RangeCall) is { } call ? ranges.OfCall(call.Groups["name"].Value, ReadArguments(path, place))
            : ReadContainer(path, place) ?? base.ReadPart(path);
        if (value is HoconText { IsQuoted: false, Text: "None" or "NULL" } nothing) return nothing with { Text = "null" };
        return value is HoconList or HoconObject && Scanner.Take(FurtherArithmetic) is not null ? throw ranges.NotComputed() : value;
    }

    private HoconValue? ReadContainer(KeyPath path, Place opened)
    {
        if (path.Ids is ["model", "start", _]) return null; // a starting chance is a formula
        if (Scanner.Sees("(/")) return ReadList(path, "(/", "/)");
        if (Scanner.Sees(BracesOfList)) return ReadList(path, "{", "}");
        if (Scanner.Take(OpeningOfBlock) is not null)
            return new HoconObject(opened, ReadFields(path, closer: ')')) is var block && Scanner.Takes(")") ? block : throw Unclosed(opened);
        if (Scanner.Sees(ArithmeticInParentheses) || Scanner.Match(OpeningOfList) is not { Success: true } opening) return null;
        var list = ReadList(path, opening.Value, ")");
        return list.Items is [HoconList or HoconObject { Fields: [{ Key: "from" }, ..] }] ? list.Items[0] : list;
    }

    private List<(string? Name, HoconValue Value)> ReadArguments(KeyPath path, Place opened)
    {
        List<(string?, HoconValue)> arguments = [];
        for (Scanner.SkipBlank(); !Scanner.Takes(")"); Scanner.SkipBlank())
        {
            var name = Scanner.Take(ArgumentName)?.Groups["name"].Value;
            var value = ReadValue(path.Item(opened)) ?? throw Unclosed(opened);
            arguments.Add((name, TextOf(value) is { } text ? new HoconText(opened, text) : value));
            Scanner.SkipBlank();
            if (!Scanner.Takes(",") && Scanner.Next != ')') throw Unclosed(opened);
        }
        return arguments;
    }

    private static BadInputException Unclosed(Place opened) => opened.Refuse("the ( here is not closed. Add the missing ), and put commas between values.");

    /// <summary>Spaces part the items of a MATLAB list, unless they may stand within one number.</summary>
    private static IEnumerable<HoconValue> Items(HoconValue value, bool isBare)
    {
        if (value is not HoconConcatenation joined || TextOf(value) is not { } text) return [value];
        var pieces = joined.Parts.Cast<HoconText>().Where(piece => !piece.IsSpace).ToList();
        var areWords = !isBare && pieces.TrueForAll(piece => piece.Text.Length > 0 && piece.Text.All(letter => char.IsLetter(letter) || letter == '_'));
        var mayBeOne = NumberDoubts.WithoutGrouping(text) is not null || (isBare && text.Contains('.') && Scalars.IsPlainNumber(text.Replace(" ", "")));
        var mayBeSum = isBare && text.Contains(" +");
        var areNumbers = !mayBeOne && !mayBeSum
            && pieces.TrueForAll(piece => !DecimalCommas.HasLeadingZero(piece.Text) && Arithmetic.AsPlainNumber(piece.Text) is not null);
        return 2 * pieces.Count - 1 == joined.Parts.Count && (areWords || areNumbers) ? [.. pieces] : [value];
    }

    /// <summary>Null unless the value is all text.</summary>
    private static string? TextOf(HoconValue value) => ((value as HoconConcatenation)?.Parts ?? [value]) is var parts && parts.All(part => part is HoconText)
        ? string.Concat(parts.Select(part => ((HoconText)part).Text))
        : null;

    /// <summary>A setting that only a space parts from the value before it, as in a namelist.</summary>
    [GeneratedRegex("""\G(?<=[\w."'\])}][ \t]{1,200})\p{L}[\w.%+-]{0,100}[ \t]*=""")]
    private static partial Regex NextSetting { get; }

    [GeneratedRegex(@"\G[,;]\s{0,200}(?:[-+−]?\.?[0-9]|(?i:inf)\b(?![ \t]*[=:]))")]
    private static partial Regex AnotherNumber { get; }

    [GeneratedRegex("""\G,[ \t]*(?:["']?[\w.-]{1,60}["']?[ \t]*(?:$|[,;\#!}/]))""", RegexOptions.Multiline)]
    private static partial Regex AnotherWord { get; }

    [GeneratedRegex($@"\G(?<number>{Number})(?:[ \t]*:[ \t]*(?<number>{Number})){{1,2}}")]
    private static partial Regex Colons { get; }

    /// <summary>Not within a longer formula, which stays a text.</summary>
    [GeneratedRegex($@"\G(?<![*/+\w][ \t]{{1,9}}){Call}")]
    private static partial Regex RangeCall { get; }

    [GeneratedRegex($@"\G(?<root>[0-9]{{1,9}}(?:\.[0-9]{{0,9}})?)[ \t]*(?:\.?\^|\*\*)[ \t]*(?={Call}|\([^()\n]{{1,80}}:)")]
    private static partial Regex PowerOfRange { get; }

    [GeneratedRegex(@"\G(?<name>[a-z][a-z._]{0,20})[ \t]*=[ \t]*")]
    private static partial Regex ArgumentName { get; }

    /// <summary>A brace before a number or word that is no key.</summary>
    [GeneratedRegex("""\G\{\s{0,200}(?:[-+−]?\.?[0-9][^\s,=:{}]{0,40}(?:[ \t]*[,;}]|\s+[-.0-9])|["']?\w{1,60}["']?[ \t]*,|["']\w{1,60}["'][ \t]*[}"'])""")]
    private static partial Regex BracesOfList { get; }

    [GeneratedRegex(@"\G(?:dict|list|c)?\((?=\s{0,200}[\w.+-]{1,60}[ \t]*=)")]
    private static partial Regex OpeningOfBlock { get; }

    [GeneratedRegex(@"\G(?<!\w[ \t]{1,9})(?:c|list|tuple|(?:np\.|numpy\.)?array)?\(")]
    private static partial Regex OpeningOfList { get; }

    /// <summary>Parentheses with an operator in or after them, and no comma or colon.</summary>
    [GeneratedRegex(@"\G\((?:[-+*/^.0-9e() ]{1,100}\)[ \t]*[-+*/^]|[-+*/^.0-9e()]{1,100}\)|[.0-9e]{1,40} [-+*/^] [-+*/^.0-9e() ]{1,100}\))")]
    private static partial Regex ArithmeticInParentheses { get; }

    [GeneratedRegex(@"\G[ \t]*(?:\.?[*^]|\.?/(?=[ \t]*[\w.(])|[-+](?!=)|(?<=\))[.\[])[^\n#]{0,100}")]
    private static partial Regex FurtherArithmetic { get; }
}
