using LVCluster.Models.Reactions;

namespace LVCluster.Sweeps;

/// <summary>Reads `space` and `fields` of a `model { }` block. As with all its parts, expressions are finished only once every name has been seen.</summary>
internal sealed class SurroundingsReader(Block model, ExpressionReader expressions, ModelFileReader files, Problems problems)
{
    public const string FieldsKey = "fields";

    private const string FileKey = "file", NetworkKey = "network", EdgesKey = "edges", SidesKey = "sides", LatticeKey = "lattice", NeighboursKey = "neighbours";

    private readonly List<(string Name, HoconField Field)> named = [];
    private readonly List<(string Name, Place Place, Func<Expression>? Formula, ModelFile? File, Raster? Raster)> fields = [];
    private List<Func<Expression>> sides = [];
    private SpaceDefinition space = new();
    private Block? block;

    public SpaceDefinition Space => space with { Sides = sides.ConvertAll(side => side()) };

    public IReadOnlyList<DefinedField> Fields =>
        [.. fields.OrderBy(one => one.Name, StringComparer.Ordinal).Select(one => new DefinedField(one.Name, one.Formula?.Invoke(), one.File, one.Raster))];

    /// <summary>Before any expression is read, since each may name them.</summary>
    public void NameFields()
    {
        foreach (var field in ExpressionReader.EntriesOf(model, FieldsKey, "fields { quality = \"uniform(0.5, 1.5)\" }", RuleLimits.Fields))
            problems.Try(() => named.Add((expressions.Vocabulary.AddField(field.Key, expressions.At(field.Place)), field)));
    }

    public void Read()
    {
        foreach (var (name, field) in named) problems.Try(() => ReadField(name, field));
        if (model.Optional(DefinedSpace.Key) is { } given) problems.Try(() => ReadSpace(block = Block.Of(given.Value, DefinedSpace.Key, "space { lattice = triangular }")));
        problems.Try(CheckFiles);
    }

    /// <summary>Once the definition is whole.</summary>
    public void CheckUse(ModelDefinition definition)
    {
        static IEnumerable<string> FieldsIn(Expression? expression) =>
            expression?.Parts.OfType<Expression.Reading>().Where(reading => reading.Sense == Sense.Field).Select(reading => reading.Subject) ?? [];

        var open = definition.Fields.ToDictionary(field => field.Name, field => FieldsIn(field.Formula).ToList());
        while (open.FirstOrDefault(field => !field.Value.Exists(open.ContainsKey)).Key is { } settled) open.Remove(settled);
        foreach (var (name, place, _, file, _) in fields)
        {
            if (open.ContainsKey(name)) problems.Add(place, $"the field {name} is defined in terms of itself, or of one that is. Write it out.");
            else if (file is null && !definition.Expressions.SelectMany(FieldsIn).Contains(name)) problems.Note(place, $"no expression names the field {name}.");
        }
    }

    private static string Word(HoconField field, string key, params string[] words) => Scalars.Word(field.Value, $"space.{key}", words);

    private void ReadField(string name, HoconField field)
    {
        if (field.Value is not HoconObject value)
        {
            if (field.Value is HoconText text && Path.GetExtension(text.Text).ToLowerInvariant() is ".csv" or ".asc" or ".png" or ".txt" or ".tif")
                throw field.Place.Refuse($"fields.{name} is an expression as it stands. For a file, write {name} {{ file = {HoconFile.Literal(Spelling.Show(text.Text))} }}.");
            fields.Add((name, field.Place, expressions.Read(field.Value, $"fields.{name}", Role.Field), null, null));
            return;
        }
        var inner = new Block(value);
        inner.RefuseOthers([FileKey], $"fields.{name} has no key", problems);
        var (file, raster) = files.RasterAt((inner[FileKey] ?? throw field.Place.Refuse($"fields.{name} names no file. Write it like {name} {{ file = \"{name}.csv\" }}.")).Value);
        fields.Add((name, field.Place, null, file, raster));
    }

