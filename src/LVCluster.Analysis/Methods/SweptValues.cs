namespace LVCluster.Analysis;

/// <summary>The values that each parameter takes on a grid, for sentences that must hold for all of them.</summary>
internal sealed class SweptValues(Grid grid)
{
    public const int MostListed = 6;

    /// <summary>Ascending and distinct. None if the model lacks the parameter.</summary>
    public List<double> Of(string name)
    {
        foreach (var axis in grid.Axes)
        {
            var column = axis.Parameters.ToList().FindIndex(parameter => parameter.Name == name);
            if (column >= 0) return [.. axis.Rows.Select(row => row[column]).Distinct().Order()];
        }
        return grid.Origin.Declared.Any(parameter => parameter.Name == name) ? [grid.Origin.Number(name)] : [];
    }

    /// <summary>Such as "64", "16, 32 or 64", or "0.1 to 0.4".</summary>
    public string InWords(string name) => Formatted(name) switch
    {
        { Count: > MostListed } many => $"{many[0]} to {many[^1]}",
        [_, .., var last] few => $"{string.Join(", ", few.SkipLast(1))} or {last}",
        var single => string.Concat(single),
    };

    /// <summary>A sentence about the points at which a parameter has some value. Nothing if there are none.</summary>
    /// <param name="value">As a sweep file writes it.</param>
    /// <param name="clause">Without its capital and its full stop.</param>
    public IEnumerable<string> Where(string name, string value, string clause) => Formatted(name).Contains(value) ? [$"With {name} = {value}, {clause}."] : [];

    /// <summary>The same for the points at which a parameter is not zero.</summary>
    public IEnumerable<string> WhereSet(string name, string clause) => Of(name).Exists(value => value != 0) ? [$"With {name} above 0, {clause}."] : [];

    /// <summary>Rounded for a sentence, unless that would make two of them alike.</summary>
    public List<string> Formatted(string name)
    {
        var (values, parameter) = (Of(name), grid.Origin.Declared.FirstOrDefault(parameter => parameter.Name == name));
        var rounded = values.ConvertAll(value => Words.Value(parameter!, value));
        return values.Count > MostListed || rounded.Distinct().Count() == values.Count ? rounded : values.ConvertAll(value => parameter!.Format(value));
    }
}
