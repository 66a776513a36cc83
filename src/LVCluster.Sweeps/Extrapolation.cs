namespace LVCluster.Sweeps;

/// <summary>What a search for the threshold of the infinite lattice, by sizes or by spreading, is asked.</summary>
/// <param name="Tolerance">The width to reach, of the 95% interval of the infinite lattice's threshold.</param>
internal sealed record Extrapolation(double Tolerance)
{
    public const int DefaultBudget = 4_000_000, DefaultMostSites = 1 << 18;

    /// <summary>From four dimensions on, directed percolation has the exponents of mean-field theory, and lifetimes scale otherwise.</summary>
    public const int MostDimensionsOfClass = 3;

    public const double DefaultMostUpdates = 4e12;

    /// <summary>Wide noise and spreading get about as much time as the others.</summary>
    public const double DefaultMostWideUpdates = 2e14, DefaultMostEvents = 1e11;

    public const int DefaultWideBudget = 100_000_000;

    public bool IsBySpreading { get; init; }

    /// <summary>Whether <see cref="Tolerance"/> is a share of the threshold's own value.</summary>
    public bool IsRelative { get; init; }

    /// <summary>The most sites times steps, or events of spreading, summed over the runs that are added for each combination of the other parameters.</summary>
    public double MostUpdates { get; init; } = DefaultMostUpdates;

    /// <summary>Null leaves it to <see cref="DefaultMostSites"/>.</summary>
    public int? LargestSize { get; init; }

    public bool AssumesDirectedPercolation { get; init; }

    /// <summary>Of each size that is run to the one before. A ring that is only doubled differs too little to be worth its runs.</summary>
    public static int SizeRatio(int dimensions) => dimensions == 1 ? 4 : 2;

    /// <summary>The sweep's own size, halved for as long as it stays a lattice worth running and the model accepts it.</summary>
    public static int SmallestSize(Model model, ParameterSet point)
    {
        var shape = ((ILatticeModel)model).ShapeOf(point);
        var (size, least) = (shape.Size, shape.Dimensions <= 2 ? 8 : 4);
        while (size < least) size *= 2;
        while (size / 2 >= least && CanRun(model, point, size / 2)) size /= 2;
        return size;
    }

    /// <summary>A plug-in may declare a `size` of its own, with other limits.</summary>
    public static string? ObjectionAt(Model model, ParameterSet point, long size)
    {
        var parameter = model.Parameters.First(parameter => parameter.Name == LatticeShape.SizeParameter.Name);
        return parameter.Refuse(size) ?? model.Check(point.With(parameter.Name, size))?.Message;
    }

    public static bool CanRun(Model model, ParameterSet point, int size) => ObjectionAt(model, point, size) is null;

    /// <summary>The four sizes that an estimate needs at the least.</summary>
    public static long[] LeastSizes(Model model, ParameterSet point)
    {
        long smallest = SmallestSize(model, point), ratio = SizeRatio(((ILatticeModel)model).ShapeOf(point).Dimensions);
        return [smallest, smallest * ratio, smallest * ratio * ratio, smallest * ratio * ratio * ratio];
    }

    /// <summary>Unless a largest size is given, sizes below 64 are always allowed: from three dimensions on, four sizes need them.</summary>
    public bool Allows(LatticeShape shape) => shape.Check() is null
        && (LargestSize is { } largest ? shape.Size <= largest : shape.Sites <= DefaultMostSites || shape.Size < 64);
}
