using System.Globalization;

namespace LVCluster.Models;

/// <summary>
/// A setting of a model or recording, declared once: validation, help, columns and the reference follow from it.
/// Every kind of value travels as a double; a flag is 0 or 1 and a choice is its position.
/// </summary>
public abstract class Parameter
{
    private protected Parameter(string name, double defaultValue, string meaning)
    {
        Name = name;
        Default = defaultValue;
        Meaning = meaning;
    }

    /// <summary>The key in a sweep file and the name of the column, in lower_snake_case.</summary>
    public string Name { get; }

    /// <summary>Run ids leave out defaults, so a default never changes once results are stored.</summary>
    internal double Default { get; }

    internal string Meaning { get; }

    public string Unit { get; init; } = "";

    internal bool HasDefault => !double.IsNaN(Default);

    /// <summary>The values allowed, as words that fit after "Use".</summary>
    internal abstract string Allowed { get; }

    internal abstract Column Column { get; }

    /// <summary>A value from 0 to 1.</summary>
    public static RealParameter Probability(string name, double defaultValue, string meaning) =>
        new(name, defaultValue, meaning) { Min = 0, Max = 1, Unit = "probability" };

    /// <summary>Events per step, from 0 to <paramref name="max"/>.</summary>
    public static RealParameter Rate(string name, double defaultValue, string meaning, double max = 1000) =>
        new(name, defaultValue, meaning) { Min = 0, Max = max, Unit = "per step" };

    /// <summary>What is wrong with a value and what to use instead, or null if it is allowed.</summary>
    internal abstract string? Refuse(double value);

    /// <summary>The value as a sweep file writes it.</summary>
    internal virtual string Format(double value) => FormatNumber(value);

    public override string ToString() => Name;

    internal static string FormatNumber(double value) =>
        double.IsPositiveInfinity(value) ? "inf" : value.ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e');
}
