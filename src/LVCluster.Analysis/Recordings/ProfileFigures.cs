namespace LVCluster.Analysis;

/// <summary>Draws `profile`: the densities against place, and each front's position against time.</summary>
internal sealed class ProfileFigures(Gallery gallery, RecordingRequest request) : SpeciesFigures(gallery, request)
{
    protected override string Subject => "profile";

    protected override (Scale X, Scale Y) Scales => (new(Field ?? $"{LatticeProfileRecording.AxisOf(Request)} (sites)"), new("density"));

    private string? Field => ((LatticeProfileRecording)Request.Recording).FieldOf(Request);

    protected override IEnumerable<Trace> TracesOf(RecordedRows rows, int species, string name, string colour) =>
        [Curve(name, Field is null ? Mark.Line : Mark.LineAndDots, colour, rows, [.. Enumerable.Range(0, rows.Count)], "position", Model.Species[species])];

    protected override IEnumerable<Figure> OfPoint(int cell, RecordedStepRows rows)
    {
        var traces = Model.Species.Select((species, kind) => FrontOf(rows, species, species, Palette.Kind(kind)));
        return base.OfPoint(cell, rows).Concat(Fronts("profile-front", Gallery.Caption(Request, cell), traces));
    }

    protected override IEnumerable<Figure> AlongTheSweep(List<(int Cell, RecordedStepRows Rows)> line, int species)
    {
        var name = Model.Species[species];
        var traces = line.Select((entry, i) => FrontOf(entry.Rows, name, Gallery.Map.LabelOf(entry.Cell), Palette.Ordered(i, line.Count)));
        var caption = Words.Join(name, Gallery.Caption(Request, line[0].Cell, skippedAxes: 1));
        return Fronts($"profile-front-sweep-{name}", caption, traces).Concat(base.AlongTheSweep(line, species));
    }

    private static Trace FrontOf(RecordedStepRows rows, string species, string name, string colour)
    {
        var speed = rows.FirstRows[0].At(LatticeProfileRecording.SpeedOf(species), 0);
        var error = speed.High > speed.Value ? $" ± {Words.Number(speed.High - speed.Value, 2)}" : "";
        var label = Words.Join(name, double.IsNaN(speed.Value) ? "" : $"speed {Words.Number(speed.Value)}{error}");
        return Trace.WithErrors(label, Mark.Line, colour,
            [.. rows.FirstRows.Select(row => (RecordedStepRows.StepOf(row), row.At(LatticeProfileRecording.FrontOf(species), 0)))]);
    }

    /// <summary>None where no front lasts for two steps.</summary>
    private IEnumerable<Figure> Fronts(string name, string caption, IEnumerable<Trace> traces)
    {
        var lasting = traces.Where(trace => trace.Y.Count(double.IsFinite) > 1).ToList();
        return lasting.Count == 0 ? [] : [new Figure(name, Words.Title(Model, "position of the front"), caption, new("step"), Scales.X) { Traces = lasting }];
    }
}
