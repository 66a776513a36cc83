namespace LVCluster.Analysis;

/// <summary>Draws `structure`, with each curve's length in the legend.</summary>
internal sealed class StructureFigures(Gallery gallery, RecordingRequest request) : SpeciesFigures(gallery, request)
{
    protected override string Subject => "structure factor, with the run's second-moment length ξ";

    protected override (Scale X, Scale Y) Scales { get; } = (new("wavenumber (per site)", IsLog: true), new("structure factor", IsLog: true));

    protected override IEnumerable<Trace> TracesOf(RecordedRows rows, int species, string name, string colour)
    {
        var picked = RowsOf(rows, species);
        var length = rows["second_moment_length"][picked[0]];
        yield return Curve(Words.Join(name, double.IsNaN(length) ? "" : $"ξ = {Words.Number(length, 3)}"),
            Mark.Line, colour, rows, picked, "wavenumber", "structure_factor");
    }
}
