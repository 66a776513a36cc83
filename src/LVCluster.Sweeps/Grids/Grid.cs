namespace LVCluster.Sweeps;

/// <summary>Every combination of some axes. Points are made from their index on demand, never held.</summary>
internal sealed class Grid
{
    private readonly int[][] slots;

    /// <param name="origin">The values of the parameters that are on no axis.</param>
    public Grid(ParameterSet origin, IEnumerable<Axis> axes)
    {
        Origin = origin;
        Axes = [.. axes.OrderBy(axis => axis.Parameters.Min(parameter => origin.IndexOf(parameter.Name)))];
        slots = [.. Axes.Select(axis => axis.Parameters.Select(parameter => origin.IndexOf(parameter.Name)).ToArray())];
        Count = Axes.Aggregate(1L, (count, axis) => checked(count * axis.Count));
    }

    public ParameterSet Origin { get; }

    /// <summary>In the model's order of parameters, whatever the file's. The last varies fastest.</summary>
    public IReadOnlyList<Axis> Axes { get; }

    /// <summary>The entries of `points` as they were given, where its axis has them sorted or without their repeats. Otherwise null.</summary>
    public Axis? Listed { get; init; }

    public long Count { get; }

    public IEnumerable<ParameterSet> Points
    {
        get
        {
            for (long index = 0; index < Count; index++) yield return this[index];
        }
    }

    public ParameterSet this[long index]
    {
        get
        {
            var values = Origin.Values.ToArray();
            for (var axis = Axes.Count - 1; axis >= 0; axis--)
            {
                (index, var position) = Math.DivRem(index, Axes[axis].Count);
                var row = Axes[axis].Rows[(int)position];
                for (var i = 0; i < row.Length; i++) values[slots[axis][i]] = row[i];
            }
            return new ParameterSet(Origin.Declared, values);
        }
    }

    /// <summary>All points of a small grid, or some drawn from a large one, always the same.</summary>
    public IEnumerable<ParameterSet> Sample(int count) =>
        Count <= count ? Points : Enumerable.Range(0, count).Select(draw => this[(long)(StableHash.Mix((ulong)draw) % (ulong)Count)]);
}
