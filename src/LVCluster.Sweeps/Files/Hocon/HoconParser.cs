namespace LVCluster.Sweeps;

/// <summary>Parses one HOCON text strictly. Akka's own parser knows no line numbers and misreads malformed text without a word.</summary>
/// <param name="scope">Where the text's keys go: the top, or the object in which it is included.</param>
internal sealed class HoconParser(HoconScanner scanner, HoconSources sources, KeyPath scope)
{
    /// <summary>The first brace that was closed further left than it was opened: the likely culprit if one stays open.</summary>
    private Place? misaligned;

    public IReadOnlyList<HoconField> ReadDocument()
    {
        scanner.SkipBlank();
        var fields = scanner.Next == '{' ? ReadObject(scope).Fields : ReadFields(scope);
        scanner.SkipBlank();
        if (scanner.Next == HoconScanner.End) return fields;
        throw scanner.Place.Refuse(scanner.Next == '}'
            ? "this } closes nothing. Remove it, or add the { that is missing above."
            : $"{scanner.Found} comes after the brace that closes the file. Move it inside, or remove it.");
    }

    public HoconField ReadOverride()
    {
        scanner.ReadSpace();
        var field = ReadField(scope, replaces: true);
        scanner.SkipBlank();
        return scanner.Next == HoconScanner.End
            ? field
            : throw scanner.Place.Refuse($"{scanner.Found} comes after the value. Give one KEY=VALUE to each --set, and put a list in [ ].");
    }

    private HoconObject ReadObject(KeyPath path)
    {
        var (opened, indent) = (scanner.Place, scanner.Indent);
        scanner.Takes("{");
        var fields = ReadFields(path);
        if (scanner.Indent < indent && scanner.Next == '}') misaligned ??= opened;
        return scanner.Takes("}") ? new HoconObject(opened, fields) : throw (misaligned ?? opened).Refuse("the { here is never closed. Add the missing }.");
    }

    private List<HoconField> ReadFields(KeyPath path)
    {
        List<HoconField> fields = [];
        for (scanner.SkipBlank(); scanner.Next is not ('}' or HoconScanner.End);)
        {
            if (scanner.TakesInclude()) fields.AddRange(Include(path));
            else fields.Add(ReadField(path));
            SkipSeparator('}');
        }
        return fields;
    }

    private IReadOnlyList<HoconField> Include(KeyPath path) => scanner.Place.IsOverride
        ? throw scanner.Place.Refuse("--set cannot include a file. Put the include in the sweep file.")
        : sources.Include(scanner, path.InAnotherFile());

    private HoconField ReadField(KeyPath parent, bool replaces = false)
    {
        var place = scanner.Place;
        var keys = scanner.ReadPath();
        if (keys.Count == 0) throw place.Refuse($"found {scanner.Found} where a key should be. Write key = value, or start a comment with #.");
        var paths = new List<KeyPath>(keys.Count);
        foreach (var key in keys) paths.Add(parent = parent.Child(key, sources.IdOf(key), place));

        var value = ReadAssignment(paths[^1], place);
        for (var i = keys.Count - 1; ; i--)
        {
            paths[i].Give(value, place);
            var field = new HoconField(place, keys[i], paths[i].Ids[^1], value, replaces && i == keys.Count - 1);
            if (i == 0) return field;
            sources.CountValue(place);
            value = new HoconObject(place, [field]);
        }
    }

    private HoconValue ReadAssignment(KeyPath path, Place place)
    {
        scanner.SkipBlank();
        var appends = scanner.Takes("+=");
        if (!appends && !scanner.Takes("=") && !scanner.Takes(":") && scanner.Next != '{')
            throw place.Refuse($"\"{path.Name}\" is not followed by = or {{. Write key = value with no space in the key, or start a comment with #.");

        var onLaterLine = scanner.SkipBlank();
        var value = ReadValue(appends ? path.Item(place) : path);
        if (value is null || (onLaterLine && scanner.Next is '=' or ':') || (onLaterLine && value is HoconConcatenation { Parts: [HoconText, .., HoconObject] }))
        {
            throw value is null && !scanner.AtLineEnd && scanner.Next is not (',' or '}')
                ? Misplaced()
                : place.Refuse($"{path.Name} has no value. Give it one, or remove it.");
        }
        if (scanner.AtCommaBetweenDigits && value is HoconText whole && scanner.Takes(","))
            throw scanner.Place.Refuse($"{DecimalCommas.Describe(whole.Text, scanner.ReadWord())}, or put a list in [ ].");
        if (!appends) return value;
        var earlier = new HoconSubstitution(place, path.Name, path.Ids, [], IsOptional: true) { IsOwnKey = true };
        return new HoconConcatenation(place, [earlier, new HoconList(place, [value])]);
    }

