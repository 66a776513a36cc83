namespace LVCluster.Models;

/// <param name="Alone">Its equilibrium density without the rival; zero if it cannot live on the prey alone.</param>
/// <param name="InvasionRate">Its growth rate when rare, at the equilibrium of the other two species.</param>
/// <param name="Final">Its density after the last step.</param>
internal readonly record struct Contender(double Alone, double InvasionRate, double Final);

/// <summary>Which of two predators on one prey survive, decided by whether each can invade the other.</summary>
internal sealed record Contest(Contender A, Contender B)
{
    /// <summary>Rates closer to zero than this are rounding errors.</summary>
    private const double Neutral = 1e-11;

    public static IReadOnlyList<string> Species { get; } = ["predator_a", "predator_b", "prey"];

    public static IReadOnlyList<Column> Columns { get; } =
    [
        Column.Real("invasion_rate_a", "Growth rate of rare predators A at the equilibrium without them", "per step"),
        Column.Real("invasion_rate_b", "Growth rate of rare predators B at the equilibrium without them", "per step"),
        Column.Flag("bistable", "Whether each predator can keep the other out, so that the start decides"),
    ];

    private bool BothViable => A.Alone > 0 && B.Alone > 0;

    private bool IsBistable => BothViable && A.InvasionRate < -Neutral && B.InvasionRate < -Neutral;

    public bool Survives(int species) => species == 2 || (species == 0 ? Survives(A, B) : Survives(B, A));

    public void Fill(Span<double> measures) => (measures[0], measures[1], measures[2]) = (A.InvasionRate, B.InvasionRate, Cell.Flag(IsBistable));

    private bool Survives(Contender own, Contender rival)
    {
        if (IsBistable) return own.Final / own.Alone >= rival.Final / rival.Alone;

        // A resident stays if its rival cannot invade. Where both rates are zero, both stay, on a line of equilibria.
        return own.InvasionRate > Neutral || (BothViable && own.InvasionRate >= -Neutral && rival.InvasionRate <= Neutral);
    }
}
