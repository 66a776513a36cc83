namespace LVCluster.Models.Reactions;

/// <summary>A habitat or network file in its canonical form, which a result folder keeps and a worker is sent.</summary>
/// <param name="Path">Relative to a result folder. It has a hash of the bytes in it, so that they are part of the rule's identity.</param>
internal sealed record ModelFile(string Path, byte[] Bytes)
{
    public const string Folder = "model-data";
}

/// <summary>One of a rule's `fields`: a formula, or a file with its numbers.</summary>
internal sealed record DefinedField(string Name, Expression? Formula, ModelFile? File = null, Raster? Raster = null);

internal sealed record DefinedMeasure(string Name, Expression Formula);

/// <summary>A rule's `space { }` block.</summary>
internal sealed record SpaceDefinition
{
    public Tiling Tiling { get; init; }

    /// <summary>Whether the edges are closed: one answer for all axes, or one for each.</summary>
    public IReadOnlyList<bool> Closed { get; init; } = [false];

    /// <summary>None if each is `size`, or a file gives them.</summary>
    public IReadOnlyList<Expression> Sides { get; init; } = [];

    public (ModelFile File, NetworkGeometry Nodes)? Network { get; init; }

    /// <summary>Those of the canonical form. What has its default has none.</summary>
    public IEnumerable<string> Lines()
    {
        if (Tiling is Tiling.Triangular or Tiling.Honeycomb) yield return $"space.lattice = {Tiling.ToString().ToLowerInvariant()}";
        if (Tiling == Tiling.Moore) yield return "space.neighbours = moore";
        if (Closed is not [false]) yield return $"space.edges = [{string.Join(", ", Closed.Select(isClosed => isClosed ? "closed" : "periodic"))}]";
        if (Sides.Count > 0) yield return $"space.sides = [{string.Join(", ", Sides.Select(side => $"\"{side}\""))}]";
        if (Network is var (file, _)) yield return $"space.network = \"{file.Path}\"";
    }
}
