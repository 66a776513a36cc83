using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>What a definition means: the parameters that it has, and its rule at each point of them.</summary>
internal sealed class DefinedRule
{
    public const string StartKey = "start", CycleKey = "cycle", CapacityKey = "capacity";

    /// <summary>Of every model that is written as reactions, at either level.</summary>
    public const int EngineVersion = 1;

    public static readonly IntegerParameter Period = new("period", 100, "Length of both seasons together") { Min = 1, Unit = "steps" };

    public static readonly RealParameter LowFraction =
        new("low_fraction", 0.5, "Share of each period that is lean") { Max = 1, Unit = "fraction" };

    public static readonly ChoiceParameter Switching =
        new("switching", ["periodic", "random"], "Whether seasons have fixed lengths, or end by chance after any step");

    public static readonly RealParameter PoorFraction = new("poor_fraction", 0.5, "Share of the sites that are poor") { Max = 1, Unit = "fraction" };
    public static readonly ChoiceParameter Layout = new("layout", ["random", "stripes"], "Whether poor sites are scattered, or side by side along x");

    /// <summary>Starting chances that add up to within this of one fill the lattice.</summary>
    private const double RoundingAllowance = 1e-12;

    private static readonly Parameter[] OfSeasons = [Period, LowFraction, Switching], OfPatches = [PoorFraction, Layout];

    private readonly DefinedReaction[] rates;

    /// <summary>The distinct rates, and then the capacity, through which seasons can act too.</summary>
    private readonly Expression[] drivers;

    private readonly ConditionalWeakTable<Geometry, Lazy<CompiledRule>> compiled = [];
    private readonly bool readsTime;

    /// <summary>A point is asked about several times in a row. Threads may overwrite each other's entries, which costs only time.</summary>
    private readonly Tuple<ParameterSet, Survey>?[] recentSurveys = new Tuple<ParameterSet, Survey>?[256];

    public DefinedRule(ModelDefinition definition)
    {
        (Definition, Space) = (definition, new DefinedSpace(definition));
        HasSeasons = definition.Expressions.Any(expression => expression.Calls(Expression.Call.Seasonal));
        HasPatches = definition.Expressions.Any(expression => expression.Calls(Expression.Call.Patchy));
        HasSums = definition.Expressions.SelectMany(expression => expression.Parts).Any(part => part is Expression.Operation { IsSum: true });
        (RatesSee, readsTime) = (definition.Rates.Any(rate => rate.Sees), definition.ReadsTime);
        StartSees = definition.Start.Any(chance => chance?.Sees == true);
        IsCompiled = IsOpen || RatesSee || StartSees || definition.Fields.Count > 0 || definition.Measures.Count > 0;
        rates = [.. definition.Reactions.DistinctBy(reaction => reaction.Rate.ToString())];
        drivers = [.. rates.Select(reaction => reaction.Rate).Append(definition.Capacity).OfType<Expression>()];
        var positions = rates.Index().ToDictionary(entry => entry.Item.Rate.ToString(), entry => entry.Index);
        Reactions = [.. definition.Reactions.Select(reaction => new Reaction(
            Array.ConvertAll(reaction.Before, DefinedReaction.StateOf), Array.ConvertAll(reaction.After, DefinedReaction.StateOf), positions[reaction.Rate.ToString()]))];

        Parameter[] ofFunctions = [.. HasSeasons ? OfSeasons : [], .. HasPatches ? OfPatches : []];
        var own = definition.Expressions.SelectMany(expression => expression.Names)
            .Except(Space.Parameters.Concat(ofFunctions).Select(parameter => parameter.Name))
            .Order(StringComparer.Ordinal)
            .Select(name => RealParameter.WithoutDefault(name, "A parameter of the model's reactions or start"));
        Parameters = [.. Space.Parameters, .. own, .. ofFunctions];
    }

    public static IReadOnlyList<Parameter> BuiltInParameters { get; } =
        [LatticeShape.SizeParameter, DefinedSpace.Dimensions, DefinedSpace.WellMixed, .. OfSeasons, .. OfPatches];

