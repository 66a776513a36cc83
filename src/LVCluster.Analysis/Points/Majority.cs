using MathNet.Numerics.Distributions;

namespace LVCluster.Analysis;

/// <summary>What more than half of a point's runs agree on, of a label such as `outcome`. NaN stands for no agreement.</summary>
/// <param name="Survivors">For a set of species: how many there are.</param>
/// <param name="Category">A position among <see cref="Names"/>: the label, else the number of survivors, else "no majority". NaN without runs.</param>
/// <param name="Share">Of the runs that fall into the category.</param>
internal readonly record struct Majority(double Label, double Survivors, double Category, double Share)
{
    /// <summary>Where fewer runs than this share agree, maps mark the cell as mixed.</summary>
    public const double LeastUnmixedShare = 0.75;

    /// <summary>How often a winner may be named by chance, where two are alike. A map has many cells, so 5% would speckle it.</summary>
    private const double Significance = 0.01;

    /// <summary>As a <see cref="Layer"/> holds it, with the share in place of an error bar.</summary>
    public Estimate AsEstimate => new(Category, Share, Share);

    public static double ShareAt(Layer layer, int cell) => layer.Low[cell];

    public static bool IsSetOfSpecies(Column source) => source.Name is Quantity.Outcome or Persistence.SourceName;

    public static IReadOnlyList<Column> Columns(string name, Column source) => IsSetOfSpecies(source)
        ?
        [
            Column.Label(name, $"The `{source.Name}` of more than half of the runs; null without one, or if it may lead by chance", source.Labels!),
            Column.Integer($"{name}_species", "The number of species that more than half of the runs leave, whichever they are; null without one"),
        ]
        : [Column.Label(name, $"The `{source.Name}` of more than half of the runs; null without one", source.Labels!)];

    public static IReadOnlyList<string> Names(Column source)
    {
        var partialCounts = Enumerable.Range(1, IsSetOfSpecies(source) ? int.Log2(source.Labels!.Count) - 1 : 0);
        return [.. source.Labels!, "no majority", .. partialCounts.Select(count => $"{count} species, no clear winner")];
    }

    /// <param name="cells">A position among the labels for each run; that of a set of species has a bit for each.</param>
    public static Majority Of(ReadOnlySpan<double> cells, Column source)
    {
        var counts = new int[source.Labels!.Count];
        foreach (var cell in cells)
            if (!double.IsNaN(cell)) counts[(int)cell]++;
        var (runs, most) = (counts.Sum(), counts.Max());
        if (runs == 0) return new(double.NaN, double.NaN, double.NaN, double.NaN);

        var (label, none) = (Array.IndexOf(counts, most), new Majority(double.NaN, double.NaN, counts.Length, 0));
        if (!IsSetOfSpecies(source)) return 2 * most > runs ? new(label, double.NaN, label, (double)most / runs) : none;

        var bySurvivors = new int[int.Log2(counts.Length) + 1];
        for (var set = 0; set < counts.Length; set++) bySurvivors[int.PopCount(set)] += counts[set];
        var alike = bySurvivors.Max();
        if (2 * alike <= runs) return none;

        var survivors = Array.IndexOf(bySurvivors, alike);
        return 2 * most > runs && IsClear(most, rivals: alike - most)
            ? new(label, survivors, label, (double)most / runs)
            : new(double.NaN, survivors, counts.Length + survivors, (double)alike / runs);
    }

    public void AddTo(TableBuilder row, Column source)
    {
        row.Add(Label);
        if (IsSetOfSpecies(source)) row.Add(Survivors);
    }

    /// <summary>The two-sided sign test against the other sets of as many species.</summary>
    private static bool IsClear(int wins, int rivals) => rivals == 0 || 2 * Binomial.CDF(0.5, wins + rivals, rivals) < Significance;
}
