using System.Numerics;

namespace LVCluster.Models.Patches;

/// <summary>One turn of a single patch about its fixed point.</summary>
/// <param name="NextDepth">The depth at which the next turn starts.</param>
/// <param name="Monodromy">What the turn does to a small difference between patches.</param>
internal sealed record Orbit(double NextDepth, double Period, double LeastPrey, double MostPrey, double Migration, PlaneMap Monodromy)
{
    /// <summary>The larger Floquet multiplier. Without migration one multiplier is 1, along the orbit, and this is the other.</summary>
    public Complex Multiplier => IsUncoupled ? Monodromy.Determinant : Monodromy.LargestEigenvalue;

    public double Modulus => IsUncoupled ? Math.Abs(Monodromy.Determinant) : Monodromy.SpectralRadius;

    /// <summary>Positive if a multiplier is below −1, and smooth where one passes it.</summary>
    public double FlipExcess => -(1 + Monodromy.Trace + Monodromy.Determinant);

    private bool IsUncoupled => Migration < 1e-9;
}

/// <summary>Integrates one patch together with Jansen and de Roos's eq. 11.5 for one spatial mode.</summary>
internal sealed class OrbitTracer(LocalRates local, double tolerance) : IDynamics
{
    private const int MaxSteps = 1_000_000;

    private readonly double restingPredators = PortableMath.Log(local.PredatorsAtRest), restingPrey = PortableMath.Log(local.PreyAtRest);
    private double migration;

    /// <param name="depth">ln(P at rest / P) at the start, where prey rise through their resting density and predators are fewest.</param>
    /// <exception cref="ArithmeticException">The orbit does not come round in reasonable time.</exception>
    public Orbit Follow(double depth, double effectiveMigration = 0)
    {
        migration = effectiveMigration;
        var integrator = new Integrator(this, [restingPredators - depth, restingPrey, 1, 0, 0, 1], tolerance);
        var state = new double[6];
        double least = restingPrey, most = restingPrey;
        var isRising = true;
        for (var steps = 0; steps < MaxSteps; steps++)
        {
            var wasBelow = integrator.State[1] < restingPrey;
            integrator.Step();
            if (PreyGrowth(integrator.State) > 0 != isRising)
            {
                isRising = !isRising;
                integrator.Read(integrator.TimeOfZero(at => PreyGrowth(at)), state);
                (least, most) = (Math.Min(least, state[1]), Math.Max(most, state[1]));
            }
            if (!wasBelow || integrator.State[1] < restingPrey) continue;

            var period = integrator.TimeOfZero(at => at[1] - restingPrey);
            integrator.Read(period, state);
            return new Orbit(restingPredators - state[0], period, PortableMath.Exp(least),
                PortableMath.Exp(most), migration, PlaneMap.Read(state.AsSpan(2)));
        }
        throw new ArithmeticException($"The orbit did not close within {MaxSteps} steps of the integrator.");
    }

    public void Derive(ReadOnlySpan<double> state, Span<double> rates)
    {
        double predator = PortableMath.Exp(state[0]), prey = PortableMath.Exp(state[1]);
        (rates[0], rates[1]) = local.Growth(predator, prey);
        ((local.Jacobian(predator, prey) with { A = -migration }) * PlaneMap.Read(state[2..])).Write(rates[2..]);
    }

    private double PreyGrowth(ReadOnlySpan<double> state) => local.Growth(PortableMath.Exp(state[0]), PortableMath.Exp(state[1])).Prey;
}
