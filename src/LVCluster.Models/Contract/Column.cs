namespace LVCluster.Models;

internal enum ColumnType { Real, Integer, Flag, Text, Bytes }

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

    internal string Meaning { get; }

    internal string Unit { get; }

    internal ColumnType Type { get; }

    internal IReadOnlyList<string>? Labels { get; }

    public static Column Real(string name, string meaning, string unit = "") => new(name, ColumnType.Real, meaning, unit);

    public static Column Integer(string name, string meaning, string unit = "") => new(name, ColumnType.Integer, meaning, unit);

    /// <summary>Written as 0 or 1, stored as false or true.</summary>
    public static Column Flag(string name, string meaning) => new(name, ColumnType.Flag, meaning, "");

    /// <summary>Written as a position in <paramref name="labels"/>, stored as that text.</summary>
    public static Column Label(string name, string meaning, IReadOnlyList<string> labels) => new(name, ColumnType.Text, meaning, "", labels);

    public override string ToString() => Name;

    /// <summary>Throws for a cell that a table could not hold, so that its run fails where it is made and no other does.</summary>
    internal void RequireStorable(double cell)
    {
        if (double.IsNaN(cell)) return;
        if (Labels is not null && !(double.IsInteger(cell) && cell >= 0 && cell < Labels.Count))
            throw Unstorable(cell, $"the position of one of its {Labels.Count} labels, counting from 0");
        if (Type == ColumnType.Integer && Math.Abs(cell) >= long.MaxValue) throw Unstorable(cell, "a whole number that fits 64 bits");
    }

    private InvalidOperationException Unstorable(double cell, string allowed) =>
        new($"The model gave {Parameter.FormatNumber(cell)} for {Name}. It must give {allowed}, or NaN for no value.");

    internal static Column Text(string name, string meaning) => new(name, ColumnType.Text, meaning, "");

    /// <summary>Only as a recording's last column. It is written as <see cref="PackedBytes"/>.</summary>
    internal static Column Bytes(string name, string meaning) => new(name, ColumnType.Bytes, meaning, "");
}
