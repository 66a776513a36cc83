namespace LVCluster.Analysis;

/// <summary>What `points` says of a step measure m. Its averages run over all steps after discard at which m is defined, in all replicas.</summary>
internal static class MeasureQuantities
{
    /// <summary>The Binder cumulant where the square of m never changes.</summary>
    private const double BinderOfOrder = 2.0 / 3;

    /// <param name="columns">Those of `runs`, by name.</param>
    public static IEnumerable<Quantity> Of(string measure, IReadOnlyDictionary<string, Column> columns)
    {
        string[] moments = [MeasureStatistics.DefinedSteps, "mean", "sd", MeasureStatistics.DeviationOfSquare];
        var sources = Array.ConvertAll(moments, moment => columns[$"{measure}_{moment}"]);
        var (mean, extinctAt) = (columns[Quantity.MeanOf(measure)], columns[$"{measure}_extinct_at"]);
        return
        [
            Averaged(mean.Name, $"Mean of {measure}", "⟨m⟩", MeanOf) with { MayLackRuns = true },
            new(Quantity.SurvivalOf(measure), $"Fraction of runs with {measure} not 0", QuantityKind.Fraction, extinctAt) { CountsNulls = true },
            Averaged($"{measure}_susceptibility", $"Susceptibility of {measure}", "Sites × (⟨m²⟩ − ⟨m⟩²)", Susceptibility),
            Averaged($"{measure}_binder", $"Binder cumulant of {measure}", "1 − ⟨m⁴⟩ / 3⟨m²⟩²", Binder),
        ];

        Quantity Averaged(string name, string title, string formula, Func<PointRuns, Model, Resampler, Mean> estimate) =>
            new(name, title, QuantityKind.Mean, mean)
            {
                Meaning = $"{formula} for m = {measure}, over all replicas and the steps after discard at which it is defined",
                Formula = new Formula(sources, estimate),
                IsDrawnBySize = true,
            };
    }

    private static Mean MeanOf(PointRuns runs, Model model, Resampler resampler) => resampler.FunctionOf(Values(runs), values => values.Mean);

    private static Mean Susceptibility(PointRuns runs, Model model, Resampler resampler)
    {
        if (model is not ILatticeModel) return Mean.Unknown;
        var sites = model.GeometryOf(runs.Planned.Point).Sites;
        return resampler.FunctionOf(Values(runs), values => sites * values.Variance);
    }

    /// <summary>⟨m⁴⟩ is ⟨m²⟩² plus the variance of m². Only that small part is resampled, so the error keeps its digits deep in an ordered phase.</summary>
    private static Mean Binder(PointRuns runs, Model model, Resampler resampler)
    {
        var squares = OfEach(runs, (steps, mean, deviation, ofSquare) => new Samples(steps, mean * mean + deviation * deviation, ofSquare * ofSquare));
        var shortfall = resampler.FunctionOf(squares, all => all.Variance / (3 * all.Mean * all.Mean));
        return shortfall with { Value = BinderOfOrder - shortfall.Value };
    }

    private static Samples[] Values(PointRuns runs) => OfEach(runs, (steps, mean, deviation, _) => new Samples(steps, mean, deviation * deviation));

    private static Samples[] OfEach(PointRuns runs, Func<double, double, double, double, Samples> from)
    {
        var samples = new Samples[runs.Count];
        for (var run = 0; run < samples.Length; run++)
        {
            if (Cell(0) > 0) samples[run] = from(Cell(0), Cell(1), Cell(2), Cell(3));

            double Cell(int moment) => runs.Columns[moment].Span[run];
        }
        return samples;
    }
}