    public ModelDefinition Definition { get; }
    public DefinedSpace Space { get; }
    public bool HasSeasons { get; }
    public bool HasPatches { get; }
    public bool HasSums { get; }
    public bool RatesSee { get; }
    public bool StartSees { get; }

    /// <summary>Whether anything is read from the lattice, so that it needs a <see cref="CompiledRule"/>.</summary>
    public bool IsCompiled { get; }

    /// <summary>Whether it has an <see cref="OpenRule"/> in place of tables.</summary>
    public bool IsOpen => Definition.UsesEvents || Definition.Capacity is not null;

    /// <summary>With a capacity, their terms are individuals without their primes.</summary>
    public IReadOnlyList<Reaction> Reactions { get; }

    public IReadOnlyList<Mechanism> Mechanisms => field ??= [.. Definition.Reactions.Select(reaction => new Mechanism(reaction, Definition.Capacity is not null))];

    /// <summary>Each distinct rate once, with the first reaction that has it.</summary>
    public IReadOnlyList<DefinedReaction> Rates => rates;

    public PairTable Pairs => field ??= new PairTable(Definition.Species.Count, Reactions, hasWalls: Space.HasWalls || RatesSee);

    public IReadOnlyList<Parameter> Parameters { get; }

    public IReadOnlyList<Symbol> Symbols => Parameters.Any(parameter => parameter.Name == "l") ? [] : [Symbol.Size];

    /// <summary>Whether its rate equations are those of <see cref="MassAction"/>.</summary>
    public bool HasMassAction => !RatesSee && !StartSees && !Definition.Files.Any() && Definition.Capacity is null;

    /// <summary>Why it has no rate equations; null if it has.</summary>
    public string? LackOfMeanField => Definition.Traits.Count > 0 ? "traits make every individual differ, which no small set of rate equations can follow."
        : Definition.Capacity is not null ? "with a capacity, the rates depend on how individuals are shared among sites, which no small set of rate equations can follow."
        : Definition.Files.Any() ? "a file makes every site differ, which no small set of rate equations can follow."
        : Definition.Fields.Count > 0 || Definition.Expressions.Any(expression => expression.Reads(Sense.Coordinate))
            ? "fields and coordinates make every site differ, which no small set of rate equations can follow."
        : StartSees || (HasPatches && RatesSee) || Definition.Measures.Any(measure => measure.Formula.Calls(Expression.Call.Patchy))
            ? "the rate equations follow patches only where no rate sees and no measure reads them, and have one start for all sites."
        : null;

    /// <summary>Whether some point can have a period.</summary>
    public bool IsDriven => HasSeasons || Definition.Cycle is not null;

    public static string ValuesIn(IEnumerable<Expression> expressions, ParameterSet point)
    {
        var values = expressions.SelectMany(expression => expression.Names).Distinct()
            .Select(name => $"{name} = {Parameter.FormatNumber(point.Number(name))}").ToList();
        return values.Count == 0 ? "" : $" at {string.Join(", ", values)}";
    }

    public static string Words(double value, int digits = 17) => double.IsNaN(value) ? "not a number" : double.IsInfinity(value) ? "infinite"
        : Parameter.FormatNumber(double.Parse(value.ToString($"G{digits}", null), null));

    public static double ChanceOfEmpty(double[] start) => 1 - start.Sum() is > RoundingAllowance and var rest ? rest : 0;

    /// <summary>Zero unless the rule has a cycle or periodic seasons.</summary>
    public double PeriodOf(ParameterSet point) => CycleAt(point) is > 0 and var cycle ? cycle : HasSeasons && point[Switching] == 0 && !readsTime ? point[Period] : 0;

    /// <summary>As <see cref="Model.SeasonCycle"/>.</summary>
    public double SeasonCycleAt(ParameterSet point) =>
        CycleAt(point) is > 0 and var cycle ? cycle : readsTime ? double.PositiveInfinity : HasSeasons ? NumbersAt(point).SeasonCycle : 0;

