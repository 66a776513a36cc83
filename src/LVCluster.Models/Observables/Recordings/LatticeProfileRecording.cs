namespace LVCluster.Models;

/// <param name="fields">The model's <see cref="IFieldModel.Fields"/>.</param>
internal sealed class LatticeProfileRecording(IReadOnlyList<string> fields) : Recording
{
    private const int DefaultStretches = 100;

    private static readonly ChoiceParameter Along = new("along", LatticeLayers.Axes, "The axis along which the profile runs");
    private static readonly IntegerParameter Bins = new("bins", 10, "Equal bins of a field that has more values than this") { Min = 1, Max = 100_000 };
    private static readonly RealParameter Level = new("level", 0, "A front is the last layer with more than this density") { Unit = "density" };

    private readonly ChoiceParameter by = new("by", ["none", .. fields], "The name of one of the model's fields, whose value then takes the place of the axis");

    public override string Name => "profile";

    internal override string Summary => "Densities along an axis or by a field's value, at chosen steps or else 101, with each front's position and speed";

    internal override IReadOnlyList<Parameter> Options => field ??= [RecordedSteps.Every, Along, Level, by, Bins];

    internal override bool TakesChosenSteps => true;

    public static string FrontOf(string species) => $"{species}_front";

    public static string SpeedOf(string species) => $"{species}_front_speed";

    /// <summary>Null for a profile along an axis.</summary>
    public string? FieldOf(RecordingRequest request) => request.Options[by] > 0 ? fields[request.Options[by] - 1] : null;

    public static string AxisOf(RecordingRequest request) => LatticeLayers.Axes[request.Options[Along]];

    internal override IReadOnlyList<Column> Keys(Model model) =>
        [RecordedColumns.Step, Column.Real("position", "True distance of the layer from layer 0; or the field's value, or the middle of its bin")];

    internal override IReadOnlyList<Column> Values(Model model) =>
    [
        Column.Integer("sites", "Sites in the layer or bin", "sites"),
        .. RecordedColumns.Densities(model),
        .. model.Species.Select(species =>
            Column.Real(FrontOf(species), $"Position of the front of {species}; null if it has none, or it has reached the end", "sites")),
        .. model.Species.Select(Speed),
    ];

    internal override Chart Chart(Model model) => new(ChartKind.Profile, "position", model.Species);

    internal override IReadOnlyList<RunNumber> Numbers(Model model) => [.. model.Species.Select(species => new RunNumber(Speed(species), SpeedOf(species)))];

    internal override long Rows(Run run, RecordingRequest request) => StepsOf(run, request).Count * BinsOf(run, request);

    internal override long WorkingBytes(Run run, RecordingRequest request) => SiteCounts.Bytes(run)
        + sizeof(double) * (run.Model.Species.Count + 3L) * BinsOf(run, request)
        + (FieldOf(request) is null ? 0 : (sizeof(int) + 2L * sizeof(double)) * SiteCounts.GeometryOf(run).Cells);

    internal override double Seconds(Run run, RecordingRequest request)
    {
        const double PerCellOfALayer = 6e-11, PerCellOfABin = 1e-9, PerBin = 3e-8;
        var summing = (FieldOf(request) is null ? PerCellOfALayer : PerCellOfABin) * SiteCounts.GeometryOf(run).Cells + PerBin * BinsOf(run, request);
        return StepsOf(run, request).Count * (LatticeReading.Of(run).Seconds + run.Model.Species.Count * summing);
    }

    internal override Objection? Check(Run run, RecordingRequest request)
    {
        var (field, options) = (FieldOf(request), request.Options);
        if (field is not null)
        {
            return new Parameter[] { Along, Level }.FirstOrDefault(option => options.Number(option) != option.Default) is { } idle
                ? new(idle.Name, $"a profile by {field} has no axis and no front. Leave out {idle.Name}, or by.")
                : null;
        }
        if (options[Bins] != Bins.Default) return new(Bins.Name, "a profile along an axis has a row for each layer. Leave out bins, or name a field with by.");
        if (SiteCounts.GeometryOf(run) is LatticeGeometry lattice) return lattice.CheckAxis(Along, options[Along]);
        return new(by.Name, "a network has no axis for a profile to run along. "
            + (fields.Count > 0 ? $"Sort its nodes by a field, as in profile {{ by = {fields[0]} }}." : "Give the model a field and name it with by."));
    }

    internal override Recorder Start(Run run, RecordingRequest request)
    {
        var (geometry, options) = (SiteCounts.GeometryOf(run), request.Options);
        if (options[by] > 0)
            return new ProfileRecorder(run, StepsOf(run, request), ProfileBins.ByField(run, geometry, options[by] - 1, options[Bins]), null, 0);

        var (lattice, axis) = ((LatticeGeometry)geometry, options[Along]);
        var (first, last) = lattice.EndsOf(axis);
        var layers = new HeldLayers([], options[Level], first, last, !lattice.IsClosed(axis) && last - first + 1 == lattice.Sides[axis]);
        return new ProfileRecorder(run, StepsOf(run, request), ProfileBins.Along(lattice, axis), layers, lattice.SpacingOf(axis));
    }

    private static Column Speed(string species) =>
        Column.Real(SpeedOf(species), $"Speed of the front of {species} from discard on; negative if it retreats", "sites per step");

    private static RecordedSteps StepsOf(Run run, RecordingRequest request) => RecordedSteps.OrEvenly(run, request, 0, DefaultStretches);

    private int BinsOf(Run run, RecordingRequest request) => FieldOf(request) is null && SiteCounts.GeometryOf(run) is LatticeGeometry lattice
        ? lattice.Sides.ElementAtOrDefault(request.Options[Along])
        : request.Options[Bins];

    /// <param name="layers">Null where the bins are no layers, and so there are no fronts.</param>
    private sealed class ProfileRecorder(Run run, RecordedSteps steps, ProfileBins bins, HeldLayers? layers, double spacing)
        : ChosenStepRecorder<double[]>(run, steps)
    {
        private const int CellsBeforeDensities = 3;

        private readonly Front[] fronts = new Front[run.Model.Species.Count];

        public override void Finish(RunState state)
        {
            var width = CellsBeforeDensities + 3 * fronts.Length;
            for (var species = 0; species < fronts.Length; species++)
                for (var cell = width - fronts.Length + species; cell < Cells.Count; cell += width) Cells[cell] = spacing * fronts[species].Speed;
        }

        public override void Transfer(StateArchive archive) => archive.Values(fronts.AsSpan());

        /// <summary>The start shows which way a front faces, whether or not it is chosen.</summary>
        protected override long NextDue(int step) => step == 0 ? 0 : base.NextDue(step);

        protected override double[] Read(SiteField counts) => bins.Densities(counts);

        protected override void Add(int step, double[][] readings)
        {
            var isChosen = Steps.Includes(step);
            var isFitted = isChosen && step >= Run.Discard;
            Span<double> positionsAndSpeeds = stackalloc double[2 * fronts.Length];
            positionsAndSpeeds.Fill(double.NaN);
            for (var species = 0; layers is { } all && species < fronts.Length; species++)
                positionsAndSpeeds[species] = spacing * fronts[species].Follow(all with { Densities = readings[species] }, step, isFitted);
            for (var bin = 0; isChosen && bin < bins.Sites.Count; bin++)
            {
                if (bins.Sites[bin] == 0) continue;
                AddRow(step, bins.Positions[bin], bins.Sites[bin]);
                foreach (var densities in readings) Cells.Add(densities[bin]);
                AddRow(positionsAndSpeeds);
            }
        }
    }
}
