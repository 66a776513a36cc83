using static LVCluster.Models.Reactions.Expression;

namespace LVCluster.Models.Reactions;

/// <summary>What a site holds, and what it counts around it.</summary>
/// <param name="View">Null to leave the counts around it open.</param>
internal readonly record struct Sight(int State, View? View);

/// <summary>Turns expressions into <see cref="Formulas"/>, with the occupants and counts that are given put in as numbers. The others become inputs.</summary>
internal sealed class Compiler(ModelDefinition definition, IReadOnlyList<Parameter> parameters, Geometry geometry)
{
    private readonly Dictionary<(string Name, Varies Place), int> fields = [];

    public Formulas Formulas { get; } = new();

    /// <summary>The operand of each mean that has been met, by the number of its input.</summary>
    public List<Expression> Means { get; } = [];

    /// <param name="own">Of the picked site; none for a start or a measure.</param>
    public int Compile(Expression expression, Sight? own = null, Sight? partner = null) => Compile(expression, new Scope(Varies.Site, own, partner));

    /// <summary>A rate, which may read its reactants' traits.</summary>
    public int CompileOpen(Expression rate, Mechanism mechanism) => Compile(rate, new Scope(Varies.Site, null, null) { Mechanism = mechanism });

    public int FieldAt(string name, Varies place = Varies.Site)
    {
        if (fields.TryGetValue((name, place), out var known)) return known;
        var (index, field) = definition.Fields.Index().First(entry => entry.Item.Name == name);
        return fields[(name, place)] = field.Formula is null
            ? Formulas.Input(NodeKind.File, place, index)
            : Compile(field.Formula, new Scope(place, null, null) { Draws = new Draws(name) });
    }

    public int IsPoor(Varies place = Varies.Site) => Formulas.Input(NodeKind.IsPoor, place | Varies.Replica);

    private int Compile(Expression expression, Scope scope)
    {
        return expression switch
        {
            Number number => Formulas.Constant(Amount.Of(number.Value)),
            Named named => Formulas.Input(NodeKind.Parameter, Varies.Parameters, parameters.Index().First(entry => entry.Item.Name == named.Name).Index),
            Reading reading => Read(reading, scope),
            Primed => Compile(expression.Operands[0], new Scope(Varies.Partner, scope.Partner, null)),
            Negation => Formulas.Apply(Function.Negate, Operand(0)),
            Operation operation => Formulas.Apply(operation.Function, Operand(0), Operand(1)),
            Test test => Formulas.Apply(test.Function, Operand(0), test.Operands.Count > 1 ? Operand(1) : Formulas.Zero),
            Call { Function: Call.If } => Formulas.If(Operand(0), () => Operand(1), () => Operand(2)),
            Call { Function: Call.Seasonal } => Formulas.If(Formulas.Input(NodeKind.IsLean, Varies.Season), () => Operand(0), () => Operand(1)),
            Call { Function: Call.Patchy } => Formulas.If(IsPoor(scope.Place), () => Operand(0), () => Operand(1)),
            Call { Function: Call.Mean } => MeanOf(expression.Operands[0]),
            Call { Function: Call.Uniform } => Drawn(NodeKind.Uniform, Operand(0), from => Formulas.Apply(Function.BySign["-"], Operand(1), from)),
            Call { Function: Call.Gaussian } => Drawn(NodeKind.Gaussian, Operand(0), _ => Operand(1)),
            Call { Operands.Count: 1 } call => Formulas.Apply(Function.OfOne[call.Function], Operand(0)),
            _ => Enumerable.Range(0, expression.Operands.Count).Select(Operand).Aggregate((a, b) => Formulas.Apply(Function.OfMany[((Call)expression).Function], a, b)),
        };

        int Operand(int index) => Compile(expression.Operands[index], scope);

        int Drawn(NodeKind kind, int offset, Func<int, int> width)
        {
            var draw = Formulas.Input(kind, scope.Place | Varies.Replica, scope.Draws!.Next());
            return Formulas.Apply(Function.BySign["+"], offset, Formulas.Apply(Function.BySign["*"], width(offset), draw));
        }
    }

    private int Read(Reading reading, Scope scope) => reading.Sense switch
    {
        Sense.Near when scope.Own?.View is { } view => Whole(view.Counts[definition.StateOf(reading.Subject)]),
        Sense.Count when scope.Own is { } own => Whole(own.State == definition.StateOf(reading.Subject) ? 1 : 0),
        Sense.Near => Formulas.Input(NodeKind.Near, scope.Place | Varies.Occupants, definition.StateOf(reading.Subject)),
        Sense.Count => Formulas.Input(NodeKind.Count, scope.Place | Varies.Occupants, definition.StateOf(reading.Subject)),
        Sense.Trait => Formulas.Input(NodeKind.Trait, Varies.Site | Varies.Occupants,
            RuleLimits.Traits * scope.Mechanism!.FirstOf(definition.StateOf(reading.Subject), reading.IsPrimed) + definition.IndexOfTrait(reading.Trait)),
        Sense.Density => Formulas.Input(NodeKind.Density, Varies.Densities, definition.StateOf(reading.Subject)),
        Sense.Time => Formulas.Input(NodeKind.Time, Varies.Time),
        Sense.Coordinate => Formulas.Input(NodeKind.Coordinate, scope.Place, Reading.Axes.IndexOf(reading.Subject[0])),
        Sense.Degree when scope.Own?.View is { } view => Whole(view.Degree),
        Sense.Degree => geometry.Degrees is [var only] ? Whole(only) : Formulas.Input(NodeKind.Degree, scope.Place),
        _ => FieldAt(reading.Subject, scope.Place),
    };

    private int Whole(int count) => Formulas.Constant(Amount.Exact(count));

    private int MeanOf(Expression operand)
    {
        var index = Means.FindIndex(known => known.ToString() == operand.ToString());
        if (index < 0) Means.Add(operand);
        return Formulas.Input(NodeKind.Mean, Varies.Means, index < 0 ? Means.Count - 1 : index);
    }

    /// <param name="Place">The site on which it is read.</param>
    private readonly record struct Scope(Varies Place, Sight? Own, Sight? Partner)
    {
        public Draws? Draws { get; init; }

        public Mechanism? Mechanism { get; init; }
    }

    /// <summary>Names a field's random draws by the field and their order, so that another field changes none.</summary>
    private sealed class Draws(string field)
    {
        private ulong made;

        public int Next() => (int)StableHash.Combine(StableHash.Of(field), made++);
    }
}
