using System.Globalization;

namespace LVCluster.Models.Reactions;

/// <summary>The names of species, groups and parameters in a `model { }` block, and those that they cannot have.</summary>
internal static class DefinedNames
{
    /// <summary>Columns that stand beside the parameters in some table, whatever the model.</summary>
    public static IReadOnlyList<string> Columns { get; } =
    [
        "run_id", "point_id", "model", "engine_version", "seed", "replica", "steps", "discard", "noise",
        "replicas", "planned_replicas", "coexistence", "coexistence_low", "coexistence_high", "outcome",
    ];

    /// <summary>What tables add to a species' name.</summary>
    public static IReadOnlyList<string> Endings { get; } =
        ["_mean", "_sd", "_min", "_max", "_final", "_extinct_at", "_mean_se", "_survival", "_survival_low", "_survival_high", "_fading"];

    /// <summary>What tables add to a measure's name besides.</summary>
    private static readonly string[] EndingsOfMeasures =
        ["_sd_of_square", "_defined_steps", "_mean_replicas", "_susceptibility", "_susceptibility_se", "_binder", "_binder_se"];

    /// <summary>Words of HOCON, and words that stand where a species could.</summary>
    private static readonly string[] Taken = ["null", "include", "none", "hole", "step"];

    public static bool IsEmptySite(string term) => term.ToLowerInvariant() is ModelDefinition.Empty or "∅" or "ø" or "⌀" or "empty";

    public static bool IsLetter(char letter) => char.IsLetter(letter);

    public static bool ContinuesName(char letter) => char.IsLetter(letter) || char.IsAsciiDigit(letter) || letter is '_' or (>= '₀' and <= '₉')
        || char.GetUnicodeCategory(letter) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    /// <summary>As columns have it: in lower case, with Greek letters spelled out and _ for a hyphen.</summary>
    public static string Canonical(string name) =>
        string.Concat(name.Select(letter => letter is '_' or '-' ? "_" : Spelling.Fold(letter.ToString())));

    /// <param name="kind">Such as "a species".</param>
    public static string Read(string written, string kind, IPlace place)
    {
        var name = Canonical(written);
        if (IsEmptySite(written)) throw place.Refuse($"{Spelling.Quote(written)} stands for an empty site, so {kind} cannot have that name. Use another.");
        if (name.Length == 0 || !IsLetter(name[0]) || !name.All(ContinuesName))
        {
            throw place.Refuse($"{Spelling.Quote(written)} cannot be the name of {kind}. "
                + "Use a letter followed by letters, digits and _, and put commas between names.");
        }
        return name.Length <= RuleLimits.NameLength ? name : throw place.Refuse(TooLong(written));
    }

    public static string TooLong(string name) => $"the name {Spelling.Quote(name)} is longer than the limit of {RuleLimits.NameLength} letters. Shorten it.";

    /// <summary>Why a species or a parameter cannot have its name beside these species; null if it can.</summary>
    public static string? Collision(string name, IReadOnlyList<string> species, bool isSpecies)
    {
        if (Columns.Contains(name) || Spelling.Fold(name) == Model.Steps.Name || (isSpecies && name == "step")) return $"{name} is the name of a column of the results";
        if (Taken.Contains(name) && (isSpecies || name is "null" or "include")) return $"{name} is a word with a meaning of its own here";
        var owner = species.FirstOrDefault(other => name.StartsWith(other, StringComparison.Ordinal) && Endings.Contains(name[other.Length..]));
        return owner is null ? null : $"{name} is the name of a column of the species {owner}";
    }

    /// <summary>Why a measure cannot have its name beside these species, measures and parameters; null if it can.</summary>
    public static string? CollisionOfMeasure(string name, IReadOnlyList<string> others, IEnumerable<string> parameters)
    {
        if (Spelling.Match(name, others) is { } same) return $"{same} is already a species or measure";
        var taken = Endings.Concat(EndingsOfMeasures).Select(ending => name + ending).Intersect(parameters.Concat(others)).FirstOrDefault();
        return taken is null ? Collision(name, others, isSpecies: true) : $"{name} would have the column {taken}, which is taken";
    }

    /// <summary>A species such as x is a fault only in a sweep that records a table with another column of that name.</summary>
    public static string? CollisionIn(Recording recording, Model model) => recording.Keys(model).Concat(recording.Values(model))
        .CountBy(column => column.Name).FirstOrDefault(name => name.Value > 1).Key;
}