    /// <summary>As <see cref="Model.CanLose"/>.</summary>
    public bool CanLose(ParameterSet point, int species, int survivors)
    {
        var (state, possible) = ((byte)(species + 1), survivors << 1 | 1);
        return Reactions.Any(reaction => reaction.Before.Count(state) > reaction.After.Count(state)
            && Array.TrueForAll(reaction.Before, held => (possible >> held & 1) == 1) && RateOf(rates[reaction.Rate].Rate, point) != default);
    }

    /// <summary>The states that reactions can make from some, and those, with a bit for each.</summary>
    public int StatesFrom(int present)
    {
        present |= Definition.Capacity is null ? 0 : 1;
        var more = Reactions.Where(reaction => Array.TrueForAll(reaction.Before, state => (present >> state & 1) == 1))
            .SelectMany(reaction => reaction.After).Aggregate(present, (states, state) => states | 1 << state);
        return more == present ? present : StatesFrom(more);
    }

    /// <param name="keepsResidue">As in <see cref="Expression.At"/>.</param>
    public ReactionRule At(ParameterSet point, bool keepsResidue = false) => Space.IsPlain && !IsCompiled
        ? NumbersAt(point, keepsResidue)
        : NumbersAt(point, keepsResidue) with { OtherGeometry = Space.GeometryAt(point), Compiled = IsCompiled ? CompiledAt(point) : null };

    /// <exception cref="TooManyCasesException">For a point that <see cref="Check"/> refuses.</exception>
    public CompiledRule CompiledAt(ParameterSet point) => compiled.GetValue(Space.GeometryAt(point), geometry => new(() => new CompiledRule(this, geometry))).Value;

    /// <summary>For a rule that <see cref="IsCompiled"/>.</summary>
    public Survey SurveyAt(ParameterSet point)
    {
        ref var slot = ref recentSurveys[(uint)point.GetHashCode() % recentSurveys.Length];
        if (slot is { } recent && recent.Item1.Equals(point)) return recent.Item2;
        var survey = Survey.Of(CompiledAt(point), At(point), point, (int)CycleAt(point));
        slot = Tuple.Create(point, survey);
        return survey;
    }

    /// <returns>Its key is the text of a reaction, a key of the block, or a parameter.</returns>
    public Objection? Check(ParameterSet point) => CheckRates(point) ?? CheckStart(StartAt(point), point) ?? Space.Check(point) ?? CheckCycle(point)
        ?? CheckLayout(point) ?? Definition.Traits.Select(trait => trait.Check(point)).FirstOrDefault(found => found is not null)
        ?? (IsCompiled ? CheckCompiled(point) : null);

    /// <summary>A reaction that needs two individuals on a site that never has room for them was meant for neighbours.</summary>
    public Objection? CheckCrowding(IEnumerable<ParameterSet> points)
    {
        if (Definition.Capacity is not { Sees: false } || Mechanisms.FirstOrDefault(one => one.Crowding > 1) is not { } crowded) return null;
        var text = Definition.Describe(crowded.Reaction);
        return points.Any(point => SurveyAt(point).Capacity > 1) ? null : new Objection(text,
            $"\"{Spelling.Show(text, 160)}\" has {crowded.Crowding} individuals on one site, and the capacity is never above 1, so it could never happen. "
            + "Put a prime on those that are on a neighbour, as in a + b', or raise the capacity.");
    }

    /// <param name="start">Each species' chance on some site.</param>
    public Objection? CheckStart(double[] start, ParameterSet point)
    {
        var (wrong, where) = (Array.FindIndex(start, chance => !(chance >= 0 && double.IsFinite(chance))), StartSees ? " on some site" : "");
        if (wrong >= 0)
        {
            return new Objection(StartKey, $"the starting {(Definition.Capacity is null ? "chance" : "number")} of {Definition.Species[wrong]} is {Words(start[wrong])}{where}"
                + $"{ValuesIn([Definition.Start[wrong]!], point)}. Use {(Definition.Capacity is null ? "a chance from 0 to 1" : "a finite number of 0 or more")}.");
        }
        if (Definition.Capacity is not null || start.Sum() <= 1 + RoundingAllowance) return null;
        return new Objection(StartKey, $"the chances in start add up to {start.Sum():G12}{where}{ValuesIn(Definition.Start.OfType<Expression>(), point)}, "
            + "and a site holds one individual at most. Use chances that add up to 1 or less.");
    }

