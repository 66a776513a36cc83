using System.Collections.Concurrent;

namespace LVCluster.Models.Reactions;

/// <summary>What a definition's space and files mean: the parameters of its lattice, and its geometry at each point of them.</summary>
internal sealed class DefinedSpace
{
    public const string Key = "space";

    public static readonly IntegerParameter Dimensions = new("dimensions", 2, "Dimensions of the lattice") { Min = 1, Max = 4 };
    public static readonly FlagParameter WellMixed = new("well_mixed", false, "Whether partners are any other sites instead of neighbours");

    /// <summary>A word of 32 bits picks a cell and a direction.</summary>
    private const long MostBonds = int.MaxValue - 100;

    /// <summary>A sweep has few sizes. Past this many, they are made again.</summary>
    private const int MostKept = 64;

    private readonly ModelDefinition definition;
    private readonly SpaceDefinition space;
    private readonly Raster? raster;
    private readonly ConcurrentDictionary<string, Geometry> kept = [];
    private readonly IntegerParameter size, dimensions;
    private readonly int axesRead;
    private readonly bool namesSize, countsNeighbours, readsPartnersSite;
    private readonly DefinedReaction? ofThreeSites;

    public DefinedSpace(ModelDefinition definition)
    {
        (this.definition, space) = (definition, definition.Space);
        raster = definition.Fields.Select(one => one.Raster).FirstOrDefault(found => found is not null);
        IsPlain = raster is null && !space.Lines().Any();
        HasWalls = space.Closed.Contains(true) || space.Network is not null || definition.Fields.Any(one => one.Raster?.Values.Any(double.IsNaN) == true);

        var givenSize = space.Network?.Nodes.Cells ?? raster?.Width;
        var givenAxes = raster is not null ? Math.Min(2, raster.Height) : space.Sides.Count > 0 ? space.Sides.Count : Math.Max(2, space.Closed.Count);
        size = givenSize is { } known ? WithDefault(LatticeShape.SizeParameter, known, "Sites along x, or nodes, as the file has them") : LatticeShape.SizeParameter;
        dimensions = givenAxes == Dimensions.Default ? Dimensions : WithDefault(Dimensions, givenAxes, Dimensions.Meaning);
        Parameters = [size, dimensions, WellMixed];

        var parts = definition.Expressions.SelectMany(expression => expression.Parts).ToList();
        var readings = parts.OfType<Expression.Reading>().ToList();
        axesRead = readings.Select(reading => reading.Sense == Sense.Coordinate ? Expression.Reading.Axes.IndexOf(reading.Subject[0]) + 1 : 0).DefaultIfEmpty().Max();
        countsNeighbours = readings.Exists(reading => reading.Sense is Sense.Near or Sense.Degree);
        readsPartnersSite = parts.OfType<Expression.Primed>().SelectMany(primed => primed.Parts)
            .Any(part => part is Expression.Reading { Sense: Sense.Field or Sense.Coordinate } or Expression.Call { Function: Expression.Call.Patchy });
        namesSize = space.Sides.Count == 0 || definition.Expressions.Any(expression => expression.Names.Contains(size.Name));
        ofThreeSites = definition.Reactions.FirstOrDefault(reaction => definition.Capacity is null && reaction.Before.Length == 3);
    }

    public IReadOnlyList<Parameter> Parameters { get; }

    /// <summary>Whether it is the periodic square lattice of `size` and `dimensions`.</summary>
    public bool IsPlain { get; }

    /// <summary>Whether a direction can lead to something that is no site.</summary>
    public bool HasWalls { get; }

    private bool IsFromFile => raster is not null || space.Network is not null;

    /// <summary>By `size` and `dimensions` alone.</summary>
    public static LatticeShape ShapeOf(ParameterSet point) => new(point[LatticeShape.SizeParameter], point[Dimensions]);

    /// <summary>For a point that <see cref="Check"/> allows. Points with equal sides mostly get the same object.</summary>
    public Geometry GeometryAt(ParameterSet point)
    {
        if (space.Network is var (_, nodes)) return nodes;

        // The rate equations are those of an endless lattice, of which they need only the neighbours.
        var sides = Array.ConvertAll(SidesAt(point), side => definition.IsMeanField ? 4 : (int)Math.Round(side));
        return kept.GetOrAdd(string.Join(' ', sides), _ =>
        {
            if (kept.Count > MostKept) kept.Clear();
            return new LatticeGeometry(space.Tiling, sides, [.. sides.Select((_, axis) => IsClosed(axis) && !definition.IsMeanField)], PresentCells());
        });
    }

    public Objection? Check(ParameterSet point) => CheckSettings(point) ?? (space.Network is null && !IsPlain ? CheckSides(point) : null) ?? CheckRoom(point);

    private static IntegerParameter WithDefault(IntegerParameter usual, int value, string meaning) =>
        new(usual.Name, value, meaning) { Min = Math.Min(usual.Min, value), Max = usual.Max, Unit = usual.Unit };

