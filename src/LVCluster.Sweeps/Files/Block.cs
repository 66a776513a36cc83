namespace LVCluster.Sweeps;

/// <summary>An object of a sweep file, whose keys are found by any of their spellings.</summary>
internal sealed class Block(HoconObject value)
{
    public Place Place => value.Place;

    /// <summary>The field, or null if it is absent or `--set` has taken it away with null.</summary>
    public HoconField? this[string name]
    {
        get
        {
            var id = Spelling.Fold(name);
            return value.Fields.FirstOrDefault(field => field.Id == id && !(field.Place.IsOverride && field.Value is HoconText { IsNull: true }));
        }
    }

    /// <param name="example">How such a block is written, for the error if this is none.</param>
    public static Block Of(HoconValue value, string name, string example) =>
        value is HoconObject block ? new Block(block) : throw value.Place.Refuse($"{name} must be a block in braces. Write it like {example}.");

    /// <summary>For the parts of a file that can be left out altogether, where null (as JSON writers put it) says the same.</summary>
    public HoconField? Optional(string name) => this[name] is { Value: not HoconText { IsNull: true } } field ? field : null;

    public IEnumerable<HoconField> Others(IEnumerable<string> names)
    {
        var known = names.Select(Spelling.Fold).ToHashSet();
        return value.Fields.Where(field => !known.Contains(field.Id));
    }

    /// <param name="lacks">Starts the message, as in "threshold has no key".</param>
    public void RefuseOthers(IReadOnlyList<string> names, string lacks, Problems problems)
    {
        foreach (var field in Others(names))
            problems.Add(field.Place, $"{lacks} {Spelling.Quote(field.Key)}. {Spelling.Suggest(field.Key, names)}");
    }
}
