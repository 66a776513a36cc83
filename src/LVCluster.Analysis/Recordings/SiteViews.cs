namespace LVCluster.Analysis;

/// <summary>One way to colour the sites of some frames.</summary>
/// <param name="Suffix">For the names of its files.</param>
/// <param name="Key">Cells without values, which say what each value looks like.</param>
/// <param name="ValueAt">From a frame and a slot.</param>
internal sealed record SiteView(string Suffix, Cells Key, Func<Frame, int, float> ValueAt)
{
    /// <summary>NaN outside the lattice.</summary>
    public float ValueOfPixel(Frame frame, int slot) => slot switch
    {
        SiteLayout.Outside => float.NaN,
        SiteLayout.OnBackdrop => Cells.OnBackdrop,
        _ => ValueAt(frame, slot),
    };
}

/// <summary>The views of a model's snapshots: who is on each site, each species' number where sites are shared, and each trait.</summary>
internal sealed class SiteViews
{
    private const int MostShades = 4;

    /// <summary>A colour bar that ends lower would be marked in fractions of an individual.</summary>
    private const int LeastTopCount = 4;

    private readonly Model model;
    private readonly bool areMeans;
    private readonly IReadOnlyList<SiteTrait> traits;

    /// <summary>The species whose numbers are shown: all of them or none.</summary>
    private readonly int counted;

    public SiteViews(Model model, RecordingRequest request, bool sharesSites)
    {
        var hasTraits = request.Recording is SnapshotsRecording;
        (this.model, areMeans, traits, counted) = (model, request.MeanOnly, hasTraits ? SiteTrait.Of(model) : [], sharesSites ? model.Species.Count : 0);
        Amounts = [.. model.Species.Take(counted).Select(species => Column.Integer(species, "")), .. traits.Select(trait => trait.Column)];
    }

    /// <summary>The columns that have a view each.</summary>
    public IReadOnlyList<Column> Amounts { get; }

    /// <summary>A colour for the species on a site. Where sites are shared, it is the paler the fewer individuals there are.</summary>
    /// <param name="frames">Those of every point, so that a shade means the same in all pictures.</param>
    public SiteView Occupants(IEnumerable<Frame> frames)
    {
        var mixtures = Palette.Mixtures(model.Species, new Category("empty", Palette.Paper));
        if (counted == 0) return new("", Key("") with { Categories = mixtures }, (frame, slot) => frame.Sites[slot]);

        var most = frames.Max(frame => Enumerable.Range(0, frame.Sites.Length).Max(slot => TotalAt(frame, slot)));
        long[] tops = [.. Enumerable.Range(1, MostShades).Select(shade => (long)Math.Pow(most, (double)shade / MostShades)).Distinct()];
        var shaded = mixtures.Skip(1).SelectMany(mixture => tops.Select((top, shade) =>
        {
            var least = shade == 0 ? 1 : tops[shade - 1] + 1;
            var name = $"{mixture.Name}: {(least < top ? $"{least:N0} to " : "")}{top:N0}";
            return new Category(name, Palette.Paled(mixture.Colour, tops.Length - 1 - shade, tops.Length));
        }));
        return new("", Key("shaded by the number of individuals on a site") with { Categories = [mixtures[0], .. shaded] }, (frame, slot) =>
        {
            if (frame.Sites[slot] == 0) return 0;
            var found = Array.BinarySearch(tops, TotalAt(frame, slot));
            return 1 + (frame.Sites[slot] - 1) * tops.Length + (found < 0 ? ~found : found);
        });
    }

    /// <summary>One of <see cref="Amounts"/>, on a colour bar that just holds these frames.</summary>
    public SiteView Amount(int column, IReadOnlyList<Frame> frames, ParameterSet point)
    {
        var known = frames.SelectMany(frame => frame.Amounts[column]).Where(float.IsFinite).DefaultIfEmpty();
        var (least, most) = (known.Min(), known.Max());
        if (column < counted)
        {
            var name = model.Species[column];
            var counts = Key($"number of {name} on a site") with { Range = [0, areMeans ? most : Math.Max(LeastTopCount, most)], Vacancy = NoneOf(name) };
            return new($"-{name}", counts, (frame, slot) => frame.Amounts[column][slot] is > 0 and var count ? count : Cells.Vacant);
        }

        var (rule, carried) = ((ITraitModel)model, traits[column - counted]);
        var (species, trait) = (model.Species[carried.Species], rule.Traits[carried.Trait]);
        var (low, high) = most > least ? (least, most) : rule.RangeOf(point, carried.Trait);
        var means = Key($"mean {trait} of {species} on a site") with { Range = [low, high], Vacancy = NoneOf(species) };
        return new($"-{species}-{trait}", means, (frame, slot) => frame.Amounts[column][slot] is not float.NaN and var mean ? mean : Cells.Vacant);
    }

    private static Cells Key(string title) => new(title, [], [], []);

    private static Category NoneOf(string species) => new($"no {species}", Palette.Paper);

    /// <summary>At least 1, as it is only shown where a species is present.</summary>
    private long TotalAt(Frame frame, int slot)
    {
        var total = 0.0;
        for (var species = 0; species < counted; species++) total += frame.Amounts[species][slot];
        return total > 1 ? (long)Math.Round(total) : 1;
    }
}
