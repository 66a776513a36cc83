namespace LVCluster.Sweeps;

/// <summary>Parses one HOCON text strictly. Akka's own parser knows no line numbers and misreads malformed text without a word.</summary>
/// <param name="scope">Where the text's keys go: the top, or the object in which it is included.</param>
internal class HoconParser(HoconScanner scanner, HoconSources sources, KeyPath scope)
{
    /// <summary>The first brace that was closed further left than it was opened: the likely culprit if one stays open.</summary>
    private Place? misaligned;

    public IReadOnlyList<HoconField> ReadDocument()
    {
        scanner.SkipBlank();
        var fields = scanner.Next == '{' ? ReadObject(scope).Fields : ReadTop(scope);
        scanner.SkipBlank();
        if (scanner.Next == HoconScanner.End) return fields;
        if (scanner.Next == ')') throw Misplaced();
        throw scanner.Place.Refuse(scanner.Next == '}'
            ? "this } closes nothing. Remove it, or add the { that is missing above."
            : $"{scanner.Found} comes after the brace that closes the file. Move it inside, or remove it.");
    }

    public HoconField ReadOverride()
    {
        scanner.ReadSpace();
        var field = ReadField(scope, replaces: true);
        scanner.SkipBlank();
        if (TakesSeparator()) scanner.SkipBlank();
        return scanner.Next == HoconScanner.End
            ? field
            : throw scanner.Place.Refuse($"{scanner.Found} comes after the value. Give one KEY=VALUE to each --set, and put a list in [ ].");
    }

    protected HoconScanner Scanner => scanner;

    protected HoconSources Sources => sources;

    protected virtual bool AtEndOfFields => scanner.Next is '}' or HoconScanner.End;

    protected virtual List<HoconField> ReadTop(KeyPath top) => ReadFields(top);

    protected virtual List<string> ReadKeys() => scanner.ReadPath();

    protected virtual bool TakesEquals() => scanner.Takes("=") || scanner.Takes(":");

    protected virtual bool TakesSeparator() => scanner.Takes(",");

    /// <summary>What stands in the lines below a key and its colon, if their layout makes them a block or a list.</summary>
    protected virtual HoconValue? ReadIndented(KeyPath path, int keyColumn) => null;

    protected virtual HoconValue? ReadFieldValue(KeyPath path) => ReadValue(path);

    /// <summary>The items of a list that one value stands for.</summary>
    protected virtual IEnumerable<HoconValue> Items(HoconValue value) => [value];

    private HoconObject ReadObject(KeyPath path)
    {
        var (opened, indent) = (scanner.Place, scanner.Indent);
        scanner.Takes("{");
        var fields = ReadFields(path);
        if (scanner.Indent < indent && scanner.Next == '}') misaligned ??= opened;
        if (!scanner.Takes("}")) throw (misaligned ?? opened).Refuse("the { here is never closed. Add the missing }.");
        return new HoconObject(opened, fields);
    }

    protected List<HoconField> ReadFields(KeyPath path, char closer = '}')
    {
        List<HoconField> fields = [];
        for (scanner.SkipBlank(); !AtEndOfFields;)
        {
            if (scanner.TakesInclude()) fields.AddRange(Include(path));
            else fields.Add(ReadField(path));
            SkipSeparator(closer);
        }
        return fields;
    }

    private IReadOnlyList<HoconField> Include(KeyPath path) => scanner.Place.IsOverride
        ? throw scanner.Place.Refuse("--set cannot include a file. Put the include in the sweep file.")
        : sources.Include(scanner, path.InAnotherFile());

    protected HoconField ReadField(KeyPath parent, bool replaces = false)
    {
        var (place, column) = (scanner.Place, scanner.Column);
        var keys = ReadKeys();
        if (keys.Count == 0) throw place.Refuse($"found {scanner.Found} where a key should be. Write key = value, or start a comment with #.");
        return Nest(parent, keys, place, path => ReadAssignment(path, place, column), replaces);
    }

    /// <summary>Reads a value, and wraps it in an object for each key of its path but the last.</summary>
    protected HoconField Nest(KeyPath parent, List<string> keys, Place place, Func<KeyPath, HoconValue> read, bool replaces = false)
    {
        var paths = new List<KeyPath>(keys.Count);
        foreach (var key in keys) paths.Add(parent = parent.Child(key, sources.IdOf(key), place));

        var value = read(paths[^1]);
        for (var i = keys.Count - 1; ; i--)
        {
            paths[i].Give(value, place);
            var field = new HoconField(place, keys[i], paths[i].Ids[^1], value, replaces && i == keys.Count - 1);
            if (i == 0) return field;
            sources.CountValue(place);
            value = new HoconObject(place, [field]);
        }
    }