    private bool IsClosed(int axis) => space.Closed[Math.Min(axis, space.Closed.Count - 1)];

    private double[] SidesAt(ParameterSet point) => raster is not null ? [.. new double[] { raster.Width, raster.Height }.Take(point[Dimensions])]
        : space.Sides.Count > 0 ? [.. space.Sides.Select(side => side.At(point))]
        : [.. Enumerable.Repeat((double)point[size], point[Dimensions])];

    private bool[]? PresentCells()
    {
        var files = definition.Fields.Select(one => one.Raster?.Values).OfType<double[]>().ToList();
        return files.Count == 0 ? null : [.. Enumerable.Range(0, files[0].Length).Select(cell => files.TrueForAll(values => !double.IsNaN(values[cell])))];
    }

    private Objection? CheckSettings(ParameterSet point)
    {
        var axes = point[Dimensions];
        if (IsFromFile && point[size] != size.Default)
            return new(size.Name, $"the file gives the {(raster is null ? "nodes" : "sides")}, so size is {size.Default} and cannot be {point[size]}. Remove size.");
        if (!namesSize && point[size] != size.Default) return new(size.Name, "space.sides does not name size, so it would do nothing. Use it there, or remove it.");
        if ((IsFromFile || space.Sides.Count > 0) && axes != dimensions.Default)
            return new(Dimensions.Name, $"{(IsFromFile ? "the file" : "space.sides")} gives the dimensions, so they cannot be {axes}. Remove dimensions.");
        if (space.Closed.Count > 1 && space.Closed.Count != axes)
            return new(Key, $"space.edges has {space.Closed.Count} words, and the lattice has {axes} dimensions. Give one word, or one for each axis.");
        if (space.Tiling is Tiling.Triangular or Tiling.Honeycomb && axes != 2)
            return new(Key, $"the {space.Tiling.ToString().ToLowerInvariant()} lattice has two dimensions, not {axes}. Use two, or the square lattice.");
        if (axesRead > (space.Network is null ? axes : 0))
        {
            return new(Dimensions.Name, $"site.{Expression.Reading.Axes[axesRead - 1]} is read, and "
                + (space.Network is null ? $"the lattice has {axes} dimensions. Use more dimensions, or another axis." : "a network's nodes have no coordinates. Remove it."));
        }
        if (!point[WellMixed] || (IsPlain && !countsNeighbours && !readsPartnersSite)) return null;
        return new(WellMixed.Name, "with well_mixed, sites have no neighbours, so the rule cannot have a space or a file, count neighbours, "
            + "or read a field on the partner's site. Remove well_mixed, or use density(…) in a model of its own.");
    }

    private Objection? CheckSides(ParameterSet point)
    {
        const double RoundingAllowance = 1e-9;
        var sides = SidesAt(point);
        foreach (var (axis, side) in sides.Index())
        {
            var (isWhole, least) = (Math.Abs(side - Math.Round(side)) < RoundingAllowance, IsClosed(axis) ? 1 : 2);
            var isOdd = space.Tiling == Tiling.Honeycomb && !IsClosed(axis) && Math.Round(side) % 2 == 1;
            if (isWhole && Math.Round(side) >= least && !isOdd) continue;
            var remedy = isWhole && isOdd ? "The honeycomb needs an even number, or closed edges." : $"Use a whole number from {least}.";
            return new(Key, $"the side along {Expression.Reading.Axes[axis]} is {DefinedRule.Words(side)}{DefinedRule.ValuesIn(space.Sides, point)}. {remedy}");
        }
        var directions = space.Tiling == Tiling.Moore ? Math.Pow(3, sides.Length) - 1 : 2 * sides.Length + (space.Tiling == Tiling.Triangular ? 2 : 0);
        var (cells, most) = (sides.Aggregate((product, side) => product * side), Math.Min(LatticeShape.MaxSites, (long)(MostBonds / directions)));
        if (cells > most) return new(Key, $"the lattice has {cells:N0} sites, more than the limit of {most:N0}. Use shorter sides.");
        return GeometryAt(point).Sites >= 2 ? null : new(Key, "the lattice has fewer than two sites. Use longer sides, or files with data in the same cells.");
    }

    private Objection? CheckRoom(ParameterSet point)
    {
        if (ofThreeSites is null || definition.IsMeanField) return null;
        var text = definition.Describe(ofThreeSites);
        if (space.Network is not null || space.Tiling == Tiling.Honeycomb)
            return new(text, $"\"{text}\" needs three sites in a straight line, which {(space.Network is null ? "the honeycomb" : "a network")} does not have. Use near(…) in a rate instead.");
        var sides = SidesAt(point);
        var fits = point[WellMixed] ? ShapeOf(point).Sites >= 3 : sides.Max() >= 3 && sides.Index().All(side => side.Item >= 3 || IsClosed(side.Index));
        return fits ? null : new(text, $"\"{text}\" needs three different sites in a line, and {(IsPlain ? "size" : "a side")} = {sides.Min()}. Use a size of 3 or more.");
    }
}
