namespace LVCluster.Sweeps;

/// <summary>A key while its file is being parsed: where it is in the document, and whether the file has given it a value yet.</summary>
internal sealed class KeyPath(string name, string[] ids, int depth)
{
    private Dictionary<string, KeyPath>? children;
    private HoconValue? given;
    private string? givenAs;

    public string Name { get; private set; } = name;

    public string[] Ids { get; } = ids;

    public static KeyPath Top() => new("", [], 0);

    /// <summary>The same position for an included file, which may give again what its includer gives.</summary>
    public KeyPath InAnotherFile() => new(Name, Ids, depth);

    public KeyPath Item(Place place) => new(Name, [.. Ids, "[]"], Deeper(place));

    public KeyPath Child(string key, string id, Place place)
    {
        children ??= [];
        if (!children.TryGetValue(id, out var child)) children[id] = child = new KeyPath(key, [.. Ids, id], Deeper(place));
        child.Name = Spelling.Show(key);
        return child;
    }

    /// <summary>HOCON lets a later value win silently. Here a key may come again only to merge objects or to build on its earlier value.</summary>
    public void Give(HoconValue value, Place place)
    {
        var (earlier, earlierName) = (given, givenAs);
        givenAs = Name;
        given = value is HoconSubstitution ? value : value with { Place = place };
        if (earlier is null || (IsObject(earlier) && IsObject(value)) || BuildsOnEarlier(value)) return;

        var where = earlier.Place == place ? "" : $", here and on line {earlier.Place.Line}";
        var twice = place.Refuse(earlierName == Name
            ? $"{Name} is given twice{where}. Keep one of them."
            : $"{earlierName} and {Name} are two spellings of one name, so it is given twice{where}. "
                + "If they are two things, rename one wherever it stands; if not, keep one of them.");
        var other = IsObject(value) ? earlier : IsObject(earlier) ? value : null;
        if (other is not HoconSubstitution substitution) throw twice;
        substitution.UnlessObject = twice;
    }

    private static bool IsObject(HoconValue value) => value is HoconObject || (value is HoconConcatenation joined && joined.Parts.Any(IsObject));

    private static bool BuildsOnEarlier(HoconValue value) =>
        value is HoconSubstitution { IsOptional: true } or HoconSubstitution { IsOwnKey: true }
        || (value is HoconConcatenation joined && joined.Parts.Any(part => part is HoconSubstitution { IsOwnKey: true }));

    private int Deeper(Place place) => depth < Limits.Nesting ? depth + 1 : throw HoconScanner.TooDeep(place);
}
