namespace LVCluster.Models;

/// <summary>`traits` of a written rule, counted from its individuals.</summary>
internal sealed class WrittenTraitsRecording(ITraitModel rule)
    : TraitsRecording(rule.Traits, "The trait. A species that does not carry it has null", "Equal bins over the range of each trait")
{
    private const int DefaultStretches = 100;

    internal override string Summary => $"{base.Summary} or else {DefaultStretches + 1}";

    public override bool Carries(Model model, int species, int trait) => rule.Carries(species, trait);

    public override (double Low, double High) RangeOf(ParameterSet point, int trait) => rule.RangeOf(point, trait);

    protected override RecordedSteps StepsOf(Run run, RecordingRequest request) => RecordedSteps.OrEvenly(run, request, 0, DefaultStretches);

    protected override void ReadHistogram(Run run, RunState state, int species, int trait, Span<double> densities)
    {
        if (!rule.Carries(species, trait))
        {
            densities.Fill(double.NaN);
            return;
        }
        var ((low, high), sites) = (rule.RangeOf(run.Point, trait), SiteCounts.GeometryOf(run).Sites);
        foreach (var value in ((IWrittenTraitState)state).ValuesOf(species, trait))
            densities[Math.Clamp((int)((value - low) / (high - low) * densities.Length), 0, densities.Length - 1)]++;
        foreach (ref var density in densities) density /= sites;
    }
}