    /// <summary>Everything up to the end of the line or the next punctuation; null if that is nothing.</summary>
    private HoconValue? ReadValue(KeyPath path)
    {
        var place = scanner.Place;
        List<HoconValue> parts = [];
        for (var space = ""; ReadPart(path) is { } part; space = scanner.ReadSpace())
        {
            sources.CountValue(part.Place);
            if (space.Length > 0) parts.Add(new HoconText(place, space));
            parts.Add(part);
        }
        return parts.Count > 1 ? new HoconConcatenation(place, parts) : parts.FirstOrDefault();
    }

    private HoconValue? ReadPart(KeyPath path) => scanner.Next switch
    {
        '{' => ReadObject(path),
        '[' => ReadList(path),
        '"' => new HoconText(scanner.Place, scanner.ReadQuoted(), IsQuoted: true),
        '$' when scanner.Takes("${") => ReadSubstitution(path),
        _ => scanner.AtWord ? new HoconText(scanner.Place, scanner.ReadWord()) : null,
    };

    private HoconList ReadList(KeyPath path)
    {
        var opened = scanner.Place;
        BadInputException Unclosed() => opened.Refuse("the [ here is not closed before the next key or brace. Add the missing ].");

        List<HoconValue> items = [];
        List<int> joined = [];
        scanner.Takes("[");
        for (scanner.SkipBlank(); !scanner.Takes("]"); SkipSeparator(']'))
        {
            if (scanner.Next is '}' or HoconScanner.End) throw Unclosed();
            items.Add(ReadValue(path.Item(scanner.Place)) ?? throw Misplaced());
            if (scanner.Next == '}' || (scanner.Next is '=' or ':' && scanner.Place != opened)) throw Unclosed();
            if (scanner.AtCommaBetweenDigits) joined.Add(items.Count - 1);
        }
        DecimalCommas.Check(items, joined);
        return new HoconList(opened, items);
    }

    private HoconSubstitution ReadSubstitution(KeyPath path)
    {
        var isOptional = scanner.Takes("?");
        scanner.ReadSpace();
        var keys = scanner.ReadPath();
        scanner.ReadSpace();
        if (keys.Count == 0 || !scanner.Takes("}")) throw scanner.Place.Refuse("a substitution is one key between ${ and }. Write it like ${vars.rate}.");
        string[] ids = [.. keys.Select(sources.IdOf)];
        var isOwnKey = path.Ids.SequenceEqual(ids) || path.Ids.SequenceEqual(scope.Ids.Concat(ids));
        if (!isOwnKey) sources.Substituted.Add(ids);
        return new HoconSubstitution(scanner.Place, string.Join('.', keys), ids, scope.Ids, isOptional) { IsOwnKey = isOwnKey };
    }

    private void SkipSeparator(char closer)
    {
        var lineEnded = scanner.SkipBlank();
        if (scanner.Takes(",")) scanner.SkipBlank();
        else if (!lineEnded && scanner.Next != closer && scanner.Next != HoconScanner.End) throw Misplaced();
    }

    private BadInputException Misplaced() => scanner.Place.Refuse(scanner.Next switch
    {
        ',' => "there is a comma with no value before it. Remove it.",
        ';' => "a semicolon separates nothing here. Use a comma or a new line, and # for a comment.",
        ']' => "this ] closes nothing. Remove it, or add the [ or } that is missing before it.",
        '=' or ':' => $"{scanner.Found} cannot be part of a value. Put a comma or a new line between settings, and double quotes around text.",
        _ => $"{scanner.Found} cannot stand here. Write a plain number or word, and put other text in double quotes.",
    });
}