    private ReactionRule NumbersAt(ParameterSet point, bool keepsResidue = false) =>
        new(Array.ConvertAll(drivers, driver => RateOf(driver, point, keepsResidue)), StartAt(point, keepsResidue), DefinedSpace.ShapeOf(point))
        {
            IsWellMixed = point[DefinedSpace.WellMixed],
            Seasons = HasSeasons ? new Seasons(point[Period], point[LowFraction], IsRandom: point[Switching] == 1) : null,
            Patches = HasPatches ? new Patches(point[PoorFraction], AreStripes: point[Layout] == 1) : null,
            Founder = Definition.Founder,
        };

    private double CycleAt(ParameterSet point) => Math.Round(Definition.Cycle?.At(point) ?? 0);

    private Rate RateOf(Expression rate, ParameterSet point, bool keepsResidue = false)
    {
        // One that sees has no value here. It may happen anywhere, and may turn with the seasons.
        if (rate.Sees) return rate.Calls(Expression.Call.Seasonal) ? new Rate(1, 1, 2, 2) : new Rate(1, 1, 1, 1);
        var (leanPoor, leanRich) = In(Season.Lean);
        var (richPoor, richRich) = HasSeasons ? In(Season.Rich) : (leanPoor, leanRich);
        return new Rate(leanPoor, leanRich, richPoor, richRich);

        (double Poor, double Rich) In(Season season)
        {
            var rich = rate.At(point, season, Habitat.Rich, keepsResidue);
            return (HasPatches ? rate.At(point, season, Habitat.Poor, keepsResidue) : rich, rich);
        }
    }

    /// <summary>A chance that differs from site to site is left at zero.</summary>
    private double[] StartAt(ParameterSet point, bool keepsResidue = false) =>
        [.. Definition.Start.Select(chance => chance is null || chance.Sees ? 0 : chance.At(point, keepsResidue: keepsResidue))];

    private Objection? CheckRates(ParameterSet point)
    {
        foreach (var reaction in rates)
        {
            var rate = RateOf(reaction.Rate, point);
            foreach (var value in (ReadOnlySpan<double>)[rate.LeanPoor, rate.LeanRich, rate.RichPoor, rate.RichRich])
            {
                if (value >= 0 && double.IsFinite(value)) continue;
                var text = Definition.Describe(reaction);
                return new Objection(text, $"the rate of \"{text}\" is {Words(value)}{ValuesIn([reaction.Rate], point)}. "
                    + "A rate must be finite and not negative: change those values, or the rate.");
            }
        }
        return null;
    }

    private Objection? CheckCycle(ParameterSet point)
    {
        if (Definition.Cycle?.At(point) is not { } cycle) return null;
        var (steps, what) = (CycleAt(point), $"cycle is {Words(cycle)}{ValuesIn([Definition.Cycle], point)}");
        if (!(steps >= 1 && steps <= Period.Max && Math.Abs(cycle - steps) <= Calendar.RoundingAllowance))
            return new Objection(CycleKey, $"{what}. A rule can only repeat after a whole number of steps: use {Period.Allowed}.");
        return HasSeasons && point[Switching] == 0 && steps % point[Period] != 0
            ? new Objection(CycleKey, $"{what}, and the seasons repeat after {point[Period]} steps. Use a multiple of period.")
            : null;
    }

    private Objection? CheckLayout(ParameterSet point) => HasPatches && Definition.Space.Network is not null && point[Layout] == 1
        ? new Objection(Layout.Name, "stripes lie along x, which a network does not have. Use layout = random.")
        : null;

    private Objection? CheckCompiled(ParameterSet point)
    {
        try
        {
            return (Space.IsPlain ? DefinedSpace.ShapeOf(point).Check() : null) ?? SurveyAt(point).Objection;
        }
        catch (TooManyCasesException limit)
        {
            return new Objection("reactions", limit.Message);
        }
    }
}
