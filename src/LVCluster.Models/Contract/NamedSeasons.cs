namespace LVCluster.Models;

/// <summary>The seasons of a plug-in that does not state them, read from parameters that are named as in the built-in models.</summary>
internal static class NamedSeasons
{
    public static double CycleOf(ParameterSet point)
    {
        var hasOneSeason = ValueOf("k_low") is { } capacity && (capacity == ValueOf("k_high") || ValueOf("low_fraction") is 0 or 1);
        return !hasOneSeason && (StepsOf("period") ?? StepsOf("swap_period")) is > 0 and < double.PositiveInfinity and var steps ? steps : 0;

        double? ValueOf(string name) => point.Declared.Any(parameter => parameter.Name == name) ? point.Number(name) : null;

        double? StepsOf(string name) =>
            point.Declared.Any(parameter => parameter.Name == name && parameter.Unit is not ("per step" or "probability")) ? point.Number(name) : null;
    }
}
