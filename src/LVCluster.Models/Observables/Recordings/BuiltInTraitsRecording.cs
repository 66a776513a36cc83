namespace LVCluster.Models;

/// <summary>`traits` where run states are <see cref="ITraitState"/>s.</summary>
internal sealed class BuiltInTraitsRecording() : TraitsRecording(
    [.. Enum.GetValues<Trait>().Select(trait => trait.ToString().ToLowerInvariant())],
    "eta for the efficacy, mu for the death rate. Prey have no mu, and are all in its first bin",
    "Equal bins from 0 to 1")
{
    public override bool Carries(Model model, int species, int trait) => ((Trait)trait, model.Species[species]) is not (Trait.Mu, "prey");

    public override (double Low, double High) RangeOf(ParameterSet point, int trait) => (0, 1);

    protected override void ReadHistogram(Run run, RunState state, int species, int trait, Span<double> densities) =>
        ((ITraitState)state).ReadTraitHistogram(species, (Trait)trait, densities);
}
