namespace LVCluster.Models;

/// <summary>A letter of a model's paper that people type as a key.</summary>
/// <param name="Parameter">The name of the parameter that is the same quantity; null if none is.</param>
internal sealed record Symbol(string Text, string? Parameter)
{
    public static Symbol Size { get; } = new("L", LatticeShape.SizeParameter.Name);

    /// <summary>What to write instead of a symbol that is no parameter.</summary>
    public string? Advice { get; private init; }

    public static Symbol Refused(string text, string advice) => new(text, null) { Advice = advice };
}
