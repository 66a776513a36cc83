namespace LVCluster.Models.Reactions;

/// <summary>What a definition means: the parameters that it has, and its rule at each point of them.</summary>
internal sealed class DefinedRule
{
    public const string StartKey = "start";

    /// <summary>Of every model that is written as reactions, at either level.</summary>
    public const int EngineVersion = 1;

    public static readonly IntegerParameter Dimensions = new("dimensions", 2, "Dimensions of the lattice") { Min = 1, Max = 4 };
    public static readonly FlagParameter WellMixed = new("well_mixed", false, "Whether partners are any other sites instead of neighbours");
    public static readonly IntegerParameter Period = new("period", 100, "Length of both seasons together") { Min = 1, Unit = "steps" };

    public static readonly RealParameter LowFraction =
        new("low_fraction", 0.5, "Share of each period that is lean") { Max = 1, Unit = "fraction" };

    public static readonly ChoiceParameter Switching =
        new("switching", ["periodic", "random"], "Whether seasons have fixed lengths, or end by chance after any step");

    public static readonly RealParameter PoorFraction = new("poor_fraction", 0.5, "Share of the sites that are poor") { Max = 1, Unit = "fraction" };
    public static readonly ChoiceParameter Layout = new("layout", ["random", "stripes"], "Whether poor sites are scattered, or side by side along x");

    private static readonly Parameter[] OfLattice = [LatticeShape.SizeParameter, Dimensions, WellMixed];
    private static readonly Parameter[] OfSeasons = [Period, LowFraction, Switching], OfPatches = [PoorFraction, Layout];

    /// <summary>Each distinct rate once, with the first reaction that has it.</summary>
    private readonly DefinedReaction[] rates;

    private readonly bool hasPatches, hasThreeSites;

    public DefinedRule(ModelDefinition definition)
    {
        Definition = definition;
        HasSeasons = definition.Expressions.Any(expression => expression.Calls(Expression.Call.Seasonal));
        hasPatches = definition.Expressions.Any(expression => expression.Calls(Expression.Call.Patchy));
        HasSums = definition.Expressions.SelectMany(expression => expression.Parts).Any(part => part is Expression.Operation { IsSum: true });
        hasThreeSites = definition.Reactions.Any(reaction => reaction.Before.Length == 3);
        rates = [.. definition.Reactions.DistinctBy(reaction => reaction.Rate.ToString())];
        var positions = rates.Index().ToDictionary(entry => entry.Item.Rate.ToString(), entry => entry.Index);
        Reactions = [.. definition.Reactions.Select(reaction => new Reaction(reaction.Before, reaction.After, positions[reaction.Rate.ToString()]))];

        Parameter[] ofFunctions = [.. HasSeasons ? OfSeasons : [], .. hasPatches ? OfPatches : []];
        var own = definition.Expressions.SelectMany(expression => expression.Names)
            .Except(OfLattice.Concat(ofFunctions).Select(parameter => parameter.Name))
            .Order(StringComparer.Ordinal)
            .Select(name => RealParameter.WithoutDefault(name, "A parameter of the model's reactions or start"));
        Parameters = [.. OfLattice, .. own, .. ofFunctions];
    }

    public static IReadOnlyList<Parameter> BuiltInParameters { get; } = [.. OfLattice, .. OfSeasons, .. OfPatches];

    public ModelDefinition Definition { get; }
    public bool HasSeasons { get; }
    public bool HasSums { get; }
    public IReadOnlyList<Reaction> Reactions { get; }
    public IReadOnlyList<Parameter> Parameters { get; }

    public IReadOnlyList<Symbol> Symbols => Parameters.Any(parameter => parameter.Name == "l") ? [] : [Symbol.Size];

    public static LatticeShape ShapeOf(ParameterSet point) => new(point[LatticeShape.SizeParameter], point[Dimensions]);

    /// <summary>Zero unless the seasons are periodic.</summary>
    public double PeriodOf(ParameterSet point) => HasSeasons && point[Switching] == 0 ? point[Period] : 0;

