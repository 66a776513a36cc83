namespace LVCluster.Models;

/// <summary>A value for each of some parameters: a point of a sweep's grid, or a recording's options. Immutable.</summary>
public sealed class ParameterSet : IEquatable<ParameterSet>
{
    private readonly double[] values;

    internal ParameterSet(IReadOnlyList<Parameter> declared, double[] values)
    {
        Declared = declared;
        this.values = values;
    }

    internal IReadOnlyList<Parameter> Declared { get; }

    /// <summary>Null at a point of ordinary runs.</summary>
    internal Errand? Errand { get; private init; }

    /// <summary>In the order of <see cref="Declared"/>.</summary>
    internal ReadOnlySpan<double> Values => values;

    public double this[RealParameter parameter] => Number(parameter);

    public int this[IntegerParameter parameter] => (int)Number(parameter);

    public bool this[FlagParameter parameter] => Number(parameter) != 0;

    public int this[ChoiceParameter parameter] => (int)Number(parameter);

    /// <summary>A copy with one value changed.</summary>
    public ParameterSet With(string name, double value)
    {
        var index = IndexOf(name);
        if (Declared[index].Refuse(value) is { } problem) throw new ArgumentOutOfRangeException(nameof(value), problem);
        var changed = (double[])values.Clone();
        changed[index] = value + 0.0; // -0 becomes 0
        return new ParameterSet(Declared, changed) { Errand = Errand };
    }

    public bool Equals(ParameterSet? other) => other is not null && Values.SequenceEqual(other.Values) && Errand == other.Errand;

    public override bool Equals(object? obj) => Equals(obj as ParameterSet);

    public override int GetHashCode()
    {
        var hash = new HashCode();
        foreach (var value in values) hash.Add(value);
        return hash.ToHashCode();
    }

    public override string ToString() => string.Join(", ", Declared.Select((parameter, i) => $"{parameter.Name} = {parameter.Format(values[i])}"));

    internal static ParameterSet Defaults(IReadOnlyList<Parameter> declared) => new(declared, [.. declared.Select(parameter => parameter.Default)]);

    internal ParameterSet WithErrand(Errand? errand) => new(Declared, values) { Errand = errand };

    internal double Number(Parameter parameter) => values[IndexOf(parameter.Name)];

    internal double Number(string name) => values[IndexOf(name)];

    internal int IndexOf(string name)
    {
        for (var i = 0; i < Declared.Count; i++)
            if (Declared[i].Name == name) return i;
        throw new ArgumentException($"There is no parameter \"{name}\". Declared: {string.Join(", ", Declared)}.", nameof(name));
    }

    /// <summary>
    /// A hash of the values that differ from their defaults, `steps` aside. It ignores the order of declaration, so
    /// a parameter added later changes no id and no random stream.
    /// </summary>
    internal ulong Fingerprint()
    {
        var sum = Errand is null ? 0 : StableHash.Combine(StableHash.Of(".errand"), (ulong)Errand.Code);
        for (var i = 0; i < values.Length; i++)
        {
            var parameter = Declared[i];
            if (values[i] == parameter.Default || parameter == Model.Steps) continue;
            sum += StableHash.Combine(StableHash.Of(parameter.Name), BitConverter.DoubleToUInt64Bits(values[i]));
        }
        return sum;
    }
}
