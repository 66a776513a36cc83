namespace LVCluster.Sweeps;

/// <summary>Where something was written: a line of a file, or a `--set` option, which has no lines.</summary>
internal readonly record struct Place(string Source, int Line)
{
    public const int LongestText = 150;

    /// <summary>The line or option itself, unless it is too long to show.</summary>
    public string? Text { get; init; }

    public bool IsOverride => Line == 0;

    public BadInputException Refuse(string problem) => new($"{this}: {problem}");

    public override string ToString() => IsOverride ? Source : $"{Source}:{Line}";
}
