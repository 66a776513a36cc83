using System.Globalization;
using System.Text;
using LVCluster.Models.Reactions;

namespace LVCluster.Sweeps;

/// <summary>Hands the texts of a `model { }` block to the parsers of rules, and remembers where each part of it was written.</summary>
internal sealed class ModelBlockReader
{
    private const string DefineKey = "define", MeasuresKey = "measures";

    private static readonly string[] Keys =
    [
        "name", "species", "groups", DefineKey, "reactions", DefinedRule.StartKey, "founder", DefinedSpace.Key, SurroundingsReader.FieldsKey, MeasuresKey,
        DefinedRule.CycleKey, DefinedRule.CapacityKey, DefinedTrait.Key, IndividualsReader.EngineKey, "level",
    ];

    private static readonly string[] Levels = ["lattice", "mean-field"];

    private readonly Block block;
    private readonly Problems problems;
    private readonly string name;
    private readonly DefinedRule rule;
    private readonly ParameterNames parameters;
    private readonly ReactionList reactions;
    private readonly ExpressionReader expressions;
    private readonly SurroundingsReader surroundings;
    private readonly IndividualsReader individuals;
    private readonly Dictionary<string, Place> places = [];

    /// <param name="isGiven">Whether the sweep gives a parameter of a name.</param>
    /// <param name="sent">As for a <see cref="ModelFileReader"/>.</param>
    public ModelBlockReader(HoconObject value, Problems problems, Func<string, bool> isGiven, IReadOnlyList<ModelFile>? sent = null)
    {
        (block, this.problems) = (new Block(value), problems);
        RefuseUnknownKeys();
        name = ReadName(Required("name", "name = my-model"));
        var species = ReadSpecies(Required("species", "species = [a, b]"));
        (parameters, reactions) = (new ParameterNames(species), new ReactionList(species, hasCapacity: block.Optional(DefinedRule.CapacityKey) is not null));
        expressions = new ExpressionReader(new Vocabulary(species, reactions, parameters, isGiven), problems);
        surroundings = new SurroundingsReader(block, expressions, new ModelFileReader(problems, sent), problems);
        individuals = new IndividualsReader(block, species, reactions, expressions, problems);
        rule = new DefinedRule(ReadDefinition(species));
        parameters.Check(rule.Parameters);
        CheckUse(rule.Definition);
        surroundings.CheckUse(rule.Definition);
        CheckMeasuresAndLevel(rule.Definition);
        CheckColumnsOfTraits(rule.Definition);
        if (Encoding.UTF8.GetByteCount(rule.Definition.Text) > RuleLimits.DefinitionBytes)
            problems.Add(PlaceOf("reactions")!.Value,
                $"with groups written out, the model is longer than the limit of {RuleLimits.DefinitionBytes:N0} bytes. Use shorter names or rates.");
        problems.ThrowIfAny();
    }

    /// <summary>A model again from its name, its canonical text and its files.</summary>
    public static Model Restore(ModelIdentity identity, bool isDeterministic, IReadOnlyList<ModelFile> files)
    {
        var document = HoconFile.Parse(SweepWriter.ModelBlock(identity), identity.Name, [], Spelling.Fold);
        var reader = new ModelBlockReader((HoconObject)document.Root.Fields[0].Value, new Problems(), Vocabulary.IsBuiltInUnlessGiven, files);
        return reader.ToModel(hasRandomSeasons: !isDeterministic);
    }

    public Model ToModel(bool hasRandomSeasons) =>
        rule.Definition.IsMeanField ? new ReactionMeanFieldModel(name, rule, hasRandomSeasons) : ReactionModel.Of(name, rule);

    /// <param name="key">Of the block, or a reaction's canonical text.</param>
    public Place? PlaceOf(string key) => places.TryGetValue(key, out var place) ? place : block[key]?.Place;

    public Exception NotGiven(Parameter parameter, string? hint) =>
        parameters.Refuse(parameter, $"{parameter} has no value. {RateAdvice.ForUnvalued(parameter.Name, hint)}");

