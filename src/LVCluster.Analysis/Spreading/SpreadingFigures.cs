namespace LVCluster.Analysis;

/// <summary>The evidence for one threshold by spreading, or for giving none.</summary>
internal sealed class SpreadingFigures(SpreadingEdge edge, string model, ThresholdRequest request, string place, string suffix)
{
    private static readonly Scale Time = new("Time (steps)", IsLog: true);

    public IEnumerable<Figure> All()
    {
        var last = edge.Stages[^1];
        TrialSums?[] curves = [.. (edge.Answer ?? last.Fit)?.Values ?? [last.Bracket.Dying!, last.Bracket.Growing!]];
        List<TrialSums> shown = [.. curves.OfType<TrialSums>().Where(sums => sums.Overflow == Overflow.None)];
        if (shown.Count > 0)
        {
            yield return Against("number", Followed.Number, $"Mean number of {request.Of}", shown);
            yield return Against("survival", Followed.Survival, "Surviving fraction of the trials", shown);
        }

        if (edge.Span is not null) yield return Estimates();
    }

    private Figure Figure(string name, string subject, string caption, Scale x, Scale y, IEnumerable<Trace> traces) =>
        new($"spreading-{name}{suffix}", $"{model}: {subject}", Words.Join(place, caption), x, y) { Traces = [.. traces] };

    private Figure Against(string name, Followed quantity, string title, List<TrialSums> curves) =>
        Figure(name, $"{name} from one {request.Of}", "straight at the threshold; bars are 95% intervals", Time, new Scale(title, IsLog: true), curves.Select((sums, order) =>
            Trace.WithErrors($"{request.Axis} = {Parameter.FormatNumber(sums.X)}", Mark.LineAndDots, Palette.Kind(order),
                [.. Enumerable.Range(0, edge.Book.Ladder.HalvingsOf(sums.Steps) + 1).Reverse().Select(halvings => (Math.ScaleB(sums.Steps, -halvings), sums.MeanOf(quantity, halvings)))])));

    private Figure Estimates()
    {
        var stages = edge.Stages.Where(stage => stage.Bracket is { Dying: not null, Growing: not null }).ToLookup(stage => stage.Place is not null);
        Trace[] traces =
        [
            Trace.WithErrors("bracket", Mark.Dots, Palette.Grey, [.. stages[false].Select(stage => ((double)stage.Steps, Across(stage.Bracket.Dying!.X, stage.Bracket.Growing!.X)))]),
            Trace.WithErrors("fit, with its 95% interval", Mark.Dots, Palette.Kind(0), [.. stages[true].Select(stage => ((double)stage.Steps, stage.Place!.Value))]),
        ];
        return Figure("estimates", "threshold against the length of the trials", "a fit counts only once its curves have settled",
            new Scale("Length of the trials (steps)", IsLog: true), new Scale(request.Axis.Name), traces.Where(trace => trace.X.Length > 0));

        static Estimate Across(double a, double b) => new((a + b) / 2, Math.Min(a, b), Math.Max(a, b));
    }
}
