namespace LVCluster.Models.EvolvingMeanField;

/// <summary>
/// Chen, Dobramysl and Täuber's eqs. 3 and 7. The state is the logarithm of each species' total, then for each species
/// its shape: the shares of its efficacy bins. A species that dies out so keeps its full precision.
/// </summary>
internal sealed class QuasiSpecies(ParameterSet point) : IDynamics
{
    public const int Prey = 2, SpeciesCount = 3;

    /// <summary>Smaller shares count as none, which keeps them clear of slow subnormal arithmetic.</summary>
    private const double NegligibleShare = 1e-200;

    private readonly Inheritance[] inheritance =
        [.. EvolvingMeanFieldModel.Widths.Select(width => new Inheritance(point[width], point[EvolvingMeanFieldModel.Bins]))];

    private readonly double[] efficacies =
        [.. Enumerable.Range(0, point[EvolvingMeanFieldModel.Bins]).Select(bin => (bin + 0.5) / point[EvolvingMeanFieldModel.Bins])];

    public int Bins => efficacies.Length;

    public int Variables => SpeciesCount * (1 + Bins);

    public double[] Mu { get; } = [point[EvolvingMeanFieldModel.MuA], point[EvolvingMeanFieldModel.MuB]];

    public double Sigma { get; } = point[EvolvingMeanFieldModel.Sigma];

    public double Capacity { get; } = point[EvolvingMeanFieldModel.Capacity];

    public bool Competition { get; } = point[EvolvingMeanFieldModel.Competition];

    public double Efficacy(int bin) => efficacies[bin];

    public Range ShapeOf(int species) => (SpeciesCount + species * Bins)..(SpeciesCount + (species + 1) * Bins);

    public double MeanEfficacy(ReadOnlySpan<double> shape)
    {
        var sum = 0.0;
        for (var bin = 0; bin < shape.Length; bin++) sum += efficacies[bin] * shape[bin];
        return sum;
    }

    public void Derive(ReadOnlySpan<double> state, Span<double> rates)
    {
        Span<double> totals = [state[0], state[1], state[Prey]];
        LogDensity.Exponentiate(totals);
        var preyEfficacy = MeanEfficacy(state[ShapeOf(Prey)]);
        for (var predator = 0; predator < Prey; predator++)
            ChangePredators(predator, state[ShapeOf(predator)], totals[Prey], preyEfficacy,
                totals[1 - predator], state[ShapeOf(1 - predator)], rates[ShapeOf(predator)]);

        var hunters = totals[0] + totals[1];
        var skill = totals[0] * MeanEfficacy(state[ShapeOf(0)]) + totals[1] * MeanEfficacy(state[ShapeOf(1)]);
        ChangePrey(state[ShapeOf(Prey)], Sigma * (1 - (hunters + totals[Prey]) / Capacity), hunters, skill, rates[ShapeOf(Prey)]);

        for (var species = 0; species < SpeciesCount; species++) rates[species] = SplitOffGrowth(state[ShapeOf(species)], rates[ShapeOf(species)]);
    }

    /// <summary>Writes the rate of change of each bin of a predator, over that predator's total.</summary>
    public void ChangePredators(
        int predator, ReadOnlySpan<double> shape, double prey, double preyEfficacy, double rivals, ReadOnlySpan<double> rivalShape, Span<double> change)
    {
        if (!Competition) rivals = 0;
        var rivalEfficacy = MeanEfficacy(rivalShape);
        double weaker = 0, weakerEfficacy = 0;
        change.Clear();
        for (var bin = 0; bin < shape.Length; bin++)
        {
            // Sums of |η − η′| over the weaker and the stronger rivals; the two differ by η − mean η′.
            var lead = efficacies[bin] * weaker - weakerEfficacy;
            var lag = lead - (efficacies[bin] - rivalEfficacy);
            weaker += rivalShape[bin];
            weakerEfficacy += efficacies[bin] * rivalShape[bin];
            if (Math.Abs(shape[bin]) < NegligibleShare) continue;

            inheritance[predator].Spread(bin, shape[bin] * (prey * (efficacies[bin] + preyEfficacy) / 2 + rivals * lead), change);
            change[bin] -= shape[bin] * (Mu[predator] + rivals * lag);
        }
    }

    /// <summary>Writes the rate of change of each bin of the prey, over their total.</summary>
    /// <param name="skill">The predators' efficacies, summed over their densities.</param>
    public void ChangePrey(ReadOnlySpan<double> shape, double birthRate, double hunters, double skill, Span<double> change)
    {
        change.Clear();
        for (var bin = 0; bin < shape.Length; bin++)
        {
            if (Math.Abs(shape[bin]) < NegligibleShare) continue;
            inheritance[Prey].Spread(bin, shape[bin] * birthRate, change);
            change[bin] -= shape[bin] * (skill + hunters * efficacies[bin]) / 2;
        }
    }

    /// <summary>Returns the growth rate of the total and leaves in <paramref name="change"/> the change of shape, which sums to zero.</summary>
    private static double SplitOffGrowth(ReadOnlySpan<double> shape, Span<double> change)
    {
        double growth = 0, whole = 0;
        for (var bin = 0; bin < shape.Length; bin++) (growth, whole) = (growth + change[bin], whole + shape[bin]);

        // Dividing by the sum of the shares keeps its rounding error from growing while the species declines.
        growth /= whole;
        for (var bin = 0; bin < shape.Length; bin++)
            if (Math.Abs(shape[bin]) >= NegligibleShare) change[bin] -= growth * shape[bin];
        return growth;
    }
}
