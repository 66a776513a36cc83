using System.Text;

namespace LVCluster.Analysis;

/// <summary>Fills figures/, drawing in the background. Once it is disposed, nothing more is written.</summary>
internal sealed class FigureFiles(ResultFolder folder) : IDisposable
{
    /// <summary>Each figure takes some 20 MB while it is drawn.</summary>
    private static readonly int MostAtOnce = Math.Min(4, Environment.ProcessorCount);

    private readonly TaskFactory background = new(new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, MostAtOnce).ConcurrentScheduler);
    private readonly List<Task> drawing = [];
    private readonly List<(Figure Figure, Task<byte[]> Svg)> inReport = [];
    private readonly HashSet<string> claimed = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The PNG of the figure that leads, or else of the first; relative to the result folder.</summary>
    public string? Main { get; private set; }

    public bool IsLed { get; private set; }

    /// <summary>The figures that the report has no other place for, and shows as they were drawn here.</summary>
    public IEnumerable<(Figure Figure, byte[] Svg)> InReport => inReport.Select(drawn => (drawn.Figure, drawn.Svg.Result));

    public void Add(Figure figure, bool isInReport = true, bool leads = false)
    {
        var (png, svg) = (Claim($"{figure.Name}.png"), Claim($"{figure.Name}.svg"));
        DerivedFiles.ListFigures(folder, [png, svg]);
        if (leads || Main is null) Main = png;
        IsLed |= leads;
        var drawn = background.StartNew(() =>
        {
            using var renderer = new FigureRenderer(figure);
            var shapes = renderer.Svg();
            Write(png, renderer.Png());
            Write(svg, shapes);
            return isInReport ? shapes : [];
        }, folder.Stop);
        drawing.Add(drawn);
        if (isInReport) inReport.Add((figure, drawn));
    }

    public void AddPictures(IEnumerable<(string Name, byte[] Bytes)> pictures)
    {
        var files = pictures.Select(picture => (Path: Claim(picture.Name), picture.Bytes)).ToList();
        DerivedFiles.ListFigures(folder, files.Select(file => file.Path));
        foreach (var (path, bytes) in files) Write(path, bytes);
    }

    public void Finish() => Task.WhenAll(drawing).GetAwaiter().GetResult();

    /// <summary>Without <see cref="Finish"/> another failure is on its way, which a figure's must not replace.</summary>
    public void Dispose() => Task.WhenAll(drawing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();

    /// <summary>A user may call a species anything; a file's name may not be anything, nor differ from another by letter case alone.</summary>
    private string Claim(string name)
    {
        var letters = name.Replace("..", "_", StringComparison.Ordinal).EnumerateRunes()
            .Select(letter => Rune.IsLetterOrDigit(letter) || Lettering.IsMark(letter) || letter.Value is '-' or '.' or '/' ? letter.ToString() : "_");
        var (wanted, extension) = (DerivedFiles.Figures + string.Concat(letters), Path.GetExtension(name));
        var path = wanted;
        for (var copy = 2; !claimed.Add(path); copy++) path = $"{wanted[..^extension.Length]}-{copy}{extension}";
        return path;
    }

    private void Write(string path, byte[] bytes) => folder.Write(path, stream => stream.Write(bytes), sync: false);
}
