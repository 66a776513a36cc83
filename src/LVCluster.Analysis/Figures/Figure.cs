using System.Text.Json.Serialization;

namespace LVCluster.Analysis;

/// <summary>What a figure shows, in the data's own units. <see cref="FigureRenderer"/> draws it, or plotly.js if a reader of the report picks it.</summary>
/// <param name="Name">The file's name without its extension.</param>
/// <param name="Caption">The conditions under which it holds, as a second line of the title.</param>
internal sealed record Figure(string Name, string Title, string Caption, Scale X, Scale Y)
{
    public Cells? Cells { get; init; }

    public IReadOnlyList<Trace> Traces { get; init; } = [];

    /// <summary>Whether a unit is as long on one axis as on the other. It needs <see cref="Cells"/>, whose edges give the proportions.</summary>
    public bool IsSquare { get; init; }

    /// <summary>Small plots on these axes, in place of one. Its own traces then only make entries of the legend.</summary>
    public PanelGrid? Panels { get; init; }

    /// <summary>The title and the caption, broken into lines for a figure of this width.</summary>
    public List<string> TitleLines(int width)
    {
        const int Letters = 84, InWidth = 720;
        return [.. Words.Wrap(Title, Letters * width / InWidth), .. Words.Wrap(Caption, Letters * width / InWidth)];
    }
}

/// <param name="Plots">Row after row from the top. Each one's title stands above it, if it has one.</param>
/// <param name="RowLabels">The lines of text beside each row; none if rows mean nothing.</param>
internal sealed record PanelGrid(int Columns, IReadOnlyList<Figure> Plots, IReadOnlyList<string[]> RowLabels)
{
    /// <summary>Whether each plot keeps its own axis across the page, with its numbers and its title below it.</summary>
    public bool HasOwnX { get; init; }
}

/// <param name="Labels">For an axis of categories, which stand at 0, 1, 2 and so on.</param>
internal sealed record Scale(string Title, bool IsLog = false, IReadOnlyList<string>? Labels = null)
{
    /// <summary>The limits; null leaves them to the data.</summary>
    public double[]? Range { get; init; }

    /// <summary>A value as a distance along the axis; NaN where the axis has no place for it.</summary>
    public double Project(double value) => !double.IsFinite(value) || (IsLog && value <= 0) ? double.NaN : IsLog ? Math.Log10(value) : value;

    public double Unproject(double distance) => IsLog ? Math.Pow(10, distance) : distance;
}

[JsonConverter(typeof(JsonStringEnumConverter<Mark>))]
internal enum Mark
{
    Line,
    Dashes,
    Dots,
    LineAndDots,

    /// <summary>White ones that point down, for what is still fading.</summary>
    Triangles,

    /// <summary>Polygons, filled with a see-through colour.</summary>
    Area,

    /// <summary>A thick, pale line. Like those below, it is for figures that the page does not draw itself.</summary>
    Bar,
    LeftArrows,
    RightArrows,
    Crosses,
    Rings,
}

/// <summary>A curve or area. NaN breaks it into pieces.</summary>
/// <param name="Name">For the legend; empty to stay out of it.</param>
/// <param name="Colour">As #rrggbb.</param>
internal sealed record Trace(string Name, Mark Mark, string Colour, double[] X, double[] Y)
{
    /// <summary>With <see cref="High"/>, the error of Y: bars on dots, a band about a line.</summary>
    public double[]? Low { get; init; }

    public double[]? High { get; init; }

    public static Trace Joined(string name, Mark mark, string colour, IEnumerable<IEnumerable<(double X, double Y)>> pieces)
    {
        var points = pieces.SelectMany(piece => piece.Append((X: double.NaN, Y: double.NaN))).ToList();
        return new Trace(name, mark, colour, [.. points.Select(point => point.X)], [.. points.Select(point => point.Y)]);
    }

    public static Trace WithErrors(string name, Mark mark, string colour, IReadOnlyList<(double X, Estimate Y)> points)
    {
        var trace = new Trace(name, mark, colour, [.. points.Select(point => point.X)], [.. points.Select(point => point.Y.Value)]);
        return points.Any(point => point.Y.High > point.Y.Low)
            ? trace with { Low = [.. points.Select(point => point.Y.Low)], High = [.. points.Select(point => point.Y.High)] }
            : trace;
    }
}

/// <summary>Coloured rectangles: a value for each, row after row from the bottom, NaN where there is none.</summary>
/// <param name="Title">For the colour bar.</param>
internal sealed record Cells(string Title, double[] XEdges, double[] YEdges, float[] Values)
{
    public const string FadingName = "still fading", MixedName = "mixed: under 3 in 4 runs agree";

    /// <summary>The values of the cells that show <see cref="Vacancy"/> and <see cref="Backdrop"/>.</summary>
    public const float Vacant = float.NegativeInfinity, OnBackdrop = float.PositiveInfinity;

    /// <summary>Where values are positions in this list rather than amounts.</summary>
    public IReadOnlyList<Category>? Categories { get; init; }

    /// <summary>In a picture of amounts on sites, for a site that has none.</summary>
    public Category? Vacancy { get; init; }

    /// <summary>In a picture of sites, for what is drawn besides them.</summary>
    public Category? Backdrop { get; init; }

    /// <summary>The ends of the colour bar; null leaves them to the data.</summary>
    public double[]? Range { get; init; }

    /// <summary>The cells that still lack runs.</summary>
    public int[] Unfinished { get; init; } = [];

    /// <summary>The cells where a survivor is still fading.</summary>
    public int[] Fading { get; init; } = [];

    /// <summary>The cells whose category many of their runs do not have.</summary>
    public int[] Mixed { get; init; } = [];

    /// <summary>The borders of cells about some ascending values, halfway between them.</summary>
    public static double[] EdgesAround(double[] centres) => centres is [var only]
        ? [only - 0.5, only + 0.5]
        : [1.5 * centres[0] - 0.5 * centres[1], .. centres.Zip(centres[1..], (a, b) => (a + b) / 2), 1.5 * centres[^1] - 0.5 * centres[^2]];
}

internal sealed record Category(string Name, string Colour);
