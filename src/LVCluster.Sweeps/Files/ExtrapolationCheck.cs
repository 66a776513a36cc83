namespace LVCluster.Sweeps;

/// <summary>Holds every point of a grid to what an extrapolation from it will need. A refusal's key is one of the `threshold` block.</summary>
internal sealed class ExtrapolationCheck
{
    private readonly Model model;
    private readonly Extrapolation extrapolation;
    private readonly Axis axis;
    private readonly Grid lineStarts;

    /// <summary>The `max_size` that suits every line, so that advice need be followed only once.</summary>
    private readonly Lazy<long> sufficientSize;

    private ExtrapolationCheck(Sweep sweep, Parameter parameter, Extrapolation extrapolation)
    {
        (model, this.extrapolation) = (sweep.Model, extrapolation);
        axis = sweep.Grid.Axes.First(axis => axis.Parameters.Contains(parameter));
        lineStarts = new Grid(sweep.Grid.Origin, sweep.Grid.Axes.Where(other => other != axis));
        sufficientSize = new(() => lineStarts.Points.Max(start => Extrapolation.LeastSizes(model, start)[^1]));
    }

    /// <param name="sweep">The model accepts all its points.</param>
    public static GridCheck.Refusal? FirstRefusal(Sweep sweep)
    {
        if (sweep.Threshold is not { Extrapolation: { } extrapolation, Axis: var parameter }) return null;
        if (extrapolation.IsBySpreading)
        {
            var species = sweep.Model.Species.ToList().IndexOf(sweep.Threshold.Of);
            return GridCheck.FirstAmong(sweep.Grid.Count, index => ((ISpreadingModel)sweep.Model).LackOfBackground(sweep.Grid[index], species) is { } lack
                ? Refusal(sweep.Grid[index], ThresholdReader.By, $"by = spreading cannot be used: {lack}")
                : null, pointsInEach: 100);
        }

        var check = new ExtrapolationCheck(sweep, parameter, extrapolation);
        return GridCheck.FirstAmong(check.lineStarts.Count, check.CheckLine, pointsInEach: check.axis.Count);
    }

    private static GridCheck.Refusal Refusal(ParameterSet point, Parameter key, string message) => new(point, new Objection(key.Name, message));

    private GridCheck.Refusal? CheckLine(long line)
    {
        var start = lineStarts[line];
        var (shape, sizes) = (((ILatticeModel)model).ShapeOf(start), Extrapolation.LeastSizes(model, start));
        if (extrapolation.AssumesDirectedPercolation && shape.Dimensions > Extrapolation.MostDimensionsOfClass)
        {
            return Refusal(start, ExtrapolationReader.Exponents,
                "lifetimes follow the exponents of directed percolation only in one to three dimensions. Remove exponents.");
        }

        foreach (var row in axis.Rows)
        {
            var point = start.With(axis.Parameters[0].Name, row[0]);
            foreach (var size in sizes)
            {
                if (size == shape.Size || Extrapolation.ObjectionAt(model, point, size) is not { } objection) continue;
                return Refusal(point, ExtrapolationReader.Extrapolate,
                    $"an estimate needs the sizes {string.Join(", ", sizes)}, and size {size} cannot run: {objection}");
            }
        }

        return extrapolation.Allows(new LatticeShape((int)sizes[^1], shape.Dimensions))
            ? null
            : Refusal(start, ExtrapolationReader.LargestSize,
                $"an estimate needs four sizes, and here the fourth is {sizes[^1]}. Set {ExtrapolationReader.LargestSize} to {sufficientSize.Value} or more.");
    }
}
