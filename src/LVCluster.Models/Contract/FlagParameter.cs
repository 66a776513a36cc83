namespace LVCluster.Models;

/// <summary>True or false.</summary>
public sealed class FlagParameter(string name, bool defaultValue, string meaning) : Parameter(name, defaultValue ? 1 : 0, meaning)
{
    internal override string Allowed => "true or false";

    internal override Column Column => Column.Flag(Name, Meaning);

    internal override string? Refuse(double value) => value is 0 or 1 ? null : $"{Name} is a switch. Use {Allowed}.";

    internal override string Format(double value) => value == 0 ? "false" : "true";
}
