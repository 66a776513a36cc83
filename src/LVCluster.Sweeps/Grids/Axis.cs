namespace LVCluster.Sweeps;

/// <summary>One direction of a grid: the values of one parameter, or the `points` list, whose parameters vary together.</summary>
/// <param name="Rows">Distinct rows with a value for each parameter; ascending where there is one parameter.</param>
internal sealed record Axis(IReadOnlyList<Parameter> Parameters, IReadOnlyList<double[]> Rows, bool IsLogarithmic = false)
{
    public int Count => Rows.Count;

    public string Name => string.Join(", ", Parameters);

    public static Axis Of(Parameter parameter, IEnumerable<double> values, bool isLogarithmic = false) =>
        new([parameter], [.. values.Distinct().Order().Select(value => new[] { value + 0.0 })], isLogarithmic);
}
