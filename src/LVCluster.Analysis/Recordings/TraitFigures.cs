namespace LVCluster.Analysis;

/// <summary>Draws `traits` against time: for each species that carries a trait, its distribution as colour over the step and the value.</summary>
internal sealed class TraitFigures(Gallery gallery, RecordingRequest request)
{
    private const int MostSteps = 256, MostBins = 200, MostPoints = 256, CellsInThePage = 1 << 20;

    /// <summary>The start is often one spike, beside which the rest would be flat. So the colours reach the peaks of only this share of the steps.</summary>
    private const double ShareOfPeaks = 0.9;

    private readonly TraitsRecording recording = (TraitsRecording)request.Recording;

    private Model Model => gallery.Map.Sweep.Model;

    private int Bins => recording.BinsOf(request);

    /// <summary>So many bins of the table are drawn as one.</summary>
    private int Joined => (Bins + MostBins - 1) / MostBins;

    private int BinsDrawn => (Bins + Joined - 1) / Joined;

    private List<(int Species, int Trait)> Carried => field ??=
    [
        .. from trait in Enumerable.Range(0, recording.Traits.Count)
           from species in Enumerable.Range(0, Model.Species.Count)
           where recording.Carries(Model, species, trait)
           select (species, trait),
    ];

    public void Draw()
    {
        var steps = Math.Min(MostSteps, gallery.MostRows(request) / (recording.Traits.Count * Bins));
        if (steps < 2 || Carried.Count == 0) return;
        var cells = gallery.Choose(Math.Min(MostPoints, CellsInThePage / (steps * BinsDrawn * Carried.Count)));
        var points = cells.ConvertAll(gallery.Map.PointOf);
        var histories = cells.ConvertAll(_ => new EvenSteps<Histograms>(MostSteps));
        foreach (var block in RecordingReader.Shown(gallery, request, points)) Add(block, points[block.Owner], histories[block.Owner]);

        foreach (var (order, (cell, history)) in cells.Zip(histories).Where(entry => entry.Second.Kept.Count > 1).Until(gallery.Folder.Stop).Index())
        {
            var figures = Carried.Select((_, pair) => AgainstTime(cell, history, pair)).ToList();
            gallery.DetailsOf(cell).Figures.AddRange(figures);
            foreach (var figure in order == 0 ? figures : []) gallery.Files.Add(figure, isInReport: false);
        }
    }

    private void Add(RowBlock block, ParameterSet point, EvenSteps<Histograms> history)
    {
        var keys = recording.Keys(Model).Select(block.Numbers).ToList();
        var (steps, traits, values) = (keys[0], keys[1], keys[2]);
        var densities = recording.Values(Model).Select(block.Numbers).ToList();
        var ranges = recording.Traits.Select((_, trait) => recording.RangeOf(point, trait)).ToList();
        var (bins, joined) = (Bins, Joined);
        for (var row = block.Start; row < block.End; row++)
        {
            if (history.Kept.Count == 0 || history.Kept[^1].Step != steps[row]) history.Add(new(steps[row], [.. Carried.Select(_ => new double[BinsDrawn])]));
            var (low, high) = ranges[(int)traits[row]];
            var bin = Math.Clamp((int)((values[row] - low) / (high - low) * bins), 0, bins - 1) / joined;
            for (var pair = 0; pair < Carried.Count; pair++)
                if (Carried[pair].Trait == traits[row]) history.Kept[^1].Densities[pair][bin] += densities[Carried[pair].Species][row];
        }
    }

    private Figure AgainstTime(int cell, EvenSteps<Histograms> history, int pair)
    {
        var (species, trait) = (Model.Species[Carried[pair].Species], recording.Traits[Carried[pair].Trait]);
        var shares = history.Kept.Select(step => Shares(step.Densities[pair])).ToList();
        var peaks = shares.Select(ofStep => ofStep.Max()).Where(float.IsFinite).Order().ToList();
        var top = peaks.Count == 0 ? 1 : peaks[(int)(ShareOfPeaks * (peaks.Count - 1))];

        var stepEdges = Cells.EdgesAround([.. history.Kept.Select(step => step.Step)]);
        (stepEdges[0], stepEdges[^1]) = (history.Kept[0].Step, history.Kept[^1].Step);
        var (low, high) = recording.RangeOf(gallery.Map.PointOf(cell), Carried[pair].Trait);
        double[] valueEdges = [.. Enumerable.Range(0, BinsDrawn + 1).Select(edge => low + (high - low) * Math.Min(Bins, edge * Joined) / Bins)];
        float[] values = [.. Enumerable.Range(0, BinsDrawn).SelectMany(bin => shares.Select(ofStep => ofStep[bin]))];

        var caption = Words.Join(
            gallery.Caption(request, cell, hasErrors: false),
            history.Kept.Count < history.Seen ? $"{history.Kept.Count:N0} of the {history.Seen:N0} steps" : "",
            Joined > 1 ? $"{Joined} bins drawn as one" : "",
            peaks.Exists(peak => peak > top) ? $"shares above {Words.Number(top, 2)} have the top colour" : "",
            peaks.Count < shares.Count ? "grey where none live" : "");
        var title = Words.Title(Model, $"{trait} of {species} against time");
        return new Figure($"{recording.Name}-time-{species}-{trait}", title, caption, new("step"), new(trait))
        {
            Cells = new Cells($"share of {species} in the bin", stepEdges, valueEdges, values) { Range = [0, top] },
        };
    }

    /// <summary>Densities would mostly show the population's size. NaN without any individual.</summary>
    private static float[] Shares(double[] densities)
    {
        var total = densities.Sum();
        return Array.ConvertAll(densities, density => (float)(density / total));
    }

    /// <param name="Densities">For each of <see cref="Carried"/>, in each bin that is drawn.</param>
    private readonly record struct Histograms(double Step, double[][] Densities);
}
