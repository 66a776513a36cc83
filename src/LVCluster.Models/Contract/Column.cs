namespace LVCluster.Models;

internal enum ColumnType { Real, Integer, Flag, Text }

/// <summary>A column of a result table. Models write every cell as a double, with NaN for "no value".</summary>
public sealed class Column
{
    private Column(string name, ColumnType type, string meaning, string unit, IReadOnlyList<string>? labels = null)
    {
        Name = name;
        Type = type;
        Meaning = meaning;
        Unit = unit;
        Labels = labels;
    }

    public string Name { get; }

    public string Meaning { get; }

    public string Unit { get; }

    internal ColumnType Type { get; }

    internal IReadOnlyList<string>? Labels { get; }

    public static Column Real(string name, string meaning, string unit = "") => new(name, ColumnType.Real, meaning, unit);

    public static Column Integer(string name, string meaning, string unit = "") => new(name, ColumnType.Integer, meaning, unit);

    /// <summary>Written as 0 or 1, stored as false or true.</summary>
    public static Column Flag(string name, string meaning) => new(name, ColumnType.Flag, meaning, "");

    /// <summary>Written as a position in <paramref name="labels"/>, stored as that text.</summary>
    public static Column Label(string name, string meaning, IReadOnlyList<string> labels) => new(name, ColumnType.Text, meaning, "", labels);

    public override string ToString() => Name;

    internal static Column Text(string name, string meaning) => new(name, ColumnType.Text, meaning, "");
}