    private void ReadSpace(Block given)
    {
        var neighbours = given.Optional(NeighboursKey) ?? given.Optional("neighbors");
        foreach (var other in given.Others([LatticeKey, NeighboursKey, "neighbors", EdgesKey, SidesKey, NetworkKey]))
        {
            var remedy = Spelling.Match(other.Key, DefinedRule.BuiltInParameters.Select(parameter => parameter.Name)) is { } parameter
                ? $"Put {parameter} in parameters {{ }}."
                : Spelling.Suggest(other.Key, [LatticeKey, NeighboursKey, EdgesKey, SidesKey, NetworkKey]);
            problems.Add(other.Place, $"space has no key {Spelling.Quote(other.Key)}. {remedy}");
        }
        if (given.Optional(NetworkKey) is { } network)
        {
            if ((given.Optional(LatticeKey) ?? neighbours ?? given.Optional(EdgesKey) ?? given.Optional(SidesKey)) is { } ofLattices)
                throw ofLattices.Place.Refuse($"a network stands in place of a lattice, so it has no {Spelling.Show(ofLattices.Key)}. Remove one of the two.");
            space = new SpaceDefinition { Network = files.NetworkAt(network.Value) };
            return;
        }

        var tiling = given.Optional(LatticeKey) is { } lattice ? Enum.Parse<Tiling>(Word(lattice, LatticeKey, "square", "triangular", "honeycomb"), ignoreCase: true) : Tiling.Square;
        if (neighbours is not null && Word(neighbours, NeighboursKey, "nearest", "moore") == "moore")
            tiling = tiling == Tiling.Square ? Tiling.Moore : throw neighbours.Place.Refuse("only the square lattice has diagonals to add. Remove neighbours, or lattice.");
        bool[] closed = [.. AxesOf(given, EdgesKey).Select(edge => Scalars.Word(edge, "space.edges", ["periodic", "closed"]) == "closed").DefaultIfEmpty()];
        space = new SpaceDefinition { Tiling = tiling, Closed = closed is [var first, var second] && first == second ? [first] : closed };
        sides = [.. AxesOf(given, SidesKey).Select(side => expressions.Read(side, "space.sides", Role.Constant))];
        if (given.Optional(SidesKey) is { Value: not HoconList } single) throw single.Place.Refuse("space.sides needs a side for each axis. Write it like sides = [\"4 * size\", size].");
    }

    private static IReadOnlyList<HoconValue> AxesOf(Block given, string key)
    {
        if (given.Optional(key) is not { } field) return [];
        var items = ExpressionReader.ItemsOf(field.Value);
        return items.Count >= 1 && items.Count <= DefinedSpace.Dimensions.Max
            ? items
            : throw field.Place.Refuse($"space.{key} has {items.Count:N0} entries. Give one for each axis, of which there are 1 to {DefinedSpace.Dimensions.Max}.");
    }

    private void CheckFiles()
    {
        if (fields.FindAll(field => field.Raster is not null) is not [var first, .. var others]) return;
        var (width, height) = (first.Raster!.Width, first.Raster.Height);
        if (space.Network is not null) throw first.Place.Refuse($"the file of {first.Name} is a grid, and the space is a network. Remove one of the two.");
        if (sides.Count > 0) throw block![SidesKey]!.Place.Refuse($"the file of {first.Name} gives the sides, {width} by {height}. Remove sides.");
        foreach (var other in others.Where(other => (other.Raster!.Width, other.Raster.Height) != (width, height)))
        {
            problems.Add(other.Place, $"the file of {other.Name} has {other.Raster!.Width} by {other.Raster.Height} cells, and that of {first.Name} has "
                + $"{width} by {height}. Give all files the same grid.");
        }
        if (block?.Optional(EdgesKey) is null)
            problems.Note(first.Place, "the map's opposite edges are joined, as on any lattice. If they should not be, add space { edges = closed }.");
    }
}
