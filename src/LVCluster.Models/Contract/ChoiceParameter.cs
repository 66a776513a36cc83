namespace LVCluster.Models;

/// <summary>One of a few words. A <see cref="ParameterSet"/> gives its position, ready to cast to an enum in the same order.</summary>
/// <param name="choices">The first is the default. Add new ones at the end.</param>
public sealed class ChoiceParameter(string name, IReadOnlyList<string> choices, string meaning) : Parameter(name, 0, meaning)
{
    public IReadOnlyList<string> Choices { get; } = choices;

    internal override string Allowed => string.Join(" or ", Choices);

    internal override Column Column => Column.Label(Name, Meaning, Choices);

    internal override string? Refuse(double value) =>
        value == Math.Floor(value) && value >= 0 && value < Choices.Count ? null : $"{Name} has no such choice. Use {Allowed}.";

    internal override string Format(double value) => Choices[(int)value];
}
