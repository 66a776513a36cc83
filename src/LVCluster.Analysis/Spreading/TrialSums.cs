namespace LVCluster.Analysis;

/// <summary>What is followed against time. The order is that of a fit's rungs.</summary>
internal enum Followed { Number, Survival, SquaredRadius }

/// <summary>The trials of one length at one value of the axis. A time is named by how often that length is halved.</summary>
/// <param name="runs">The cells of each run of <see cref="SpreadingTrials"/>.</param>
internal sealed class TrialSums(double x, int steps, double[][] runs)
{
    private const int Alive = 0, Individuals = 1, Distances = 2;

    public double X => x;

    public int Steps => steps;

    public int Runs => runs.Length;

    public Overflow Overflow { get; } = (Overflow)runs.Max(cells => cells[SpreadingTrials.Overflowed]);

    public double Trials => Total(SpreadingTrials.Trials);

    public double Events => Total(SpreadingTrials.Events);

    /// <summary>At the last time.</summary>
    public double Survivors => Total(CellOf(0, Alive));

    /// <summary>It grows towards the side where the species lives, and is known even where no trial lasts.</summary>
    public double Activity => Overflow != Overflow.None ? double.PositiveInfinity
        : Enumerable.Range(0, SpreadingTrials.Times).Sum(halvings => Total(CellOf(halvings, Individuals))) / Trials;

    public double LogOf(Followed quantity, int halvings) => CellsOf(quantity, halvings) is var (above, below) ? PortableMath.Log(Total(above) / Total(below)) : 0;

    /// <summary>How far each run moves <see cref="LogOf"/>.</summary>
    public double[] ShiftsOf(Followed quantity, int halvings)
    {
        var (above, below) = CellsOf(quantity, halvings);
        var (numerator, denominator) = (Total(above), Total(below));
        return Array.ConvertAll(runs, cells => cells[above] / numerator - cells[below] / denominator);
    }

    /// <summary>The power of time by which the number grows, over the last so many doublings. It is infinite if the trials overflow, or all die.</summary>
    public double GrowthOver(int doublings) => Overflow != Overflow.None ? double.PositiveInfinity : Survivors == 0 ? double.NegativeInfinity
        : (LogOf(Followed.Number, 0) - LogOf(Followed.Number, doublings)) / (doublings * TrialLadder.LogOfTwo);

    /// <summary>With its 95% interval.</summary>
    public Estimate MeanOf(Followed quantity, int halvings)
    {
        var (log, reach) = (LogOf(quantity, halvings), Estimate.Z95 * new JointErrors([ShiftsOf(quantity, halvings)]).ErrorOf([1]));
        return double.IsFinite(log) ? new(PortableMath.Exp(log), PortableMath.Exp(log - reach), PortableMath.Exp(log + reach)) : Estimate.Unknown;
    }

    private static int CellOf(int halvings, int sum) => SpreadingTrials.FirstSum + (SpreadingTrials.Times - 1 - halvings) * SpreadingTrials.SumsOfATime + sum;

    private static (int Above, int Below) CellsOf(Followed quantity, int halvings) => quantity switch
    {
        Followed.Number => (CellOf(halvings, Individuals), SpreadingTrials.Trials),
        Followed.Survival => (CellOf(halvings, Alive), SpreadingTrials.Trials),
        _ => (CellOf(halvings, Distances), CellOf(halvings, Individuals)),
    };

    private double Total(int cell) => runs.Sum(cells => cells[cell]);
}
