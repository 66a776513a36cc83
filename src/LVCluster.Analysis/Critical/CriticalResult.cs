namespace LVCluster.Analysis;

/// <summary>What any way to a threshold gives for a line: the threshold, or an exponent there.</summary>
/// <param name="From">With <paramref name="To"/>, the range of the axis that was fitted.</param>
internal sealed record CriticalResult(string Method, string Quantity, Estimate Estimate, double From, double To, string? Note)
{
    public const string CriticalValue = "critical_value";

    public static IReadOnlyList<string> Statuses { get; } = ["interval", "bracket", "value", "none"];

    /// <summary>1 if the species lives above the threshold, −1 if below, and 0 if that is not known.</summary>
    public int Direction { get; init; }

    /// <summary>Where the runs so far put a threshold that has no interval. It claims no confidence.</summary>
    public (double Low, double High)? Bracket { get; init; }

    /// <summary>Null if its noise cannot be set against another line's.</summary>
    public Func<Resamples>? Resample { get; init; }

    public string Status => Statuses[Bracket is not null ? 1 : !double.IsNaN(Estimate.Low) ? 0 : double.IsNaN(Estimate.Value) ? 3 : 2];

    /// <summary>The estimate, or the bracket about its value or its middle.</summary>
    public Estimate Place => Bracket is var (low, high) ? new(double.IsNaN(Estimate.Value) ? (low + high) / 2 : Estimate.Value, low, high) : Estimate;

    public static string? NoteOf(params string?[] parts) => string.Join("; ", parts.OfType<string>()) is { Length: > 0 } note ? note : null;
}

/// <param name="Halves">Two readings of the threshold in each of <see cref="Resampler.Halves"/> resamples.</param>
/// <param name="Floor">What an interval takes in, however little the resamples scatter.</param>
internal sealed record Resamples((double Low, double High)[] Halves, (double Low, double High) Floor)
{
    /// <summary>How far the threshold may lie from its value for other reasons than noise.</summary>
    public (double Low, double High) Slack { get; init; }
}
