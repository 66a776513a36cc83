namespace LVCluster.Sweeps;

/// <summary>A value with its place. After <see cref="HoconResolver"/> only texts, lists and objects remain.</summary>
internal abstract record HoconValue(Place Place);

/// <summary>A string, number, switch or null. What it means is up to the key that it is given to.</summary>
internal sealed record HoconText(Place Place, string Text, bool IsQuoted = false) : HoconValue(Place)
{
    public bool IsNull => !IsQuoted && Text == "null";

    public bool IsSpace => !IsQuoted && string.IsNullOrWhiteSpace(Text);
}

internal sealed record HoconList(Place Place, IReadOnlyList<HoconValue> Items) : HoconValue(Place);

/// <param name="Fields">As parsed, a key may come again, to merge with or replace what came before. Once resolved, keys are distinct.</param>
internal sealed record HoconObject(Place Place, IReadOnlyList<HoconField> Fields) : HoconValue(Place);

/// <param name="Key">As it was written.</param>
/// <param name="Id">Equal for keys that are one and the same.</param>
/// <param name="Replaces">Whether an object replaces an earlier one instead of merging with it, as with `--set`.</param>
internal sealed record HoconField(Place Place, string Key, string Id, HoconValue Value, bool Replaces = false);

/// <summary>Values side by side: texts are joined, lists appended and objects merged.</summary>
internal sealed record HoconConcatenation(Place Place, IReadOnlyList<HoconValue> Parts) : HoconValue(Place);

/// <param name="Name">The path as it was written.</param>
/// <param name="Path">The ids of that path.</param>
/// <param name="Scope">Where its file is included. The path is looked for there first, then at the top.</param>
internal sealed record HoconSubstitution(Place Place, string Name, string[] Path, string[] Scope, bool IsOptional) : HoconValue(Place)
{
    /// <summary>Whether it names the key that it is given to, and so means that key's earlier value.</summary>
    public bool IsOwnKey { get; init; }

    /// <summary>The refusal that is due unless it turns out to be an object, because its file gives the same key an object too.</summary>
    public BadInputException? UnlessObject { get; set; }

    public override string ToString() => $"${{{Spelling.Show(Name)}}}";
}
