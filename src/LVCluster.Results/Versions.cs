namespace LVCluster.Results;

internal static class Versions
{
    /// <summary>Of the result folder as a whole: parts, journal events and checkpoints. Raising it needs a migration.</summary>
    public const int Format = 1;

    public static string Program { get; } = typeof(Versions).Assembly.GetName().Version!.ToString(3);
}

/// <summary>Keys in the metadata of Parquet files.</summary>
internal static class MetadataKeys
{
    public const string Format = "lvcluster.format", Program = "lvcluster.version", Model = "lvcluster.model";

    /// <summary>The canonical form of a model that is written as reactions. Other models have no such key.</summary>
    public const string Definition = "lvcluster.definition";

    /// <summary>The runs that a part covers, as <see cref="Sweeps.RunRanges"/>.</summary>
    public const string Runs = "lvcluster.runs";

    /// <summary>The options of a recording that differ from their defaults.</summary>
    public const string Options = "lvcluster.options";

    /// <summary>Only in `points`: its <see cref="Sweeps.GridLayout"/>.</summary>
    public const string Axes = "lvcluster.axes";

    /// <summary>Only in a recording whose method has been corrected since it was first released.</summary>
    public const string Revision = "lvcluster.revision";
}
