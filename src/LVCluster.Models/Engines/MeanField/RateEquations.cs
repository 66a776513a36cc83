namespace LVCluster.Models;

/// <summary>
/// Predators a and prey b whose births are limited by both: ȧ = λab − μa, ḃ = σb(1 − a/ζ − b/ρ) − λab.
/// The capacities ζ and ρ may be infinite.
/// </summary>
internal readonly record struct RateEquations(double Lambda, double Sigma, double Mu, double Zeta, double Rho)
{
    private readonly double preyLostPerPredator = Lambda + Sigma / Zeta, preyLostPerPrey = Sigma / Rho;

    /// <summary>The growth rate of rare predators among prey at capacity.</summary>
    public double InvasionRate => (Lambda > 0 ? Lambda * Rho : 0) - Mu;

    /// <summary>The fixed point that attracts every start with both species, or that the cycles surround if ρ is infinite.</summary>
    public (double Predator, double Prey) FixedPoint => InvasionRate > 0
        ? ((Sigma - preyLostPerPrey * Mu / Lambda) / preyLostPerPredator, Mu / Lambda)
        : (0, Rho);

    /// <summary>ȧ/a.</summary>
    public double PredatorGrowth(double prey) => Lambda * prey - Mu;

    /// <summary>ḃ/b.</summary>
    public double PreyGrowth(double predator, double prey) => Sigma - preyLostPerPredator * predator - preyLostPerPrey * prey;

    /// <summary>The Jacobian of the equations for (ln a, ln b).</summary>
    public PlaneMap Jacobian(double predator, double prey) => new(0, Lambda * prey, -preyLostPerPredator * predator, -preyLostPerPrey * prey);
}
