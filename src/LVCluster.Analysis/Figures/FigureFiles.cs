namespace LVCluster.Analysis;

/// <summary>Fills figures/, drawing in the background, and then removes what an earlier report drew and this one did not.</summary>
internal sealed class FigureFiles(ResultFolder folder)
{
    private const string Directory = "figures/", ListName = ".state/figures";

    // Each takes some 20 MB while it draws.
    private readonly TaskFactory painters = new(new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, Math.Min(4, Environment.ProcessorCount)).ConcurrentScheduler);
    private readonly List<Task> drawing = [];
    private readonly List<string> paths = [];
    private readonly List<Figure> inReport = [];

    /// <summary>The PNG of the figure that leads, or else of the first; relative to the result folder.</summary>
    public string? Main { get; private set; }

    /// <summary>The figures that the report has no other place for.</summary>
    public IReadOnlyList<Figure> InReport => inReport;

    public void Add(Figure figure, bool isInReport = true, bool leads = false)
    {
        if (isInReport) inReport.Add(figure);
        var (png, svg) = (Claim($"{figure.Name}.png"), Claim($"{figure.Name}.svg"));
        if (leads || Main is null) Main = png;
        drawing.Add(painters.StartNew(() =>
        {
            using var renderer = new FigureRenderer(figure);
            Write(png, renderer.Png());
            Write(svg, renderer.Svg());
        }));
    }

    public void AddPicture(string name, byte[] bytes) => Write(Claim(name), bytes);

    /// <summary>Only files on the last report's list are removed, so a user's own are safe.</summary>
    public void Finish()
    {
        Task.WhenAll(drawing).GetAwaiter().GetResult();
        var earlier = File.Exists(folder[ListName]) ? File.ReadAllLines(folder[ListName]) : [];
        foreach (var stale in earlier.Except(paths).Select(path => Path.GetFullPath(folder[path])))
            if (stale.StartsWith(Path.GetFullPath(folder[Directory]), StringComparison.Ordinal) && File.Exists(stale)) File.Delete(stale);
        folder.WriteText(ListName, string.Join('\n', paths), sync: false);
    }

    /// <summary>A plug-in may call a measure anything; a file's name may not be anything.</summary>
    private string Claim(string name)
    {
        paths.Add(Directory + string.Concat(name.Replace("..", "_", StringComparison.Ordinal).Select(letter => char.IsLetterOrDigit(letter) || "-_./".Contains(letter) ? letter : '_')));
        return paths[^1];
    }

    private void Write(string path, byte[] bytes) => folder.Write(path, stream => stream.Write(bytes), sync: false);
}
