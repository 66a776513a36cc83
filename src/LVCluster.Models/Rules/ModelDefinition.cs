namespace LVCluster.Models.Reactions;

/// <summary>A reaction without groups. Its terms are the states of <see cref="Reaction"/>, or with a capacity, individuals.</summary>
internal sealed record DefinedReaction(byte[] Before, byte[] After, Expression Rate)
{
    /// <summary>Is added to the state of a primed individual.</summary>
    public const int OnPartner = 0x10;

    public static byte StateOf(byte term) => (byte)(term % OnPartner);
}

internal interface IWrittenModel
{
    ModelDefinition Written { get; }
}

/// <summary>A `model { }` block but for its name, in a form that does not depend on how it was written.</summary>
internal sealed record ModelDefinition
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

    /// <summary>Null for one individual a site.</summary>
    public Expression? Capacity { get; init; }

    /// <summary>As they were written, which is the order of their columns.</summary>
    public IReadOnlyList<DefinedTrait> Traits { get; init; } = [];

    public bool UsesEvents { get; init; }

    /// <summary>Whether lanes cannot run it, whatever its parameters.</summary>
    public bool NeedsEvents => Traits.Count > 0 || Capacity is Expression.Number { Value: double.PositiveInfinity };

    /// <summary>The canonical form: lines for the inside of the block. Run ids depend on every letter, so it can never change.</summary>
    public string Text => string.Join('\n', Lines());

    public IEnumerable<Expression> Rates => Reactions.Select(reaction => reaction.Rate);

    public bool ReadsTime => Rates.Append(Capacity).Any(expression => expression?.Reads(Sense.Time) == true);

    public IEnumerable<Expression> Expressions => Rates.Concat(Start).Concat(Space.Sides).Concat(Fields.Select(one => one.Formula))
        .Concat(Measures.Select(one => one.Formula)).Append(Cycle).Append(Capacity).Concat(Traits.SelectMany(trait => trait.Expressions)).OfType<Expression>();

    public IEnumerable<ModelFile> Files => Fields.Select(one => one.File).Append(Space.Network?.File).OfType<ModelFile>().DistinctBy(file => file.Path);

    public byte StateOf(string name) => (byte)(Species.ToList().IndexOf(name) + 1);

    public string NameOf(byte state) => state == 0 ? Empty : Species[state - 1];

    public int IndexOfTrait(string name) => Traits.Index().First(trait => trait.Item.Name == name).Index;

    /// <summary>The positions of those that a state carries.</summary>
    public int[] TraitsOf(int state) => [.. Enumerable.Range(0, Traits.Count).Where(trait => state > 0 && Traits[trait].Start[state - 1] is not null)];

    public string Describe(DefinedReaction reaction) => $"{Side(reaction.Before)} -> {Side(reaction.After)} : {reaction.Rate}";

    private string Side(byte[] terms) => string.Join(" + ", terms.Select(term => NameOf(DefinedReaction.StateOf(term)) + (term > DefinedReaction.OnPartner ? "'" : "")));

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
        if (Capacity is not null) yield return $"capacity = \"{Capacity}\"";
        foreach (var line in Traits.SelectMany(trait => trait.Lines(Species))) yield return line;
        if (UsesEvents) yield return "engine = events";
        yield return $"level = {(IsMeanField ? "mean-field" : "lattice")}";
    }
}
