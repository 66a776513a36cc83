namespace LVCluster.Analysis;

/// <summary>A way to the thresholds of a sweep's lines, replayed from the stored runs up to the first round that lacks some.</summary>
internal interface IThresholdSearch
{
    /// <summary>The grid, and all that it has asked for.</summary>
    Extent Extent { get; }

    /// <summary>Nothing if it adds no runs.</summary>
    IEnumerable<SearchProgress> Progress { get; }

    IEnumerable<(int Line, CriticalResult Result)> Results { get; }
}

/// <summary>How far the search for one threshold has come.</summary>
/// <param name="Span">Null while nothing is known.</param>
/// <param name="BudgetUsed">As a share, with the round under way.</param>
internal sealed record SearchProgress(int Line, bool IsFinished, (double Low, double High)? Span, bool IsBracket, double Tolerance, double BudgetUsed)
{
    public int? Size { get; init; }

    public int? Steps { get; init; }

    /// <summary>Half the width takes about four times the work. Nobody knows how much more an unfinished search needs, so it is never nearly done.</summary>
    public double Share => IsFinished ? 1
        : Math.Clamp(Math.Max(BudgetUsed, Span is var (low, high) ? Math.Pow(Math.Min(1, Tolerance / (high - low)), 2) / (IsBracket ? 4 : 1) : 0), 0.02, 0.95);
}
