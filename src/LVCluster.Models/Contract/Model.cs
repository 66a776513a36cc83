namespace LVCluster.Models;

/// <summary>
/// A rule that can be swept. A subclass with a parameterless constructor is found by itself, here or in a plug-in.
/// One instance serves every thread, so it holds no state of a run.
/// </summary>
public abstract class Model
{
    /// <summary>The length of a run. Every point carries it, because it can be an axis like any parameter.</summary>
    public static readonly IntegerParameter Steps = new("steps", 1000, "Length of the run") { Min = 1, Unit = "steps" };

    /// <summary>As a sweep file writes it, in lower-kebab-case.</summary>
    public abstract string Name { get; }

    /// <summary>One line for <c>lvcluster models</c>.</summary>
    public abstract string Summary { get; }

    public abstract IReadOnlyList<string> Species { get; }

    public abstract IReadOnlyList<Parameter> Parameters { get; }

    /// <summary>Raise it whenever the same run would give other numbers.</summary>
    public virtual int EngineVersion => 1;

    /// <summary>A deterministic model runs one replica, whatever the seed.</summary>
    public virtual bool IsDeterministic => false;

    /// <summary>The model's own columns of `runs`, filled by <see cref="RunState.Measure"/>.</summary>
    public virtual IReadOnlyList<Column> Measures => [];

    /// <summary>What a sweep may ask for with `record`.</summary>
    public virtual IReadOnlyList<Recording> Recordings => StandardRecordings.OfDensities;

    /// <summary>The point at which every parameter has its default.</summary>
    public ParameterSet DefaultPoint => ParameterSet.Defaults(Coordinates);

    /// <summary>For the starting file: a start from which nothing crashes, and so many steps that their second half has no transient.</summary>
    internal virtual ParameterSet StartingPoint => DefaultPoint;

    /// <summary>The names of a written rule's `measures`: numbers for the whole lattice after each step, from <see cref="RunState.ReadStepMeasures"/>.</summary>
    internal virtual IReadOnlyList<string> StepMeasures => [];

    /// <summary>What a point has values for: the parameters, then `steps`.</summary>
    internal IReadOnlyList<Parameter> Coordinates => field ??= [.. Parameters, Steps];

    /// <summary>The canonical text of a model that is written in the sweep file; null for one that is code.</summary>
    internal virtual string? Definition => null;

    internal ModelIdentity Identity => new(Name, EngineVersion, Definition ?? "");

    /// <summary>A hash of the name and definition, which is equal where <see cref="ModelIdentity.IsSameRule"/>.</summary>
    internal ulong RuleHash => field != 0 ? field
        : field = Definition is null ? StableHash.Of(Name) : StableHash.Combine(StableHash.Of(Name.ToUpperInvariant()), StableHash.Of(Definition));

    /// <summary>The letters of the model's paper that are not its parameters' names.</summary>
    internal virtual IReadOnlyList<Symbol> Symbols => [];

    /// <summary>The plain engine, at step 0. It is the definition of the model: any faster engine must equal it bit for bit.</summary>
    public abstract Simulation Start(Run run);

    /// <summary>Objects to values that are allowed one by one but not together. Called for every point, so keep it quick.</summary>
    public virtual Objection? Check(ParameterSet point) => null;

    /// <summary>Roughly what one engine needs to run these points side by side, for one replica. Called for every point.</summary>
    public virtual Footprint Estimate(IReadOnlyList<ParameterSet> points) => new(points.Sum(point => 1e-5 * point[Steps]), 1 << 20);

    /// <summary>
    /// The mean steps after which a season comes again; 0 if the seasons never change, and infinite if they never repeat. The analysis needs it to tell a trough from a fall.
    /// By default it is the parameter `period` or `swap_period`, unless that is a rate or a probability.
    /// </summary>
    public virtual double SeasonCycle(ParameterSet point) => NamedSeasons.CycleOf(point);

    /// <summary>Whether its rates change with time and never repeat, so that a run says nothing of longer ones.</summary>
    internal bool DriftsAt(ParameterSet point) => double.IsPositiveInfinity(SeasonCycle(point));

    /// <summary>Whether anything can still lower a species once only these are left, with a bit for each.</summary>
    internal virtual bool CanLose(ParameterSet point, int species, int survivors) => true;

    /// <summary>Above 0 where a released version gave this point wrong numbers. Only such runs get new ids.</summary>
    internal virtual int CorrectionAt(ParameterSet point) => 0;

    /// <summary>Points with equal groups may share an engine, if they share their noise.</summary>
    internal virtual LaneGroup LaneGroupOf(ParameterSet point) => LaneGroup.Alone;

    /// <summary>
    /// The engine that sweeps use, for runs of one lane group and one random stream. Its saved state must not depend
    /// on <paramref name="width"/>, since a checkpoint may resume on another machine.
    /// </summary>
    internal virtual Engine StartEngine(IReadOnlyList<RunObserver> runs, VectorWidth width) =>
        new SimulationEngine(runs.Single(), Start(runs[0].Run));

    /// <summary>For an <see cref="ILatticeModel"/>. It has the last word where a written rule has another space than its shape.</summary>
    internal virtual Geometry GeometryOf(ParameterSet point) => LatticeGeometry.Of(((ILatticeModel)this).ShapeOf(point));

    /// <summary>By default, that of lanes which all end a step together.</summary>
    internal virtual LatticeReading ReadingOf(LatticeShape shape) => new(0.28e-9 * shape.Sites, SharesSites: false);

    /// <summary>
    /// For the mean-field boundary on phase maps: positive where mean-field theory lets the species survive, negative
    /// where not, and continuous in between. Null if the model has no such theory for it, and NaN where that has not converged.
    /// </summary>
    internal virtual double? MeanFieldGrowth(ParameterSet point, string species) => null;

    public override string ToString() => Name;
}

/// <summary>Why a point cannot run: the key to blame, and a message that ends with the remedy.</summary>
public sealed record Objection(string Key, string Message);

/// <summary>Time on one core and peak memory.</summary>
public readonly record struct Footprint(double Seconds, long Bytes);
