namespace LVCluster.Models;

internal sealed class TraitsRecording : Recording
{
    private static readonly IntegerParameter Bins = new("bins", 100, "Equal bins from 0 to 1") { Min = 1, Max = 100_000 };
    private static readonly Trait[] Traits = Enum.GetValues<Trait>();

    public override string Name => "traits";

    internal override string Summary => "Histograms of the inherited traits at chosen steps";

    internal override IReadOnlyList<Parameter> Options { get; } = [RecordedSteps.Every, Bins];

    internal override bool TakesChosenSteps => true;

    internal override IReadOnlyList<Column> Keys(Model model) =>
    [
        RecordedColumns.Step,
        Column.Label("trait", "eta for the efficacy, mu for the death rate. Prey have no mu, and are all in its first bin", [.. Traits.Select(trait => trait.ToString().ToLowerInvariant())]),
        Column.Real("value", "Middle of the bin"),
    ];

    internal override IReadOnlyList<Column> Values(Model model) =>
        [.. model.Species.Select(species => Column.Real(species, $"Density of {species} in the bin; the bins sum to its density", "density"))];

    internal override Chart Chart(Model model) =>
        new(ChartKind.Lines, "value", model.Species) { Panels = ("trait", (trait, species) => (trait, species) is not ("mu", "prey")) };

    internal override long Rows(Run run, RecordingRequest request) =>
        new RecordedSteps(run, request).Count * Traits.Length * request.Options[Bins];

    internal override Recorder Start(Run run, RecordingRequest request) =>
        new TraitsRecorder(new RecordedSteps(run, request), request.Options[Bins]);

    private sealed class TraitsRecorder(RecordedSteps recordedSteps, int bins) : Recorder
    {
        public override void Observe(int step, ReadOnlySpan<double> densities, RunState state)
        {
            if (!recordedSteps.Includes(step)) return;
            foreach (var trait in Traits)
            {
                var histograms = new double[densities.Length][];
                for (var species = 0; species < histograms.Length; species++)
                    ((ITraitState)state).ReadTraitHistogram(species, trait, histograms[species] = new double[bins]);
                for (var bin = 0; bin < bins; bin++)
                {
                    AddRow(step, (int)trait, (bin + 0.5) / bins);
                    foreach (var histogram in histograms) Cells.Add(histogram[bin]);
                }
            }
        }

        protected override long NextDue(int step) => recordedSteps.From(step);
    }
}
