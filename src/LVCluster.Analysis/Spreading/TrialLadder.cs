namespace LVCluster.Analysis;

/// <summary>The lengths of one line's trials, each twice the one before. With seasons they are whole periods, so that the curves are read at one phase.</summary>
internal sealed class TrialLadder
{
    public const double LogOfTwo = 0.6931471805599453;

    /// <summary>An individual has about so many events in the shortest trials.</summary>
    private const int LeastEvents = 64;

    private readonly Model model;
    private readonly ParameterSet start;
    private readonly Parameter axis;
    private readonly int species;

    /// <param name="middle">A point in the middle of the line.</param>
    public TrialLadder(Model model, ParameterSet middle, ThresholdRequest request)
    {
        (this.model, start, axis, species) = (model, middle, request.Axis, model.Species.ToList().IndexOf(request.Of));
        Period = (int)Math.Round(model.SeasonCycle(middle));
        var least = Math.Min(LeastEvents / ((ISpreadingModel)model).PaceOfSpreading(middle), int.MaxValue / 2);
        for (Shortest = (int)Math.Clamp(2L * Period, 1, int.MaxValue); Shortest < least;) Shortest *= 2;
    }

    /// <summary>In steps; 0 without seasons.</summary>
    public int Period { get; }

    public int Shortest { get; }

    /// <summary>From one of the four times of a fit to the next. Two make the most of the trials, where those span enough periods.</summary>
    public int DoublingsAt(int steps) => steps / 64 >= Period ? 2 : 1;

    /// <summary>A fit of 32 periods would cost as much as one of 64, whose times are further apart, and say far less.</summary>
    public bool CanFit(int steps) => Period == 0 || steps / Period is 8 or 16 or >= 64;

    /// <summary>How often a length can be halved to a time at which the curves are read.</summary>
    public int HalvingsOf(int steps) => Period == 0 ? SpreadingTrials.Times - 1 : Math.Min(SpreadingTrials.Times - 1, int.Log2(steps / Period));

    public ParameterSet PointAt(double x, int steps, int effort) =>
        start.With(axis.Name, x).With(Model.Steps.Name, steps).WithErrand(new(ErrandKind.Spreading, species, effort));

    public bool CanRun(double x) => axis.Refuse(x) is null && start.With(axis.Name, x) is var point
        && model.Check(point) is null && ((ISpreadingModel)model).LackOfBackground(point, species) is null;
}