    private static string ReadName(HoconField field)
    {
        var written = Scalars.Text(field.Value, "name", "Write it like name = my-model.");
        var name = string.Join(' ', written.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        if (name.Length is 0 or > RuleLimits.ModelNameLength)
            throw field.Place.Refuse($"the model's name has {name.Length:N0} letters. Use 1 to {RuleLimits.ModelNameLength}.");
        if (name.EnumerateRunes().Any(IsInvisible))
            throw field.Place.Refuse($"the model's name {Spelling.Quote(name)} has a character that cannot be shown. Remove it.");
        if (Spelling.Match(name, ModelCatalog.BuiltIn.Models.Select(model => model.Name)) is not { } builtIn) return name;
        throw field.Place.Refuse($"{builtIn} is the name of a built-in model. Use another, such as my-{builtIn}.");
    }

    private static bool IsInvisible(Rune rune) =>
        rune == Rune.ReplacementChar || Rune.GetUnicodeCategory(rune) is UnicodeCategory.Control or UnicodeCategory.Format;

    private List<string> ReadSpecies(HoconField field)
    {
        var items = ExpressionReader.ItemsOf(field.Value);
        if (items.Count is 0 or > RuleLimits.Species)
            throw field.Place.Refuse($"species has {items.Count:N0} names. Use 1 to {RuleLimits.Species}, which is the limit.");
        List<string> species = [];
        foreach (var item in items)
        {
            var name = DefinedNames.Read(Scalars.Text(item, "each entry of species", "Write it like species = [a, b]."), "a species", new ExpressionReader.Source(item.Place, problems));
            if (Spelling.Match(name, species) is { } same)
                throw item.Place.Refuse($"species names {same} twice; letter case, _ and - do not count. Give each its own name.");
            species.Add(name);
        }
        var collision = species.Select(name => DefinedNames.Collision(name, species, isSpecies: true)).FirstOrDefault(found => found is not null);
        return collision is null ? species : throw field.Place.Refuse($"{collision}, so a species cannot have it. Use another name.");
    }

    private HoconField Required(string key, string example) =>
        block.Optional(key) ?? throw block.Place.Refuse($"the model has no {key}. Add a line like {example}.");

    private void RefuseUnknownKeys()
    {
        string[] parameterNames = [.. DefinedRule.BuiltInParameters.Select(parameter => parameter.Name)];
        foreach (var field in block.Others(Keys))
        {
            var remedy = Spelling.Match(field.Key, SweepFile.Keys) is { } key ? $"Put {key} at the top level, outside model."
                : Spelling.Match(field.Key, parameterNames) is { } parameter ? $"Put {parameter} in parameters {{ }}."
                : Spelling.Suggest(field.Key, Keys);
            problems.Add(field.Place, $"model has no key {Spelling.Quote(field.Key)}. {remedy}");
        }
        problems.ThrowIfAny();
    }

    private ModelDefinition ReadDefinition(List<string> species)
    {
        ReadNames();
        var listed = Required("reactions", $"reactions = [{WrittenReaction.Example}], or reactions = [] to study the start alone");
        ReadReactions(listed.Value);
        var rates = ReadRates(species);
        var (chances, measures) = (ReadStart(species.Count), ReadMeasures());
        Func<Expression>? cycle = null;
        if (block.Optional(DefinedRule.CycleKey) is { } given) problems.Try(() => cycle = expressions.Read(given.Value, DefinedRule.CycleKey, Role.Constant));
        surroundings.Read();
        individuals.Read();
        problems.ThrowIfAny();

        expressions.Vocabulary.RefuseUnused();
        var all = reactions.WriteOut((reaction, chosen) => expressions.Vocabulary.Finished(rates[reaction], reaction.Refuse, chosen));
        problems.ThrowIfAny();
        if (listed.Value is HoconList { Items: [] }) problems.Note(listed.Place, "the model has no reactions, so the lattice stays as it starts.");
        else if (all.Count == 0) throw listed.Place.Refuse($"the model has no reaction that changes a site. Add one like {WrittenReaction.Example}.");
        var isMeanField = block.Optional("level") is { } level && ReadLevel(level.Value) == Levels[1];
        var definition = new ModelDefinition(species, all.Select(entry => entry.Reaction), [.. chances.Select(read => read?.Invoke())], ReadFounder(), isMeanField)
        {
            Space = surroundings.Space,
            Fields = surroundings.Fields,
            Measures = measures.ConvertAll(measure => new DefinedMeasure(measure.Name, measure.Read())),
            Cycle = cycle?.Invoke(),
        };
        definition = individuals.AddTo(definition);
        foreach (var (key, place) in individuals.Places) places[key] = place;
        foreach (var (reaction, source) in all)
        {
            places.TryAdd(definition.Describe(reaction), ((ExpressionReader.Source)source.Place).Place);
            if (IndividualsReader.ObjectionToTraitsOf(reaction, definition) is { } objection) throw source.Refuse(objection);
        }
        return definition;
    }

    /// <summary>All that expressions may name, besides species and parameters.</summary>
    private void ReadNames()
    {
        if (block.Optional("groups") is { } groups) ReadGroups(groups.Value);
        surroundings.NameFields();
        individuals.NameTraits();
        foreach (var field in ExpressionReader.EntriesOf(block, DefineKey, "define { cover = \"density(a)\" }", RuleLimits.Definitions))
            problems.Try(() => expressions.Vocabulary.Define(field.Key, expressions.TextOf(field.Value, $"define.{Spelling.Show(field.Key)}")));
        problems.ThrowIfAny();
    }

    private void ReadGroups(HoconValue value)
    {
        var fields = Block.Of(value, "groups", "groups { x = [a, b, 0] }").Others([]).ToList();
        if (fields.Count > RuleLimits.Groups) throw value.Place.Refuse($"there are more groups than the limit of {RuleLimits.Groups}. Use fewer.");
        foreach (var field in fields)
        {
            var members = ExpressionReader.ItemsOf(field.Value)
                .Select(item => (Scalars.Text(item, $"each member of {Spelling.Show(field.Key)}", "Name a species, or 0."), expressions.At(item.Place)));
            problems.Try(() => reactions.AddGroup(field.Key, expressions.At(field.Place), members));
        }
    }

    /// <summary>A text in triple quotes may have a reaction on each line.</summary>
    private void ReadReactions(HoconValue value)
    {
        var items = ExpressionReader.ItemsOf(value);
        if (items.Count > RuleLimits.Reactions) throw ReactionList.TooMany(expressions.At(value.Place));
        foreach (var item in items)
        {
            problems.Try(() =>
            {
                var text = Scalars.Text(item, "each entry of reactions", $"Write it like {WrittenReaction.Example}.");
                if (item is not HoconText { IsQuoted: true } quoted) throw HoconScanner.Unquoted(item.Place, text);
                if (text.Length == 0) throw item.Place.Refuse($"a reaction is empty. Write it like {WrittenReaction.Example}, or remove it.");
                foreach (var (index, line) in quoted.Text.Split('\n', StringSplitOptions.TrimEntries).Index().Where(line => line.Item.Length > 0))
                    reactions.Add(line, expressions.At(item.Place.IsOverride ? item.Place : item.Place with { Line = item.Place.Line + index }));
            });
        }
    }

    private Dictionary<WrittenReaction, Expression> ReadRates(List<string> species)
    {
        Dictionary<WrittenReaction, Expression> rates = [];
        foreach (var reaction in reactions.Written)
        {
            problems.Try(() =>
            {
                RateAdvice.RefuseSpecies(reaction, species);
                var hasPartner = reactions.HasCapacity ? reaction.Before.Concat(reaction.After).Any(WrittenReaction.IsPrimed) : reaction.Before.Length > 1;
                var role = hasPartner ? Role.RateWithPartner : Role.RateOfOneSite;
                rates[reaction] = expressions.Vocabulary.Read(new WrittenText(reaction.Rate, reaction.Place, reaction.Refuse), role);
            });
        }
        return rates;
    }

    private List<(string Name, Func<Expression> Read)> ReadMeasures()
    {
        List<(string Name, Func<Expression> Read)> measures = [];
        foreach (var field in ExpressionReader.EntriesOf(block, MeasuresKey, "measures { order = \"abs(density(a) - density(b))\" }", RuleLimits.Measures))
        {
            problems.Try(() =>
            {
                var measure = DefinedNames.Read(field.Key, "a measure", expressions.At(field.Place));
                measures.Add((measure, expressions.Read(field.Value, $"measures.{measure}", Role.Measure)));
                places[$"{MeasuresKey}.{measure}"] = field.Place;
            });
        }
        return measures;
    }

    private static string ReadLevel(HoconValue value) =>
        Scalars.Word(value is HoconText text ? text with { Text = text.Text.Replace(' ', '-') } : value, "level", Levels);

    /// <returns>For each species that has a chance, what reads it once all names are known.</returns>
    private Func<Expression>?[] ReadStart(int species)
    {
        var chances = new Func<Expression>?[species];
        if (block.Optional(DefinedRule.StartKey) is not { } start) return chances;
        foreach (var field in Block.Of(start.Value, DefinedRule.StartKey, "start { a = 0.25, b = 0.25 }").Others([]))
        {
            problems.Try(() =>
            {
                var state = reactions.StateOf(field.Key, expressions.At(field.Place), DefinedRule.StartKey);
                if (state == 0) throw field.Place.Refuse("the sites that start leaves over are the empty ones. Remove this entry.");
                if (chances[state - 1] is not null) throw field.Place.Refuse($"start gives {Spelling.Quote(field.Key)} twice. Keep one of them.");
                chances[state - 1] = expressions.Read(field.Value, $"start.{Spelling.Show(field.Key)}", Role.Start);
            });
        }
        return chances;
    }

    private byte? ReadFounder()
    {
        if (block.Optional("founder") is not { } field) return null;
        var state = reactions.StateOf(Scalars.Text(field.Value, "founder", "Name one species."), expressions.At(field.Place), "founder");
        return state > 0 ? state : throw field.Place.Refuse("the founder is an individual, not an empty site. Name a species, or remove founder.");
    }

    private void CheckUse(ModelDefinition definition)
    {
        var place = block["species"]!.Place;
        bool IsAtStart(int state) => definition.Start[state - 1] is not null || definition.Founder == state;
        for (byte state = 1; state <= definition.Species.Count; state++)
        {
            var species = definition.NameOf(state);
            var reacts = rule.Reactions.Any(one => one.Before.Contains(state))
                || definition.Rates.SelectMany(rate => rate.Parts).Any(part => part is Expression.Reading { CountsOccupants: true } reading && reading.Subject == species);
            var isMade = rule.Reactions.Any(one => one.After.Contains(state) && !one.Before.Contains(state));
            if (!reacts && !isMade && !IsAtStart(state))
                problems.Add(place, $"the species {species} is in no reaction, and not in start. Use it, or remove it.");
            else if (!reacts && !isMade && definition.Reactions.Count > 0)
                problems.Note(place, $"the species {species} is in no reaction, so it only blocks the sites on which it starts.");
            else if (!isMade && !IsAtStart(state))
                problems.Note(place, $"the species {species} is not in start and no reaction makes the first one, so there is never any.");
        }

        var startsEmpty = definition.Start.All(chance => chance is null) && definition.Founder is null;
        if (!startsEmpty || definition.Reactions.Any(reaction => reaction.Before.All(state => state == 0))) return;
        var example = $"start {{ {definition.Species[0]} = 0.5 }}";
        if (block.Optional(DefinedRule.StartKey) is { } start)
            problems.Add(start.Place, $"start gives no species a chance above 0, so the lattice would stay empty. Write it like {example}.");
        else problems.Add(block.Place, $"the model has no start, so the lattice would stay empty. Add a line like {example}.");
    }

    private void CheckColumnsOfTraits(ModelDefinition definition)
    {
        List<string> owners = [.. definition.Species, .. definition.Measures.Select(measure => measure.Name)];
        foreach (var (state, species) in definition.Species.Prepend("").Index())
        {
            foreach (var trait in definition.TraitsOf(state).Select(trait => definition.Traits[trait].Name))
            {
                var columns = TraitStatistics.Columns(species, trait).Select(column => column.Name).Append($"{species}_{trait}");
                if (columns.Intersect(owners.Concat(rule.Parameters.Select(parameter => parameter.Name))).FirstOrDefault() is { } taken)
                    problems.Add(places[$"{DefinedTrait.Key}.{trait}"], $"the trait {trait} of {species} would have the column {taken}, which is taken. Use another name.");
                owners.Add($"{species}_{trait}");
            }
        }
    }

    private void CheckMeasuresAndLevel(ModelDefinition definition)
    {
        var names = definition.Measures.Select(measure => measure.Name).ToList();
        foreach (var measure in names)
        {
            var others = definition.Species.Concat(names.Where(other => other != measure)).ToList();
            if (DefinedNames.CollisionOfMeasure(measure, others, rule.Parameters.Select(parameter => parameter.Name)) is { } collision)
                problems.Add(places[$"{MeasuresKey}.{measure}"], $"{collision}, so a measure cannot have that name. Use another.");
        }
        if (definition.Cycle is not null && !definition.ReadsTime)
            problems.Add(block[DefinedRule.CycleKey]!.Place, "cycle says when a rule that reads the time repeats, and no rate reads it. Remove cycle.");
        if (definition.IsMeanField && rule.LackOfMeanField is { } lack) problems.Add(block["level"]!.Place, $"{lack} Use level = lattice.");
    }
}
