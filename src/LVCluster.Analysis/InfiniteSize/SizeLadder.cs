namespace LVCluster.Analysis;

/// <summary>The lattices of one line of the grid, smallest first. Each size is called a rung.</summary>
internal sealed class SizeLadder
{
    /// <summary>An estimate needs this many rungs: three place the threshold, and a fourth shows its drift.</summary>
    public const int RungsInAFit = 4;

    private readonly Model model;
    private readonly ParameterSet start;
    private readonly Parameter axis;

    /// <param name="start">Any point of the line.</param>
    public SizeLadder(Model model, ParameterSet start, ThresholdRequest request)
    {
        (this.model, this.start, axis) = (model, start, request.Axis);
        Dimensions = ((ILatticeModel)model).ShapeOf(start).Dimensions;
        var ratio = Extrapolation.SizeRatio(Dimensions);
        LogRatio = PortableMath.Log(ratio);
        var size = Extrapolation.SmallestSize(model, start);
        var sizes = new List<int>();
        for (; request.Extrapolation!.Allows(new LatticeShape(size, Dimensions)) && Extrapolation.CanRun(model, start, size); size *= ratio) sizes.Add(size);
        Sizes = sizes;
    }

    public IReadOnlyList<int> Sizes { get; }

    public int Dimensions { get; }

    /// <summary>Of each size to the one before.</summary>
    public double LogRatio { get; }

    /// <summary>Of the sweep's own runs, which hints at the model's scale of time.</summary>
    public int GridSteps => start[Model.Steps];

    /// <summary>The sweep's own, which its author expects to be large enough to show the transition.</summary>
    public int GridSize => (int)start.Number(LatticeShape.SizeParameter.Name);

    public double Sites(int rung) => new LatticeShape(Sizes[rung], Dimensions).Sites;

    public ParameterSet PointAt(int rung, double x, int steps) =>
        start.With(LatticeShape.SizeParameter.Name, Sizes[rung]).With(axis.Name, x).With(Model.Steps.Name, steps);

    public bool CanRun(int rung, double x) => axis.Refuse(x) is null && model.Check(PointAt(rung, x, GridSteps)) is null;

    /// <summary>Of the seasons, in steps; 0 if there are none.</summary>
    public double PeriodAt(double x) => model.SeasonCycle(start.With(axis.Name, x));
}
