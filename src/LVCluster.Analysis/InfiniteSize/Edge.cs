namespace LVCluster.Analysis;

/// <summary>Where to look for one threshold of a line.</summary>
/// <param name="Direction">1 if the species lives above the threshold, −1 if below.</param>
/// <param name="Spacing">Of the grid about the guess.</param>
/// <param name="Least">With <paramref name="Most"/>, the stretch of the axis that is this edge's alone.</param>
internal readonly record struct Edge(int Direction, double Guess, double Spacing, double Least, double Most)
{
    /// <summary>A peak of lifetime inside the axis hides a window if it is this many times the lifetime at both ends.</summary>
    private const double HiddenWindow = 2;

    /// <summary>One for each crossing of the sweep's own lattice.</summary>
    public static Edge[] At(Crossing[] crossings, double[] grid) =>
    [
        .. crossings.Select((crossing, i) =>
        {
            var guess = crossing.Place.Value;
            var least = i == 0 ? grid[0] : (crossings[i - 1].Place.Value + guess) / 2;
            var most = i == crossings.Length - 1 ? grid[^1] : (guess + crossings[i + 1].Place.Value) / 2;
            return new Edge(crossing.IsRising ? 1 : -1, guess, SpacingAt(grid, guess), least, most);
        }),
    ];

    /// <summary>For a line on which the species is lost at every value, as it can be on a small lattice above the threshold too.</summary>
    /// <param name="lifetimes">The mean at each value of the grid.</param>
    public static Edge[] WhereAllDie(double[] lifetimes, double[] grid)
    {
        var peak = grid[Array.IndexOf(lifetimes, lifetimes.Max())];
        var spacing = SpacingAt(grid, peak);
        return lifetimes.Max() > HiddenWindow * Math.Max(lifetimes[0], lifetimes[^1])
            ? [new(1, peak, spacing, grid[0], peak), new(-1, peak, spacing, peak, grid[^1])]
            : [new(lifetimes[^1] >= lifetimes[0] ? 1 : -1, peak, spacing, grid[0], grid[^1])];
    }

    /// <summary>For a line on which it survives at every value, as it can in short runs below the threshold too.</summary>
    /// <param name="densities">The mean at each value of the grid.</param>
    public static Edge[] WhereAllLive(double[] densities, double[] grid)
    {
        var (direction, guess) = densities[^1] >= densities[0] ? (1, grid[0]) : (-1, grid[^1]);
        return [new(direction, guess, SpacingAt(grid, guess), grid[0], grid[^1])];
    }

    /// <summary>From the least to the greatest of some values, within this edge's stretch.</summary>
    public (double Low, double High) SpanOf(IEnumerable<double?> values) =>
        values.OfType<double>().ToList() is var known ? (Math.Clamp(known.Min(), Least, Most), Math.Clamp(known.Max(), Least, Most)) : default;

    private static double SpacingAt(double[] grid, double x)
    {
        var above = Math.Max(1, Array.FindIndex(grid, value => value >= x));
        return grid[above] - grid[above - 1];
    }
}
