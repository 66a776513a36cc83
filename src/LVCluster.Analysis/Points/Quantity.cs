namespace LVCluster.Analysis;

internal enum QuantityKind { Mean, Fraction, Label }

/// <summary>How a quantity comes from several columns of `runs`.</summary>
/// <param name="Estimate">Takes runs whose columns are the <paramref name="Sources"/>.</param>
internal sealed record Formula(IReadOnlyList<Column> Sources, Func<PointRuns, Model, Resampler, Mean> Estimate);

/// <summary>Something that `points` says about the replicas of a point, and that a map can show.</summary>
/// <param name="Title">For an axis or a colour bar.</param>
/// <param name="Source">The column that it comes from, mostly of `runs`.</param>
/// <param name="Mask">For a fraction: a run counts if its cell has all these bits.</param>
internal sealed record Quantity(string Name, string Title, QuantityKind Kind, Column Source, int Mask = 1)
{
    public const string Outcome = "outcome", Persisting = "persisting", Persists = "persists";

    /// <summary>A bit for each species whose fading would change it.</summary>
    public int Species { get; init; } = ~0;

    /// <summary>Whether a run's cell can be null.</summary>
    public bool MayLackRuns { get; init; }

    /// <summary>For a fraction whose source is a time of extinction: a run counts if it has none.</summary>
    public bool CountsNulls { get; init; }

    /// <summary>For what is no plain mean over replicas.</summary>
    public Formula? Formula { get; init; }

    /// <summary>Of its column, for one that is no mean of a column of `runs`.</summary>
    public string? Meaning { get; init; }

    /// <summary>Whether it gets a curve for each size, where that is an axis.</summary>
    public bool IsDrawnBySize { get; init; }

    public bool IsSurvival => Kind == QuantityKind.Fraction && (Source.Name == Outcome || CountsNulls);

    public IReadOnlyList<Column> Sources => Formula?.Sources ?? [Source];

    public IReadOnlyList<Column> Columns => Kind switch
    {
        QuantityKind.Mean =>
        [
            Column.Real(Name, Meaning ?? $"Mean over replicas of `{Source.Name}` in runs, nulls left out", Source.Unit),
            Column.Real($"{Name}_se", "Its standard error; null for a single run or bundle", Source.Unit),
            .. MayLackRuns ? [Column.Integer($"{Name}_replicas", "Runs that have a value")] : Array.Empty<Column>(),
        ],
        QuantityKind.Fraction =>
        [
            Column.Real(Name, Title, "fraction"),
            Column.Real($"{Name}_low", "Lower end of its 95% interval; the value itself for a deterministic model, null for a single bundle", "fraction"),
            Column.Real($"{Name}_high", "Upper end of that interval", "fraction"),
        ],
        _ => Majority.Columns(Name, Source),
    };

    public static IReadOnlyList<Quantity> Of(Model model)
    {
        var columns = RunSummary.Columns(model).ToDictionary(column => column.Name);
        var outcome = columns[Outcome];
        var everySpecies = (1 << model.Species.Count) - 1;
        return
        [
            .. model.Species.SelectMany((species, bit) => new Quantity[]
            {
                new(MeanOf(species), $"Mean density of {species}", QuantityKind.Mean, columns[MeanOf(species)]) { Species = 1 << bit },
                new(SurvivalOf(species), $"Fraction of runs with {species} alive", QuantityKind.Fraction, outcome, 1 << bit) { Species = 1 << bit },
            }),
            new(ThresholdRequest.Coexistence, "Fraction of runs with every species alive", QuantityKind.Fraction, outcome, everySpecies),
            new(Outcome, "Who survives", QuantityKind.Label, outcome),
            .. model.StepMeasures.SelectMany(measure => MeasureQuantities.Of(measure, columns)),
            .. model.Measures.Select(measure => measure.Type switch
            {
                ColumnType.Flag => new Quantity(measure.Name, $"Fraction of runs with {measure.Name}", QuantityKind.Fraction, measure),
                ColumnType.Text => new Quantity(measure.Name, measure.Name, QuantityKind.Label, measure),
                _ => new Quantity(measure.Name, Words.WithUnit(measure.Name, measure.Unit), QuantityKind.Mean, measure) { MayLackRuns = true },
            }),
        ];
    }

    /// <summary>Those of its model, and two more for a threshold by persistence.</summary>
    public static IReadOnlyList<Quantity> Of(Sweep sweep)
    {
        if (sweep.Threshold is not { IsByPersistence: true } request) return Of(sweep.Model);
        return [.. Of(sweep.Model), Watched(sweep.Model, request), new(Persisting, "Who persists", QuantityKind.Label, Persistence.Source(sweep.Model))];
    }

    /// <summary>The fraction whose crossings a `threshold` block asks for.</summary>
    public static Quantity Watched(Model model, ThresholdRequest request)
    {
        var name = RunSummary.Followed(model).Contains(request.Of) ? SurvivalOf(request.Of) : request.Of;
        var watched = Of(model).First(quantity => quantity.Name == name);
        return request.IsByPersistence
            ? watched with { Name = Persists, Title = $"Fraction of runs in which {request.Of} persists", Source = Persistence.Source(model) }
            : watched;
    }

    public static string MeanOf(string species) => $"{species}_mean";

    public static string SurvivalOf(string species) => $"{species}_survival";

    /// <summary>For a fraction: 1 if the run counts, −1 if not, 0 if its cell is null.</summary>
    public sbyte Vote(double cell)
    {
        if (CountsNulls) return (sbyte)(double.IsNaN(cell) ? 1 : -1);
        if (double.IsNaN(cell)) return 0;
        var counts = ((int)cell & Mask) == Mask;
        return (sbyte)(counts ? 1 : -1);
    }

    /// <summary>Adds this quantity's cells to a row of `points`.</summary>
    /// <param name="runs">Its columns are the <see cref="Sources"/>.</param>
    /// <returns>The value with its error bar: one standard error for a mean, 95% for a fraction.</returns>
    public Estimate Summarise(PointRuns runs, RunSettings settings, TableBuilder row)
    {
        var cells = runs.Columns[0].Span;
        var resampler = Resampler.For(settings);
        switch (Kind)
        {
            case QuantityKind.Mean:
                return Summarise(Formula?.Estimate(runs, settings.Model, resampler) ?? resampler.MeanOf(cells), row);
            case QuantityKind.Fraction:
                var fraction = resampler.FractionOf(Hits(cells));
                if (settings.Model.IsDeterministic) fraction = fraction with { Low = fraction.Value, High = fraction.Value };
                row.Add(fraction.Value, fraction.Low, fraction.High);
                return fraction;
            default:
                var majority = Majority.Of(cells, Source);
                majority.AddTo(row, Source);
                return majority.AsEstimate;
        }
    }

    /// <summary>The same for a mean that is known.</summary>
    public Estimate Summarise(Mean mean, TableBuilder row)
    {
        row.Add(mean.Value, mean.Error);
        if (MayLackRuns) row.Add(mean.Runs);
        return mean.WithOneError;
    }

    private double[] Hits(ReadOnlySpan<double> cells)
    {
        var hits = new double[cells.Length];
        for (var run = 0; run < hits.Length; run++) hits[run] = Vote(cells[run]) switch { > 0 => 1, < 0 => 0, _ => double.NaN };
        return hits;
    }
}