    /// <summary>As <see cref="Model.CanLose"/>.</summary>
    public bool CanLose(ParameterSet point, int species, int survivors)
    {
        var (state, possible) = ((byte)(species + 1), survivors << 1 | 1);
        return Reactions.Any(reaction => reaction.Before.Count(state) > reaction.After.Count(state)
            && Array.TrueForAll(reaction.Before, held => (possible >> held & 1) == 1) && RateOf(rates[reaction.Rate].Rate, point) != default);
    }

    /// <param name="keepsResidue">As in <see cref="Expression.At"/>.</param>
    public ReactionRule At(ParameterSet point, bool keepsResidue = false) =>
        new(Array.ConvertAll(rates, reaction => RateOf(reaction.Rate, point, keepsResidue)), StartAt(point, keepsResidue), ShapeOf(point))
        {
            IsWellMixed = point[WellMixed],
            Seasons = HasSeasons ? new Seasons(point[Period], point[LowFraction], IsRandom: point[Switching] == 1) : null,
            Patches = hasPatches ? new Patches(point[PoorFraction], AreStripes: point[Layout] == 1) : null,
            Founder = Definition.Founder,
        };

    /// <returns>Its key is the text of a reaction, `start`, or a parameter.</returns>
    public Objection? Check(ParameterSet point) => CheckRates(point) ?? CheckStart(point) ?? CheckRoom(point);

    private static string ValuesIn(IEnumerable<Expression> expressions, ParameterSet point)
    {
        var values = expressions.SelectMany(expression => expression.Names).Distinct()
            .Select(name => $"{name} = {Parameter.FormatNumber(point.Number(name))}").ToList();
        return values.Count == 0 ? "" : $" at {string.Join(", ", values)}";
    }

    private static string Words(double value) => double.IsNaN(value) ? "not a number" : double.IsInfinity(value) ? "infinite" : Parameter.FormatNumber(value);

    private Rate RateOf(Expression rate, ParameterSet point, bool keepsResidue = false)
    {
        var (leanPoor, leanRich) = In(Season.Lean);
        var (richPoor, richRich) = HasSeasons ? In(Season.Rich) : (leanPoor, leanRich);
        return new Rate(leanPoor, leanRich, richPoor, richRich);

        (double Poor, double Rich) In(Season season)
        {
            var rich = rate.At(point, season, Habitat.Rich, keepsResidue);
            return (hasPatches ? rate.At(point, season, Habitat.Poor, keepsResidue) : rich, rich);
        }
    }

    private double[] StartAt(ParameterSet point, bool keepsResidue = false) =>
        [.. Definition.Start.Select(chance => chance?.At(point, keepsResidue: keepsResidue) ?? 0)];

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

    private Objection? CheckStart(ParameterSet point)
    {
        const double RoundingAllowance = 1e-12;
        var start = StartAt(point);
        var wrong = Array.FindIndex(start, chance => !(chance >= 0 && double.IsFinite(chance)));
        if (wrong >= 0)
        {
            return new Objection(StartKey, $"the starting chance of {Definition.Species[wrong]} is {Words(start[wrong])}"
                + $"{ValuesIn([Definition.Start[wrong]!], point)}. Use a chance from 0 to 1.");
        }
        if (start.Sum() <= 1 + RoundingAllowance) return null;
        return new Objection(StartKey, $"the chances in start add up to {start.Sum():G12}{ValuesIn(Definition.Start.OfType<Expression>(), point)}, "
            + "and a site holds one individual at most. Use chances that add up to 1 or less.");
    }

    private Objection? CheckRoom(ParameterSet point)
    {
        var shape = ShapeOf(point);
        if (!hasThreeSites || Definition.IsMeanField || (point[WellMixed] ? shape.Sites : shape.Size) >= 3) return null;
        var text = Definition.Describe(Definition.Reactions.First(reaction => reaction.Before.Length == 3));
        return new Objection(text, $"\"{text}\" needs three different sites in a line, and size = {shape.Size}. Use a size of 3 or more.");
    }
}