    private HoconValue ReadAssignment(KeyPath path, Place place, int keyColumn)
    {
        scanner.SkipBlank();
        var (hasColon, appends) = (scanner.Next == ':', scanner.Takes("+="));
        if (!appends && !TakesEquals() && scanner.Next != '{')
            throw place.Refuse($"\"{path.Name}\" is not followed by = or {{. Write key = value with no space in the key, or start a comment with #.");

        var onLaterLine = scanner.SkipBlank();
        if (hasColon && onLaterLine && ReadIndented(path, keyColumn) is { } indented) return indented;
        var value = appends ? ReadValue(path.Item(place)) : ReadFieldValue(path);
        var tookTheNextKey = onLaterLine && (scanner.Next is '=' or ':' || value is HoconConcatenation { Parts: [HoconText, .., HoconObject] });
        if (value is null || tookTheNextKey)
        {
            throw value is null && !scanner.AtLineEnd && scanner.Next is not (',' or '}')
                ? Misplaced()
                : place.Refuse($"{path.Name} has no value. Give it one, or remove it.");
        }
        if (scanner.AtCommaBetweenDigits && value is HoconText whole && scanner.Takes(","))
            throw NumberDoubts.OfSeparator(whole.Place, path.Name, $"{whole.Text},{scanner.ReadWord()}");
        if (!appends) return value;
        var earlier = new HoconSubstitution(place, path.Name, path.Ids, [], IsOptional: true) { IsOwnKey = true };
        return new HoconConcatenation(place, [earlier, new HoconList(place, [value])]);
    }

    /// <summary>Everything up to the end of the line or the next punctuation; null if that is nothing.</summary>
    protected HoconValue? ReadValue(KeyPath path)
    {
        var (place, from) = (scanner.Place, scanner.Position);
        List<HoconValue> parts = [];
        for (var space = ""; ReadPart(path) is { } part; space = scanner.ReadSpace())
        {
            sources.CountValue(part.Place);
            if (space.Length > 0) parts.Add(new HoconText(place, space));
            parts.Add(part);
        }
        if (sources.Syntax != Syntax.Hocon && scanner.Sees("//")) NumberDoubts.CheckComment(scanner, scanner.Since(from), sources.Notes);
        return parts.Count > 1 ? new HoconConcatenation(place, parts) : parts.FirstOrDefault();
    }

    protected virtual HoconValue? ReadPart(KeyPath path)
    {
        var place = scanner.Place;
        return scanner.Next switch
        {
            '{' => ReadObject(path),
            '[' => ReadList(path, "[", "]"),
            '$' when scanner.Takes("${") => ReadSubstitution(path),
            _ when scanner.AtQuote => new HoconText(place, scanner.ReadQuoted(), IsQuoted: true),
            _ => scanner.AtWord ? new HoconText(place, scanner.ReadWord()) : null,
        };
    }

    protected HoconList ReadList(KeyPath path, string opening, string closing)
    {
        var opened = scanner.Place;
        BadInputException Unclosed() =>
            opened.Refuse($"the {opening} here is not closed before the next key or brace. Add the missing {closing}.");

        List<HoconValue> items = [];
        List<int> joined = [];
        scanner.Takes(opening);
        for (scanner.SkipBlank(); !scanner.Takes(closing); SkipSeparator(closing[0]))
        {
            if (scanner.Next is '}' or HoconScanner.End) throw Unclosed();
            if (path.Ids is ["model", "reactions"]) scanner.RequireQuotedReaction();
            items.AddRange(Items(ReadValue(path.Item(scanner.Place)) ?? throw Misplaced()));
            var meetsOtherCloser = scanner.Next is '}' or ']' or ')' && !scanner.Sees(closing);
            var meetsLaterKey = scanner.Next is '=' or ':' && scanner.Place != opened;
            if (meetsOtherCloser || meetsLaterKey) throw Unclosed();
            if (scanner.Next == '=')
                throw opened.Refuse($"a list holds no settings. Add the missing {closing}, or write a block or range in {{ }}.");
            if (scanner.AtCommaBetweenDigits) joined.Add(items.Count - 1);
        }
        return new HoconList(opened, DecimalCommas.Rejoin(items, joined, isBare: false));
    }

    private HoconSubstitution ReadSubstitution(KeyPath path)
    {
        var isOptional = scanner.Takes("?");
        scanner.ReadSpace();
        var keys = scanner.ReadPath();
        scanner.ReadSpace();
        if (keys.Count == 0 || !scanner.Takes("}"))
            throw scanner.Place.Refuse("a substitution is one key between ${ and }. Write it like ${vars.rate}.");
        string[] ids = [.. keys.Select(sources.IdOf)];
        var isOwnKey = path.Ids.SequenceEqual(ids) || path.Ids.SequenceEqual(scope.Ids.Concat(ids));
        if (!isOwnKey) sources.Substituted.Add(ids);
        return new HoconSubstitution(scanner.Place, string.Join('.', keys), ids, scope.Ids, isOptional) { IsOwnKey = isOwnKey };
    }

    protected void SkipSeparator(char closer)
    {
        var lineEnded = scanner.SkipBlank() || scanner.AtLineStart;
        if (TakesSeparator()) scanner.SkipBlank();
        else if (!lineEnded && scanner.Next != closer && !AtEndOfFields) throw Misplaced();
    }

    protected BadInputException Misplaced() => scanner.Place.Refuse(scanner.Next switch
    {
        ',' => "there is a comma with no value before it. Remove it.",
        ';' => "a semicolon separates nothing here. Use a comma or a new line, and # for a comment.",
        ']' => "this ] closes nothing. Remove it, or add the [ or } that is missing before it.",
        '$' => "a variable needs braces and its whole path. Write it like ${vars.rate}.",
        ')' => "this ) closes nothing. Remove it, or add the ( that is missing before it.",
        '=' or ':' => $"{scanner.Found} cannot be part of a value. Put a comma or a new line between settings, and double quotes around text.",
        _ => $"{scanner.Found} cannot stand here. Write a plain number or word, and put other text in double quotes.",
    });
}
