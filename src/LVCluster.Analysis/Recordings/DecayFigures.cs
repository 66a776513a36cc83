namespace LVCluster.Analysis;

/// <summary>Draws each species' correlation with itself, and its fit. An exponential is straight on the first figure, and a power on the second.</summary>
internal sealed class DecayFigures(Gallery gallery, RecordingRequest request) : SpeciesFigures(gallery, request)
{
    protected override string Name => "correlation-fit";

    protected override string Subject => "correlation, with the exponential fit dashed";

    protected override (Scale X, Scale Y) Scales { get; } = (new("distance (sites)"), new("correlation, while it is positive", IsLog: true));

    protected override int StepsShown => 1;

    protected override IEnumerable<Figure> OfPoint(int cell, RecordedStepRows rows) => base.OfPoint(cell, rows).Where(HasCurves)
        .SelectMany(figure => new[] { figure, figure with { Name = "correlation-log-log", X = figure.X with { IsLog = true } } });

    protected override IEnumerable<Trace> TracesOf(RecordedRows rows, int species, string name, string colour)
    {
        var picked = RowsOf(rows, species).FindAll(row => rows["other"][row] == species);
        var length = rows["length"][picked[0]];

        // What follows a change of sign is mostly noise, which would squeeze the decay against the axis.
        picked = [.. picked.TakeWhile(row => rows["correlation"][row] > 0 || rows["distance"][row] < Request.Options[CorrelationRecording.FitFrom])];
        yield return Curve(Words.Join(name, double.IsNaN(length) ? "" : $"length {Words.Number(length, 3)}"),
            Mark.Dots, colour, rows, picked, "distance", "correlation");

        double[] values = [.. picked.TakeWhile((row, distance) => rows["distance"][row] == distance).Select(row => rows["correlation"][row])];
        if (FitOf(values, length) is { Count: > 0 } fit) yield return Trace.Joined("", Mark.Dashes, colour, [fit]);
    }

    /// <summary>The table has only the length. The fit's end is the one that gives it again, or for a mean over runs, that comes nearest.</summary>
    private List<(double X, double Y)> FitOf(double[] values, double length)
    {
        var (from, to) = (Request.Options[CorrelationRecording.FitFrom], Request.Options[CorrelationRecording.FitTo]);
        var positive = values.Skip(from).TakeWhile(value => value > (to > 0 ? 0 : DecayFit.FadedShare * values[from])).Count();
        if (double.IsNaN(length) || positive < Math.Max(DecayFit.FewestDistances, to - from + 1)) return [];
        if (to == 0)
        {
            to = Enumerable.Range(from, positive).Skip(DecayFit.FewestDistances - 1)
                .MinBy(end => Math.Abs(DecayFit.Length(values, from, end, 0) - length) is >= 0 and var miss ? miss : double.PositiveInfinity);
        }
        var distances = Enumerable.Range(from, to - from + 1).ToList();
        var intercept = distances.Average(distance => Math.Log(values[distance]) + distance / length);
        return distances.ConvertAll(distance => ((double)distance, Math.Exp(intercept - distance / length)));
    }
}
