namespace LVCluster.Analysis;

/// <summary>Colours that stay apart for colour-blind readers: Okabe and Ito's for kinds, viridis for amounts.</summary>
internal static class Palette
{
    public const string Ink = "#000000", Paper = "#ffffff", Missing = "#e4e4e4", Grey = "#777777", MeanField = "#e69f00", Infinite = "#ff5fc8";
    public const string Through = "#56b4e9", Unfinished = "#ddcc77", NoSite = "#a8a8a8";

    private static readonly string[] Kinds = ["#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#f0e442", "#555555"];

    /// <summary>From Paul Tol's muted scheme, for a number of species where it is not clear which.</summary>
    private static readonly string[] Counts = ["#ddcc77", "#332288", "#882255", "#44aa99", "#999933", "#aa4499", "#117733"];

    public static ScottPlot.IColormap Amounts { get; } = new ScottPlot.Colormaps.Viridis();

    public static string Kind(int index) => Kinds[index % Kinds.Length];

    /// <summary>For one of several curves that have an order. The pale end of viridis is left out, as it is lost on white.</summary>
    public static string Ordered(int index, int count) => Amounts.GetColor(0.88 * index / Math.Max(1, count - 1)).ToHex()[..7];

    /// <summary>For earlier curves of one kind: its colour with more white, in so many of some steps.</summary>
    public static string Paled(string colour, int steps, int count) =>
        ScottPlot.Color.FromHex(colour).MixedWith(ScottPlot.Colors.White, 0.95 * steps / count).ToHex()[..7];

    /// <summary>For each of <see cref="Majority.Names"/>. No majority is left blank, since it is no phase.</summary>
    public static IReadOnlyList<Category> OfMajorities(Column source, IReadOnlyList<string> species)
    {
        var labels = Majority.IsSetOfSpecies(source)
            ? Mixtures(species, new Category("none", Grey))
            : [.. source.Labels!.Select((label, i) => new Category(label, Kind(i)))];
        var others = Majority.Names(source).Skip(labels.Count).Select((name, i) => new Category(name, i == 0 ? Paper : Counts[(i - 1) % Counts.Length]));
        return [.. labels, .. others];
    }

    /// <summary>For each set of species, as a bit for each: one alone keeps the colour of its curves, and mixtures take the others.</summary>
    public static IReadOnlyList<Category> Mixtures(IReadOnlyList<string> species, Category none)
    {
        var (categories, next) = (new List<Category> { none }, species.Count);
        for (var set = 1; set < 1 << species.Count; set++)
        {
            var name = string.Join(" + ", species.Where((_, bit) => (set >> bit & 1) == 1));
            categories.Add(new Category(name, Kind(int.IsPow2(set) ? int.Log2(set) : next++)));
        }
        return categories;
    }
}
