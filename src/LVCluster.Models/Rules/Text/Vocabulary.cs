using static LVCluster.Models.Reactions.Expression;

namespace LVCluster.Models.Reactions;

/// <summary>What the names in a block's expressions stand for. It writes out those from `define`, so that the canonical form has none.</summary>
/// <param name="isGiven">Whether the sweep gives a parameter of this name, which is then no built-in.</param>
internal sealed class Vocabulary(IReadOnlyList<string> species, ReactionList groups, ParameterNames parameters, Func<string, bool> isGiven)
{
    private readonly Dictionary<string, Definition> definitions = [];
    private readonly List<string> fields = [], traits = [];
    private readonly HashSet<Definition> open = [];

    /// <summary>The canonical form writes neither as a bare name.</summary>
    public static bool IsBuiltInUnlessGiven(string name) => name is "time" or "pi";

    public void Define(string key, WrittenText text)
    {
        var name = NewName(key, "an expression", text.Place);
        definitions[Spelling.Fold(name)] = new Definition(name, text);
    }

    public string AddField(string key, IPlace place)
    {
        fields.Add(NewName(key, "a field", place));
        return fields[^1];
    }

    public string AddTrait(string key, IPlace place)
    {
        var name = DefinedNames.Read(key, "a trait", place);
        if (Spelling.Match(name, traits) is not null) throw place.Refuse($"traits names {name} twice. Give each its own name.");
        traits.Add(name);
        return name;
    }

    /// <summary>Every expression must be read before any is <see cref="Finished"/>.</summary>
    public Expression Read(WrittenText text, Role role)
    {
        var expression = WrittenOut(text);
        role.Check(expression, text.Refuse);
        return expression;
    }

    /// <summary>With one spelling of each parameter, and each group replaced by its chosen member, or else by the sum over its members.</summary>
    public Expression Finished(Expression expression, Func<string, Exception> refuse, IReadOnlyDictionary<string, byte>? chosen = null)
    {
        var finished = expression.Replacing(part => part switch
        {
            Named named => new Named(parameters.NameOf(named.Name)),
            Reading { CountsOccupants: true } reading => groups.StatesOf(reading.Subject, chosen)
                .Select(state => (Expression)new Reading(reading.Sense, state == 0 ? ModelDefinition.Empty : species[state - 1]))
                .Aggregate((sum, next) => new Operation(sum, '+', next)),
            Reading { Sense: Sense.Trait } reading => groups.StatesOf(reading.Subject, chosen).ToList() is [> 0 and var state]
                ? new Reading(Sense.Trait, species[state - 1]) { Trait = reading.Trait, IsPrimed = reading.IsPrimed }
                : throw refuse($"{reading} names no one individual. Name a reactant."),
            _ => part,
        });
        return WithinLimits(finished, refuse);
    }

    public void RefuseUnused()
    {
        foreach (var unused in definitions.Values.Where(definition => definition.Meaning is null))
            unused.Text.Place.Try(() => throw unused.Text.Place.Refuse($"no expression names {unused.Name}. Use it, or remove it from define."));
    }

    /// <summary>The canonical text must read back.</summary>
    private static Expression WithinLimits(Expression expression, Func<string, Exception> refuse)
    {
        const int RoomForTerms = 300;
        Exception Refuse(string problem) => refuse($"with its groups and defined names written out, {problem}");

        var text = expression.ToString();
        ExpressionParser.Parse(text, name => name, Refuse);
        return text.Length + RoomForTerms <= RuleLimits.ReactionLength ? expression : throw Refuse("it is too long. Use shorter names, or simplify it.");
    }

    private string NewName(string key, string kind, IPlace place)
    {
        var name = DefinedNames.Read(key, kind, place);
        var taken = Spelling.Match(name, [.. groups.Names, .. fields, .. definitions.Values.Select(definition => definition.Name)]) is not null
            ? "the name of a species, group, field or defined expression"
            : isGiven(name) || Spelling.Match(name, DefinedRule.BuiltInParameters.Select(parameter => parameter.Name)) is not null ? "a parameter"
            : ExpressionParser.IsReserved(name) || IsBuiltInUnlessGiven(name) || name is "null" or "include" ? "a word with a meaning of its own here"
            : null;
        return taken is null ? name : throw place.Refuse($"{name} is already {taken}, so {kind} cannot have that name. Use another.");
    }

    private Expression WrittenOut(WrittenText text)
    {
        if (text.Text.Length > RuleLimits.ReactionLength) throw text.Refuse($"there are more letters than the limit of {RuleLimits.ReactionLength:N0}. Shorten it.");
        var expression = ExpressionParser.Parse(text.Text, written => written, text.Refuse).Replacing(part => part switch
        {
            Named named => MeaningOf(named, text),
            Reading { CountsOccupants: true } reading => new Reading(reading.Sense, groups.Counted(reading.Subject, text.Refuse)),
            Reading { Sense: Sense.Trait } reading => TraitOf(reading, text),
            _ => part,
        });
        return definitions.Count == 0 ? expression : WithinLimits(expression, text.Refuse);
    }

    private Reading TraitOf(Reading written, WrittenText text) => new(Sense.Trait, groups.Counted(written.Subject, text.Refuse))
    {
        IsPrimed = written.IsPrimed,
        Trait = Spelling.Match(written.Trait, traits) ?? throw text.Refuse($"there is no trait {Spelling.Quote(written.Trait)}. "
            + (traits.Count == 0 ? $"Add a block like {DefinedTrait.Example}." : Spelling.Suggest(written.Trait, traits))),
    };

    private Expression MeaningOf(Named named, WrittenText text)
    {
        var id = Spelling.Fold(named.Name);
        if (Spelling.Match(named.Name, fields) is { } field) return new Reading(Sense.Field, field);
        if (definitions.TryGetValue(id, out var definition))
        {
            if (!open.Add(definition)) throw text.Refuse($"{definition.Name} is defined in terms of itself. Write it out.");
            try
            {
                return definition.Meaning ??= WrittenOut(definition.Text);
            }
            finally
            {
                open.Remove(definition);
            }
        }
        if (IsBuiltInUnlessGiven(id) && !isGiven(id)) return id == "pi" ? new Number(Math.PI) : new Reading(Sense.Time);
        parameters.See(named.Name, text.Refuse, text.Place);
        return named;
    }

    private sealed class Definition(string name, WrittenText text)
    {
        public string Name => name;

        public WrittenText Text => text;

        public Expression? Meaning { get; set; }
    }
}

/// <summary>An expression as it was written.</summary>
/// <param name="Refuse">Adds where it is, and what it is part of, to a problem and its remedy.</param>
internal sealed record WrittenText(string Text, IPlace Place, Func<string, Exception> Refuse);
