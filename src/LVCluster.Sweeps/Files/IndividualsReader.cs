using LVCluster.Models.Reactions;

namespace LVCluster.Sweeps;

/// <summary>Reads the `capacity`, the `traits` and the `engine` of a `model { }` block.</summary>
internal sealed class IndividualsReader(Block block, IReadOnlyList<string> species, ReactionList reactions, ExpressionReader expressions, Problems problems)
{
    public const string EngineKey = "engine";

    private const string Events = "events", Lanes = "lanes";

    private static readonly string[] TraitKeys = ["of", "start", "within", "mutation"];

    private readonly List<(string Name, HoconField Field)> named = [];
    private readonly List<Func<DefinedTrait>> traits = [];
    private Func<Expression>? capacity;

    public IEnumerable<(string Key, Place Place)> Places => named.Select(trait => ($"{DefinedTrait.Key}.{trait.Name}", trait.Field.Place));

    public void NameTraits()
    {
        foreach (var field in ExpressionReader.EntriesOf(block, DefinedTrait.Key, DefinedTrait.Example, RuleLimits.Traits))
            problems.Try(() => named.Add((expressions.Vocabulary.AddTrait(field.Key, expressions.At(field.Place)), field)));
    }

    public void Read()
    {
        foreach (var (name, field) in named) problems.Try(() => traits.Add(ReadTrait(name, field)));
        if (block.Optional(DefinedRule.CapacityKey) is not { } given) return;
        problems.Try(() => capacity = expressions.TextOf(given.Value, DefinedRule.CapacityKey).Text.Trim().ToLowerInvariant() is "inf" or "infinity" or "infinite" or "∞"
            ? () => new Expression.Number(double.PositiveInfinity)
            : expressions.Read(given.Value, DefinedRule.CapacityKey, Role.Capacity));
    }

    /// <summary>Once all names are known.</summary>
    public ModelDefinition AddTo(ModelDefinition definition)
    {
        definition = definition with { Capacity = capacity?.Invoke(), Traits = traits.ConvertAll(read => read()) };
        if (block.Optional(EngineKey) is not { } engine) return definition with { UsesEvents = definition.NeedsEvents };
        if (definition.IsMeanField) throw engine.Place.Refuse("level = mean-field solves equations, and has no engine to choose. Remove one of the two.");
        if (Scalars.Word(engine.Value, EngineKey, [Lanes, Events]) == Events) return definition with { UsesEvents = true };
        return !definition.NeedsEvents ? definition : throw engine.Place.Refuse(
            $"lanes hold counts of up to {CrowdRates.MostCapacity}, so they cannot run {(definition.Traits.Count > 0 ? "traits" : "capacity = inf")}. Use engine = events.");
    }

    /// <summary>Why a reaction's rate cannot read the traits that it names; null if it can.</summary>
    public static string? ObjectionToTraitsOf(DefinedReaction reaction, ModelDefinition definition)
    {
        if (!reaction.Rate.Reads(Sense.Trait)) return null;
        var mechanism = new Mechanism(reaction, definition.Capacity is not null);
        foreach (var reading in reaction.Rate.Parts.OfType<Expression.Reading>().Where(reading => reading.Sense == Sense.Trait))
        {
            var state = definition.StateOf(reading.Subject);
            if (!definition.TraitsOf(state).Contains(definition.IndexOfTrait(reading.Trait)))
                return $"{reading.Subject} does not carry {reading.Trait}. Add it to {DefinedTrait.Key}.{reading.Trait}.of.";
            if (mechanism.FirstOf(state, reading.IsPrimed) >= 0) continue;
            return mechanism.FirstOf(state, isPrimed: false) >= 0
                ? $"{reading} needs a reactant {reading.Subject} on the neighbour, and there is none. Write {reading.Subject}.{reading.Trait}."
                : $"{reading} is the trait of a reactant, and {reading.Subject} is none. Read a reactant's trait, or add {reading.Subject} to both sides.";
        }
        return null;
    }

    private Func<DefinedTrait> ReadTrait(string name, HoconField field)
    {
        var key = $"{DefinedTrait.Key}.{name}";
        var trait = Block.Of(field.Value, key, DefinedTrait.Example);
        if (trait.Others(TraitKeys).FirstOrDefault() is { } unknown)
            throw unknown.Place.Refuse($"{key} has no key {Spelling.Quote(unknown.Key)}. {Spelling.Suggest(unknown.Key, TraitKeys)}");
        HoconField Required(string part, string example) => trait.Optional(part) ?? throw field.Place.Refuse($"{key} has no {part}. Add a line like {part} = {example}.");

        List<int> carriers = trait.Optional("of") is { } of
            ? [.. ExpressionReader.ItemsOf(of.Value).Select(item => SpeciesOf(Scalars.Text(item, $"each entry of {key}.of", "Name a species."), item.Place, $"{key}.of"))]
            : [.. Enumerable.Range(0, species.Count)];
        if (carriers.Count == 0) throw field.Place.Refuse($"no species carries {name}. Name them in of, or remove the trait.");
        var within = Required("within", "[0, 1]");
        if (within.Value is not HoconList { Items: [var lowest, var highest] }) throw within.Place.Refuse($"{key}.within takes two numbers. Write it like within = [0, 1].");
        var (low, high) = (expressions.Read(lowest, $"{key}.within", Role.Constant), expressions.Read(highest, $"{key}.within", Role.Constant));
        var starts = BySpecies(Required("start", "0.5"), $"{key}.start", carriers);
        var widths = BySpecies(Required("mutation", "0.1, or 0 for exact copies"), $"{key}.mutation", carriers);
        return () => new DefinedTrait(name, Array.ConvertAll(starts, read => read?.Invoke()), Array.ConvertAll(widths, read => read?.Invoke()), low(), high());
    }

    private Func<Expression>?[] BySpecies(HoconField field, string key, List<int> carriers)
    {
        var values = new Func<Expression>?[species.Count];
        if (field.Value is not HoconObject given)
        {
            var forAll = expressions.Read(field.Value, key, Role.Constant);
            foreach (var carrier in carriers) values[carrier] = forAll;
            return values;
        }
        foreach (var entry in new Block(given).Others([]))
        {
            var index = SpeciesOf(entry.Key, entry.Place, key);
            if (!carriers.Contains(index)) throw entry.Place.Refuse($"{key} names {species[index]}, which does not carry the trait. Add it to of, or remove this entry.");
            values[index] = expressions.Read(entry.Value, $"{key}.{species[index]}", Role.Constant);
        }
        var lacking = carriers.FirstOrDefault(carrier => values[carrier] is null, -1);
        return lacking < 0 ? values : throw field.Place.Refuse($"{key} has no value for {species[lacking]}. Give one for each species that carries the trait.");
    }

    private int SpeciesOf(string word, Place place, string key) =>
        reactions.StateOf(word, expressions.At(place), key) is > 0 and var state ? state - 1 : throw place.Refuse($"an empty site has no traits. Take it out of {key}.");
}
