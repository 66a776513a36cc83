namespace LVCluster.Sweeps;

/// <summary>What a sweep file may ask for, well above real use. docs/sweep-file.md states each.</summary>
internal static class Limits
{
    /// <summary>Of a file together with all that it includes.</summary>
    public const int FileBytes = 8 << 20;

    public const int Nesting = 32;
    public const int IncludeDepth = 10;
    public const int Includes = 100;

    /// <summary>Substitutions that wait for one another.</summary>
    public const int SubstitutionChain = 100;

    /// <summary>Values in a file once its substitutions are expanded.</summary>
    public const int Values = 2_000_000;

    public const int AxisLength = 1_000_000;
    public const int GridPoints = 10_000_000;
    public const int Runs = 1_000_000_000;
    public const long Seed = (1L << 53) - 1;
    public const long RunBytes = 64L << 30;

    /// <summary>Rows times columns of one recording of one run.</summary>
    public const int RecordedCells = 250_000_000;

    /// <summary>Of a habitat or network file. The largest grid fits with all the digits of every number.</summary>
    public const int LandscapeBytes = 512 << 20;

    public const int LandscapeLineBytes = 4 << 20;
    public const int RasterCells = 1 << 24;
    public const int RasterSide = 1 << 16;
    public const int NetworkLinks = 1 << 22;
    public const int NetworkNodes = 1 << 22;
    public const int NetworkColumns = 100;
    public const int NodeNameLength = 1000;
}
