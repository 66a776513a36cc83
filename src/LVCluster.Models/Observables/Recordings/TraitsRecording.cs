namespace LVCluster.Models;

/// <summary>The table `traits`, whatever the model keeps its traits in.</summary>
/// <param name="traits">The labels of the column `trait`.</param>
/// <param name="binsMeaning">For the option `bins`.</param>
internal abstract class TraitsRecording(IReadOnlyList<string> traits, string traitMeaning, string binsMeaning) : Recording
{
    private readonly IntegerParameter bins = new("bins", 100, binsMeaning) { Min = 1, Max = 100_000 };

    public override string Name => "traits";

    public IReadOnlyList<string> Traits => traits;

    public Column TraitColumn { get; } = Column.Label("trait", traitMeaning, traits);

    internal override string Summary => "Histograms of the inherited traits at chosen steps";

    internal override IReadOnlyList<Parameter> Options => field ??= [RecordedSteps.Every, bins];

    internal override bool TakesChosenSteps => true;

    public int BinsOf(RecordingRequest request) => request.Options[bins];

    public abstract bool Carries(Model model, int species, int trait);

    /// <summary>What the bins cover.</summary>
    public abstract (double Low, double High) RangeOf(ParameterSet point, int trait);

    internal override IReadOnlyList<Column> Keys(Model model) => [RecordedColumns.Step, TraitColumn, Column.Real("value", "Middle of the bin")];

    internal override IReadOnlyList<Column> Values(Model model) =>
        [.. model.Species.Select(species => Column.Real(species, $"Density of {species} in the bin; the bins sum to its density", "density"))];

    internal override Chart Chart(Model model) => new(ChartKind.Traits, "value", model.Species)
    {
        Panels = (TraitColumn.Name, (trait, species) => Carries(model, model.Species.ToList().IndexOf(species), traits.ToList().IndexOf(trait))),
    };

    internal override long Rows(Run run, RecordingRequest request) => StepsOf(run, request).Count * traits.Count * BinsOf(request);

    internal override Recorder Start(Run run, RecordingRequest request) => new TraitsRecorder(this, run, StepsOf(run, request), BinsOf(request));

    protected virtual RecordedSteps StepsOf(Run run, RecordingRequest request) => new(run, request);

    /// <param name="densities">One for each bin, all 0 at first.</param>
    protected abstract void ReadHistogram(Run run, RunState state, int species, int trait, Span<double> densities);

    private sealed class TraitsRecorder(TraitsRecording recording, Run run, RecordedSteps recordedSteps, int bins) : Recorder
    {
        public override void Observe(int step, ReadOnlySpan<double> densities, RunState state)
        {
            if (!recordedSteps.Includes(step)) return;
            for (var trait = 0; trait < recording.Traits.Count; trait++)
            {
                var histograms = new double[densities.Length][];
                for (var species = 0; species < histograms.Length; species++)
                    recording.ReadHistogram(run, state, species, trait, histograms[species] = new double[bins]);
                var (low, high) = recording.RangeOf(run.Point, trait);
                for (var bin = 0; bin < bins; bin++)
                {
                    AddRow(step, trait, low + (high - low) * (bin + 0.5) / bins);
                    foreach (var histogram in histograms) Cells.Add(histogram[bin]);
                }
            }
        }

        protected override long NextDue(int step) => recordedSteps.From(step);
    }
}
