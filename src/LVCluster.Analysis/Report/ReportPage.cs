using System.Runtime.InteropServices;
using System.Text;
using static System.Net.WebUtility;

namespace LVCluster.Analysis;

/// <summary>`report.html`: one file with its scripts and data inside. Every piece of text passes through HtmlEncode.</summary>
internal sealed class ReportPage(MapFigures maps, Gallery gallery, EndlessSearch? endless, IReadOnlyList<Section> sections, IReadOnlyList<string> warnings)
{
    private const int MostRows = 500;
    private const string Policy = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:";

    private static readonly string[] Scripts = ["plotly-cartesian.min.js", "figures.js", "report.js"];

    public required Methods Methods { get; init; }

    private MapData Map => gallery.Map;

    private Sweep Sweep => Map.Sweep;

    public void Write(Stream stream)
    {
        Text($"""
            <!doctype html>
            <html lang="en">
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{Policy}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            <title>{HtmlEncode(Sweep.Name)}</title>
            <style>
            """);
        Resource("report.css");
        Text($"</style>\n{Body()}\n<script id=\"data\" type=\"application/json\">");
        PageData.Write(stream, maps, gallery);
        foreach (var script in Scripts)
        {
            Text("</script>\n<script>");
            Resource(script);
        }
        Text("</script>\n</html>\n");

        void Text(string text) => stream.Write(Encoding.UTF8.GetBytes(text));

        void Resource(string name)
        {
            using var resource = Resources.Open(name);
            resource.CopyTo(stream);
        }
    }

    private static string Element(string tag, string text) => $"<{tag}>{HtmlEncode(text)}</{tag}>";

    private static string Row(string tag, IEnumerable<string> cells) => $"<tr>{string.Concat(cells.Select(cell => Element(tag, cell)))}</tr>";

    private static string Html(Section section)
    {
        var (rows, remarks) = section.Shorten(MostRows);
        return $"""
            <section id="{section.Table}">{Element("h2", section.Heading)}{Element("p", section.Lead)}
            {(section.Explanation.Length == 0 ? "" : $"<p class=\"hint\">{HtmlEncode(section.Explanation)}</p>")}
            <div class="scroll"><table>{Row("th", section.Header)}
            {string.Join('\n', rows.Select(row => Row("td", row)))}</table></div>
            {string.Concat(remarks.Select(remark => Element("p", remark)))}</section>
            """;
    }

    private string Body() => $"""
        <header>
        {Element("h1", Sweep.Name)}
        {Element("p", Words.Title(Sweep.Model, Sweep.Model.Summary))}
        <p id="status">{HtmlEncode(Status())}</p>
        {string.Concat(warnings.Select(warning => $"<p class=\"warning\">{HtmlEncode(warning)}</p>"))}
        <noscript><p>The plots need JavaScript. They are also in figures/, as PNG and SVG.</p></noscript>
        </header>
        <main>
        {Drawn("scatters", "Each result against each parameter", figure => figure.Panels is { HasOwnX: true })}
        {Drawn("slices", "Across the further axes", figure => figure.Panels is { HasOwnX: false }, "<p class=\"hint\">Click a figure to enlarge it.</p>")}
        <div id="explorer">
        <section id="overview"><h2>Phase map</h2><div id="selectors" class="controls"></div><div id="map" class="plot"></div>
        <p class="hint">Values and thresholds are those {HtmlEncode(Words.Conditions(Sweep))}.
        Hover for values, click to choose a point, drag to zoom. The dashed line, if any, is where mean-field theory lets the species grow when rare.</p></section>
        <section id="point"><h2>Point</h2><div id="point-selectors" class="controls"></div>
        <div class="scroll"><table id="point-values"></table></div>
        <p class="hint">± is one standard error; a range is a 95% interval.</p></section>
        </div>
        <section id="recorded"><h2>Recordings of the point</h2><p id="recorded-note"></p><div id="recordings" class="gallery"></div></section>
        {string.Join('\n', sections.Select(Html))}
        {Drawn("more", "More figures", figure => figure.Panels is null)}
        <section id="methods"><h2>Methods, for a paper</h2>{Element("p", Methods.Paragraph)}{Element("pre", Methods.Bibtex)}</section>
        <section id="repeat"><h2>To repeat this sweep</h2>
        <p>Save the file below as sweep.conf and run <code>lvcluster run sweep.conf</code> with these versions.</p>
        <table>{string.Concat(VersionRows().Select(row => Row("td", row)))}</table>
        <pre id="resolved">{HtmlEncode(SweepWriter.Resolved(Sweep))}</pre>
        {(Sweep.Source.Length == 0 ? "" : $"<h3>As it was written, before any --set</h3><pre id=\"source\">{HtmlEncode(Sweep.Source)}</pre>")}
        </section>
        </main>
        """;

    /// <summary>A section of the figures that were drawn beforehand, if there are any.</summary>
    private string Drawn(string id, string heading, Func<Figure, bool> isShown, string hint = "")
    {
        var images = string.Concat(gallery.Files.InReport.Where(drawn => isShown(drawn.Figure)).Select(drawn =>
            $"<img tabindex=\"0\" alt=\"{HtmlEncode($"{drawn.Figure.Title}, {drawn.Figure.Caption}")}\" "
            + $"src=\"data:image/svg+xml;base64,{Convert.ToBase64String(drawn.Svg)}\">"));
        return images.Length == 0 ? "" : $"<section id=\"{id}\"><h2>{heading}</h2><div class=\"gallery\">{images}</div>{hint}</section>";
    }

    private string Status() =>
        (Map.StoredRuns < Map.PlannedRuns ? $"Unfinished: {Quantities.Count(Map.StoredRuns, "run")} of {Map.PlannedRuns:N0}"
            : endless is { IsComplete: false } ? $"Unfinished: the extrapolation lacks runs. It began from {Quantities.Count(Map.StoredRuns, "run")}"
            : $"Finished: {Quantities.Count(Map.StoredRuns, "run")}")
        + $" on a grid of {Quantities.Count(Sweep.Grid.Count, "point")}, {Words.Conditions(Sweep)}."
        + (Map.IsThinned ? $" The plots show {Quantities.Count(Map.CellCount, "point")}, evenly spaced; points.parquet has them all." : "");

    private string[][] VersionRows() =>
    [
        ["lvcluster", Versions.Program],
        [$"engine of {Sweep.Model.Name}", $"{Sweep.Model.EngineVersion}"],
        ["result format", $"{Versions.Format}"],
        ["runtime", RuntimeInformation.FrameworkDescription],
    ];
}
