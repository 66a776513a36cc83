using LVCluster.Models.Reactions;

namespace LVCluster.Sweeps;

/// <summary>Reads `steps`, `parameters` and `points` into a grid, and remembers where each coordinate was given.</summary>
internal sealed class GridReader(Model model, Problems problems)
{
    private const string PointsExample = "points = [ { a = 1, b = 10 }, { a = 2, b = 6 } ]";

    private readonly Dictionary<string, Place> places = [];
    private readonly Dictionary<Parameter, Axis> given = [];
    private readonly List<(Place Place, Dictionary<Parameter, double> Values)> rows = [];

    public void Read(Block file)
    {
        ReadAxis(file[Model.Steps.Name], Model.Steps);
        if (file.Optional("parameters") is { } parameters)
            problems.Try(() => ReadParameters(Block.Of(parameters.Value, "parameters", "parameters { a = 1 }")));
        if (file.Optional("points") is { } points) problems.Try(() => ReadPoints(points.Value));
    }

    public bool Sets(string name) => places.ContainsKey(name);

    /// <summary>Whether every point has a value of its own for a parameter.</summary>
    public bool Covers(Parameter parameter) =>
        given.ContainsKey(parameter) || (rows.Count > 0 && rows.TrueForAll(row => row.Values.ContainsKey(parameter)));

    /// <summary>Where a point got its value of a coordinate; null if that is the default.</summary>
    public Place? PlaceOf(string name, ParameterSet point)
    {
        bool IsOfPoint(Dictionary<Parameter, double> values) => values.All(value => point.Number(value.Key) == value.Value);
        var row = rows.FindLast(row => row.Values.Keys.Any(parameter => parameter.Name == name) && IsOfPoint(row.Values));
        return row.Values is not null ? row.Place : places.TryGetValue(name, out var place) ? place : null;
    }

    /// <summary>Call it only if reading found no problem.</summary>
    public Grid Build()
    {
        List<Axis> axes = [.. given.Values];
        var listed = rows.Count > 0 ? ListedPoints() : null;
        if (listed is not null)
        {
            var points = WithoutRepeats(listed);
            if (listed.Parameters.Count == 0 || listed.Rows.SelectMany(row => row).SequenceEqual(points.Rows.SelectMany(row => row))) listed = null;
            axes.RemoveAll(axis => points.Parameters.Contains(axis.Parameters[0]));
            axes.Add(points);
        }

        var origin = model.DefaultPoint;
        foreach (var axis in axes)
            foreach (var (parameter, value) in axis.Parameters.Zip(axis.Rows[0])) origin = origin.With(parameter.Name, value);
        axes.RemoveAll(axis => axis.Count == 1);
        return new Grid(origin, axes) { Listed = listed };
    }

    private void ReadParameters(Block block)
    {
        var names = model.Parameters.Select(parameter => parameter.Name).ToList();
        foreach (var other in block.Others(names))
        {
            var remedy = Spelling.Match(other.Key, SweepFile.Keys) is { } key
                ? $"Put {key} at the top level, outside parameters."
                : Suggest(other.Key, names);
            problems.Add(other.Place, $"{model} has no parameter {Spelling.Quote(other.Key)}. {remedy}");
        }
        foreach (var parameter in model.Parameters) ReadAxis(block[parameter.Name], parameter);
    }

    private string Suggest(string key, List<string> names)
    {
        if (model.Definition is null || Spelling.Nearest(key, names) is not null) return Symbols.Suggest(model, key, names);
        var ofFunction = Spelling.Match(key, DefinedRule.BuiltInParameters.Select(parameter => parameter.Name));
        if (ofFunction is null) return $"No rate names it. Use it in one, or remove it. The model has: {string.Join(", ", names)}.";
        var isOfPatches = ofFunction == DefinedRule.PoorFraction.Name || ofFunction == DefinedRule.Layout.Name;
        return $"Only a model with {(isOfPatches ? "patchy(poor, rich)" : "seasonal(lean, rich)")} in a rate has it. Use that, or remove it.";
    }

    private void ReadAxis(HoconField? field, Parameter parameter)
    {
        if (field is null) return;
        places[parameter.Name] = field.Place;
        problems.Try(() =>
        {
            NumberDoubts.CheckSuffixes(field.Value, parameter, model);
            given[parameter] = new AxisReader(parameter, problems).Read(field.Value);
        });
        RefuseTooMany(1, field.Place); // at once, before further long axes are computed
    }

    private void ReadPoints(HoconValue value)
    {
        if (value is not HoconList list) throw value.Place.Refuse($"points must be a list of blocks. Write it like {PointsExample}.");
        if (list.Items.Count == 0) throw value.Place.Refuse("points is empty, which leaves nothing to run. Add a point, or remove it.");
        var byId = model.Coordinates.ToDictionary(parameter => Spelling.Fold(parameter.Name));
        var names = model.Coordinates.Select(parameter => parameter.Name).ToList();
        foreach (var item in list.Items)
        {
            if (item is not HoconObject row)
                throw item.Place.Refuse($"each of points must be a block in braces. Write it like {PointsExample}.");
            Dictionary<Parameter, double> values = [];
            rows.Add((row.Place, values));
            foreach (var field in row.Fields)
            {
                if (byId.TryGetValue(field.Id, out var parameter))
                    problems.Try(() => values[parameter] = ReadOne(field.Value, parameter));
                else
                    problems.Add(field.Place, $"{model} has no parameter {Spelling.Quote(field.Key)}. {Suggest(field.Key, names)}");
            }
        }

        foreach (var parameter in Varied)
        {
            var isInParameters = !places.TryAdd(parameter.Name, list.Place);
            var isAxis = given.GetValueOrDefault(parameter)?.Count > 1;
            if (isInParameters && (isAxis || rows.TrueForAll(row => row.Values.ContainsKey(parameter))))
                problems.Add(places[parameter.Name], $"{parameter} is given twice, here and in points ({list.Place}). Keep one of them.");
        }
        RefuseTooMany(rows.Count, list.Place);
    }

    private double ReadOne(HoconValue value, Parameter parameter)
    {
        NumberDoubts.CheckSuffixes(value, parameter, model);
        return new AxisReader(parameter, problems).ReadOne(value);
    }

    private IEnumerable<Parameter> Varied => model.Coordinates.Where(parameter => rows.Exists(row => row.Values.ContainsKey(parameter)));

    /// <summary>A point that leaves out what others give takes it from `parameters`, or has the default.</summary>
    private Axis ListedPoints()
    {
        List<Parameter> varied = [.. Varied];
        double Otherwise(Parameter parameter) => given.GetValueOrDefault(parameter)?.Rows[0][0] ?? parameter.Default;
        var filled = rows.Select(row => varied.Select(parameter => row.Values.GetValueOrDefault(parameter, Otherwise(parameter))).ToArray());
        return new Axis(varied, [.. filled]);
    }

    private static Axis WithoutRepeats(Axis listed) => listed.Parameters is [var only]
        ? Axis.Of(only, listed.Rows.Select(row => row[0]))
        : listed with { Rows = [.. listed.Rows.DistinctBy(row => new ParameterSet(listed.Parameters, row))] };

    private void RefuseTooMany(int times, Place place)
    {
        var count = given.Values.Aggregate((double)times, (product, axis) => product * axis.Count);
        if (count <= Limits.GridPoints) return;
        problems.Add(place, $"with this axis the grid has {count:N0} points, more than the limit of {Limits.GridPoints:N0}. "
            + "Use fewer values, or split the sweep.");
        problems.ThrowIfAny();
    }
}
