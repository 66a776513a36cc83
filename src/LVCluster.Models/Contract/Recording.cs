namespace LVCluster.Models;

/// <summary>An optional table with rows for each run. A model picks the ones it offers from <see cref="StandardRecordings"/>.</summary>
public abstract class Recording
{
    private protected Recording()
    {
    }

    /// <summary>The word in `record` and the name of the table.</summary>
    public abstract string Name { get; }

    internal abstract string Summary { get; }

    /// <summary>Keys of the sweep file's block of this name. `at` and `keep` are not declared here.</summary>
    internal virtual IReadOnlyList<Parameter> Options => [];

    /// <summary>Changes when the same run would give other rows. Stored ones are then recorded anew.</summary>
    internal virtual string Revision => "";

    /// <summary>Whether the block takes `at`, a list of steps.</summary>
    internal virtual bool TakesChosenSteps => false;

    /// <summary>Whether it is the model's main output, recorded without being asked for.</summary>
    internal virtual bool IsAlwaysOn => false;

    /// <summary>The columns that tell a run's rows apart. `keep = mean` averages the rows of a point that agree on them.</summary>
    internal abstract IReadOnlyList<Column> Keys(Model model);

    /// <summary>The measured columns, after the keys. By default, the density of each species.</summary>
    internal virtual IReadOnlyList<Column> Values(Model model) => RecordedColumns.Densities(model);

    internal abstract Chart Chart(Model model);

    /// <summary>The single numbers that it gives for a run, which `points` averages over replicas.</summary>
    internal virtual IReadOnlyList<RunNumber> Numbers(Model model) => [];

    /// <summary>Whether its rows are means over many steps, so that their `step` says nothing.</summary>
    internal virtual bool IsAveragedInTime(RecordingRequest request) => false;

    /// <summary>
    /// For a histogram over the last key, the value that counts. A run then leaves out the rows where it is 0, but for each
    /// histogram's first, and its other values are the same on all rows of a histogram. `keep = mean` allows for both.
    /// </summary>
    internal virtual string? SparseCount => null;

    /// <summary>An upper estimate of a run's rows, for memory and disk.</summary>
    internal abstract long Rows(Run run, RecordingRequest request);

    /// <summary>For a recording that ends in a column of bytes, about how many a row has.</summary>
    internal virtual long BytesInARow(Run run) => 0;

    /// <summary>Memory that recording a run takes besides its rows.</summary>
    internal virtual long WorkingBytes(Run run, RecordingRequest request) => 0;

    /// <summary>The time that it adds to a run, where that can matter beside the engine's.</summary>
    internal virtual double Seconds(Run run, RecordingRequest request) => 0;

    /// <summary>Objects to options that do not suit a point. The key is an option's name, or `at`.</summary>
    internal virtual Objection? Check(Run run, RecordingRequest request) => null;

    internal abstract Recorder Start(Run run, RecordingRequest request);

    public override string ToString() => Name;
}

/// <summary>
/// One number of a run, read from its rows of a recording. Among the rows with these labels, each step has one value in the column.
/// The number is the mean of those that are not null, over the steps after `discard`; if no step comes after it, or there are no steps, the last value.
/// </summary>
/// <param name="Column">As `points` has it.</param>
/// <param name="Source">The name of the recording's column.</param>
/// <param name="Labels">Keys of the recording, each with the position of a label.</param>
internal sealed record RunNumber(Column Column, string Source, params IReadOnlyList<(string Key, int Label)> Labels);

/// <summary>A recording as one sweep asks for it.</summary>
internal sealed record RecordingRequest(Recording Recording)
{
    public ParameterSet Options { get; init; } = ParameterSet.Defaults(Recording.Options);

    /// <summary>The chosen steps, ascending and distinct. Empty means the last step of the run.</summary>
    public IReadOnlyList<int> At { get; init; } = [];

    /// <summary>`keep = mean`: store each point's mean and standard error instead of every run's rows.</summary>
    public bool MeanOnly { get; init; }
}

/// <summary>Makes one run's rows of a recording. It draws no random numbers and changes nothing in the run.</summary>
internal abstract class Recorder
{
    /// <summary>Keys then values, row after row, in the order in which they are exported. Checkpoints include it.</summary>
    public List<double> Cells { get; } = [];

    /// <summary>Called at the start (step 0) and after every step.</summary>
    public virtual void Observe(int step, ReadOnlySpan<double> densities, RunState state)
    {
    }

    /// <summary>As <see cref="Observe"/> for each of these steps, through which the state stays the same.</summary>
    public virtual void ObserveStill(int first, int last, ReadOnlySpan<double> densities, RunState state)
    {
        for (var step = NextDue(first); step <= last; step = NextDue((int)step + 1)) Observe((int)step, densities, state);
    }

    /// <summary>Called once, after the last step has been observed.</summary>
    public virtual void Finish(RunState state)
    {
    }

    /// <summary>Saves or restores whatever the recorder keeps besides <see cref="Cells"/>.</summary>
    public virtual void Transfer(StateArchive archive)
    {
    }

    /// <summary>The first step from this one on that <see cref="Observe"/> does not ignore.</summary>
    protected virtual long NextDue(int step) => step;

    protected void AddRow(params ReadOnlySpan<double> cells) => Cells.AddRange(cells);
}

internal enum ChartKind
{
    Lines,
    Dots,

    /// <summary>A picture of the lattice at each step.</summary>
    Lattice,

    /// <summary>The values as colour over X and the step.</summary>
    SpaceTime,

    /// <summary>Lines, and each species' own on logarithmic axes with its fit.</summary>
    Decay,

    /// <summary>Each species' counts, in bins of size that widen.</summary>
    Sizes,

    /// <summary>Densities against place, and the fronts against time.</summary>
    Profile,

    /// <summary>Each species' structure factor, with its length.</summary>
    Structure,

    /// <summary>Lines, and each trait's distribution as colour over the step and its value.</summary>
    Traits,
}

/// <summary>How a recording is drawn: columns <paramref name="Y"/> against <paramref name="X"/>, a curve for each value of the other keys.</summary>
internal sealed record Chart(ChartKind Kind, string X, IReadOnlyList<string> Y, bool LogX = false, bool LogY = false)
{
    /// <summary>A key that gives each of its labels a figure for each column, and whether a label applies to a column.</summary>
    public (string Key, Func<string, string, bool> Has)? Panels { get; init; }
}
