namespace LVCluster.Models.Reactions;

/// <summary>A reaction without groups, whose sides have equal lengths. States are those of <see cref="Reaction"/>.</summary>
internal sealed record DefinedReaction(byte[] Before, byte[] After, Expression Rate);

internal interface IWrittenModel
{
    ModelDefinition Written { get; }
}

/// <summary>A `model { }` block but for its name, in a form that does not depend on how it was written.</summary>
internal sealed class ModelDefinition
{
    public const string Empty = "0";

    /// <param name="start">For each species; null for one that is absent.</param>
    /// <param name="founder">A state.</param>
    public ModelDefinition(
        IReadOnlyList<string> species, IEnumerable<DefinedReaction> reactions, IReadOnlyList<Expression?> start, byte? founder, bool isMeanField)
    {
        (Species, Founder, IsMeanField) = (species, founder, isMeanField);
        Start = [.. start.Select(chance => chance is Expression.Number { Value: 0 } ? null : chance)];
        Reactions =
        [
            .. reactions.OrderBy(reaction => Convert.ToHexString(reaction.Before), StringComparer.Ordinal)
                .ThenBy(reaction => Convert.ToHexString(reaction.After), StringComparer.Ordinal)
                .ThenBy(reaction => reaction.Rate.ToString(), StringComparer.Ordinal),
        ];
    }

    public IReadOnlyList<string> Species { get; }

    /// <summary>In the canonical order, on which a run's numbers depend.</summary>
    public IReadOnlyList<DefinedReaction> Reactions { get; }

    public IReadOnlyList<Expression?> Start { get; }
    public byte? Founder { get; }
    public bool IsMeanField { get; }

    public SpaceDefinition Space { get; init; } = new();

    /// <summary>By name.</summary>
    public IReadOnlyList<DefinedField> Fields { get; init; } = [];

    /// <summary>As they were written, which is the order of their columns.</summary>
    public IReadOnlyList<DefinedMeasure> Measures { get; init; } = [];

    /// <summary>The steps after which a rule that reads the time repeats.</summary>
    public Expression? Cycle { get; init; }

    /// <summary>The canonical form: lines for the inside of the block. Run ids depend on every letter, so it can never change.</summary>
    public string Text => field ??= string.Join('\n', Lines());

    public IEnumerable<Expression> Rates => Reactions.Select(reaction => reaction.Rate);

    public IEnumerable<Expression> Expressions =>
        Rates.Concat(Start).Concat(Space.Sides).Concat(Fields.Select(one => one.Formula)).Concat(Measures.Select(one => one.Formula)).Append(Cycle).OfType<Expression>();

    public IEnumerable<ModelFile> Files => Fields.Select(one => one.File).Append(Space.Network?.File).OfType<ModelFile>().DistinctBy(file => file.Path);

    public byte StateOf(string name) => (byte)(Species.ToList().IndexOf(name) + 1);

    public string NameOf(byte state) => state == 0 ? Empty : Species[state - 1];

    public string Describe(DefinedReaction reaction) => $"{Side(reaction.Before)} -> {Side(reaction.After)} : {reaction.Rate}";

    private string Side(byte[] states) => string.Join(" + ", states.Select(NameOf));

    private IEnumerable<string> Lines()
    {
        yield return $"species = [{string.Join(", ", Species)}]";
        yield return "reactions = [";
        foreach (var reaction in Reactions) yield return $"  \"{Describe(reaction)}\"";
        yield return "]";
        foreach (var (species, chance) in Species.Zip(Start))
            if (chance is not null) yield return $"start.{species} = {(chance is Expression.Number ? chance : $"\"{chance}\"")}";
        if (Founder is { } founder) yield return $"founder = {NameOf(founder)}";
        foreach (var line in Space.Lines()) yield return line;
        foreach (var (name, formula, file, _) in Fields) yield return file is null ? $"fields.{name} = \"{formula}\"" : $"fields.{name}.file = \"{file.Path}\"";
        foreach (var (name, formula) in Measures) yield return $"measures.{name} = \"{formula}\"";
        if (Cycle is not null) yield return $"cycle = \"{Cycle}\"";
        yield return $"level = {(IsMeanField ? "mean-field" : "lattice")}";
    }
}
