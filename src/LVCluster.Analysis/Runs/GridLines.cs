namespace LVCluster.Analysis;

/// <summary>A grid seen as lines along one parameter: one for each combination of the others, in the grid's order.</summary>
internal sealed class GridLines
{
    private readonly Grid grid;
    private readonly long stride;

    /// <param name="parameter">It has an axis of its own.</param>
    public GridLines(Grid grid, Parameter parameter)
    {
        var axis = grid.Axes.First(axis => axis.Parameters.Contains(parameter));
        (this.grid, Parameter, IsLogarithmic) = (grid, parameter, axis.IsLogarithmic);
        Values = [.. axis.Rows.Select(row => row[0])];
        Others = [.. grid.Axes.Where(other => other != axis && other.Count > 1).SelectMany(other => other.Parameters)];
        stride = grid.Axes.SkipWhile(other => other != axis).Skip(1).Aggregate(1L, (product, later) => product * later.Count);
    }

    public Parameter Parameter { get; }

    public double[] Values { get; }

    public bool IsLogarithmic { get; }

    /// <summary>The parameters that tell the lines apart.</summary>
    public IReadOnlyList<Parameter> Others { get; }

    public int Count => checked((int)(grid.Count / Values.Length));

    /// <summary>A line's first point, which has its values of the other parameters.</summary>
    public ParameterSet StartOf(int line) => grid[line / stride * stride * Values.Length + line % stride];

    public ParameterSet At(int line, double value) => StartOf(line).With(Parameter.Name, value);

    public int Through(long gridIndex) => (int)(gridIndex / (stride * Values.Length) * stride + gridIndex % stride);
}
