namespace LVCluster.Models;

/// <summary>A whole number between two bounds, both included.</summary>
public sealed class IntegerParameter(string name, int defaultValue, string meaning) : Parameter(name, defaultValue, meaning)
{
    public int Min { get; init; }

    public int Max { get; init; } = 1_000_000_000;

    internal override string Allowed => $"a whole number from {Min} to {Max}";

    internal override Column Column => Column.Integer(Name, Meaning, Unit);

    internal override string? Refuse(double value)
    {
        if (value != Math.Floor(value)) return $"{Name} = {Format(value)} is not a whole number. Use {Allowed}.";
        if (value >= Min && value <= Max) return null;
        return $"{Name} = {Format(value)} is too {(value < Min ? "small" : "large")}. Use {Allowed}.";
    }
}
