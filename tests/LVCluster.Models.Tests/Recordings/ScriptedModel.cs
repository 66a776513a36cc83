namespace LVCluster.Models.Tests.Recordings;

/// <summary>A lattice of two species, `a` and `b`, that shows whatever a test scripts, so that recordings have known answers.</summary>
internal sealed class ScriptedModel(int size = 2, int dimensions = 1) : Model, ILatticeModel, IPeriodicModel, IFieldModel, ITraitModel
{
    /// <summary>From the step, species and site.</summary>
    public Func<int, int, int, int> Count { get; init; } = (_, _, _) => 0;

    /// <summary>From the step and species.</summary>
    public Func<int, int, double> Density { get; init; } = (_, _) => 1;

    /// <summary>Off for tests of hundreds of lattices, since the check makes each run about ten times.</summary>
    public bool ChecksDeterminism { get; init; } = true;

    public int Period { get; init; }

    /// <summary>From this step on the script stands still, and the simulation says so.</summary>
    public int SettlesAt { get; init; } = int.MaxValue;

    /// <summary>In place of <see cref="Shape"/>.</summary>
    public Geometry Geometry { get; init; } = LatticeGeometry.Of(new(size, dimensions));

    /// <summary>The field `quality`, from the replica and cell.</summary>
    public Func<int, int, double> Quality { get; init; } = (_, _) => 0;

    public IReadOnlyList<string> Fields => ["quality"];

    /// <summary>With any, it stands for a written rule. `a` carries them all, and `b` only the first.</summary>
    public IReadOnlyList<string> Traits { get; init; } = [];

    /// <summary>From the step, trait, site and the individual's number on it.</summary>
    public Func<int, int, int, int, double> TraitValue { get; init; } = (_, _, _, _) => 0;

    public LatticeShape Shape { get; } = new(size, dimensions);

    public override string Name => "scripted";

    public override string Summary => "A stand-in";

    public override IReadOnlyList<string> Species => ["a", "b"];

    public override IReadOnlyList<Parameter> Parameters => [];

    public override IReadOnlyList<Recording> Recordings =>
    [
        .. StandardRecordings.OfLatticesWith(Fields), .. StandardRecordings.OfSeasons,
        .. Traits.Count == 0 ? StandardRecordings.OfTraits : StandardRecordings.OfTraitsOf(this),
    ];

    /// <summary>Uniform in [0, 1), and independent for different arguments.</summary>
    public static double Noise(int step, int species, int site)
    {
        var hash = StableHash.Combine(StableHash.Combine(StableHash.Mix((ulong)step + 1), (ulong)species), (ulong)site);
        return (StableHash.Mix(hash) >> 11) / (double)(1L << 53);
    }

    public LatticeShape ShapeOf(ParameterSet point) => Shape;

    public double[] ValuesOf(Run run, int field) => [.. Enumerable.Range(0, Geometry.Cells).Select(cell => Quality(run.Replica, cell))];

    internal override Geometry GeometryOf(ParameterSet point) => Geometry;

    public bool Carries(int species, int trait) => species == 0 || trait == 0;

    public (double Low, double High) RangeOf(ParameterSet point, int trait) => trait == 0 ? (0, 1) : (-2, 6);

    public double PeriodOf(ParameterSet point) => Period;

    public override Simulation Start(Run run) => new Playback(this);

    public RecordingRequest Request(string name, int[] at = null, params (string Name, double Value)[] options)
    {
        var request = new RecordingRequest(Recordings.Single(recording => recording.Name == name)) { At = at ?? [] };
        return request with { Options = options.Aggregate(request.Options, (set, option) => set.With(option.Name, option.Value)) };
    }

    public Run RunOf(RecordingRequest request, int steps, int discard = 0) =>
        new(new RunSettings(this) { Discard = discard, Recordings = [request] }, DefaultPoint.With("steps", steps), 0);

    /// <summary>The rows by column name, after checking that they fit the declared columns and estimate, and survive checkpoints.</summary>
    public List<Dictionary<string, double>> Record(
        string name, int steps, int discard = 0, int[] at = null, params (string Name, double Value)[] options)
    {
        var request = Request(name, at, options);
        var (run, recording) = (RunOf(request, steps, discard), request.Recording);
        Assert.Null(recording.Check(run, request));
        if (ChecksDeterminism && (long)Geometry.Cells * steps < 50_000) DeterminismCheck.Verify(run.Settings, [run.Point]);

        var columns = recording.Keys(this).Concat(recording.Values(this)).Select(column => column.Name).ToList();
        var rows = BatchExecution.CompletePlain(run).Recordings[0].Chunk(columns.Count).ToList();
        Assert.All(rows, row => Assert.Equal(columns.Count, row.Length));
        Assert.InRange(rows.Count, 0, recording.Rows(run, request));
        Assert.Equal(rows.Count, rows.DistinctBy(row => string.Join(' ', row.Take(recording.Keys(this).Count))).Count());
        Assert.Subset(columns.ToHashSet(), recording.Chart(this).Y.Append(recording.Chart(this).X).ToHashSet());
        return rows.ConvertAll(row => columns.Zip(row).ToDictionary());
    }

    private sealed class Playback(ScriptedModel model) : Simulation, ILatticeState, ITraitState, IWrittenTraitState
    {
        private int step;

        public override bool IsSettled => step >= model.SettlesAt;

        public override void Step() => step += IsSettled ? 0 : 1;

        public override void ReadDensities(Span<double> densities)
        {
            for (var species = 0; species < densities.Length; species++) densities[species] = model.Density(step, species);
        }

        public void ReadSites(int species, Span<int> counts)
        {
            for (var site = 0; site < counts.Length; site++) counts[site] = model.Geometry.IsSite(site) ? model.Count(step, species, site) : 0;
        }

        /// <summary>A whole species is in one bin: its number, plus 2 for mu.</summary>
        public void ReadTraitHistogram(int species, Trait trait, Span<double> bins) =>
            bins[species + 2 * (int)trait] = model.Density(step, species);

        public override void Transfer(StateArchive archive) => archive.Value(ref step);

        public ReadOnlySpan<int> CellsOf(int species) => Individuals(species).Select(individual => individual.Site).ToArray();

        public ReadOnlySpan<double> ValuesOf(int species, int trait) =>
            Individuals(species).Select(individual => model.TraitValue(step, trait, individual.Site, individual.Number)).ToArray();

        /// <summary>Not in the order of the sites, which no engine keeps.</summary>
        private IEnumerable<(int Site, int Number)> Individuals(int species) =>
            from site in Enumerable.Range(0, model.Geometry.Cells).Where(model.Geometry.IsSite).Reverse()
            from number in Enumerable.Range(0, model.Count(step, species, site))
            orderby number
            select (site, number);
    }
}
