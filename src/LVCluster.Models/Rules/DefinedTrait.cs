namespace LVCluster.Models.Reactions;

/// <summary>A number that the individuals of some species carry, and pass on.</summary>
/// <param name="Start">By species; null for one that does not carry it.</param>
/// <param name="Mutation">The same.</param>
internal sealed record DefinedTrait(string Name, IReadOnlyList<Expression?> Start, IReadOnlyList<Expression?> Mutation, Expression Low, Expression High)
{
    public const string Key = "traits", Example = "traits { eta { of = [a, b], start = 0.5, within = [0, 1], mutation = omega } }";

    public IEnumerable<Expression?> Expressions => [.. Start, .. Mutation, Low, High];

    /// <summary>For <see cref="ModelDefinition.Text"/>.</summary>
    public IEnumerable<string> Lines(IReadOnlyList<string> species)
    {
        var carriers = species.Index().Where(entry => Start[entry.Index] is not null).ToList();
        yield return $"{Key}.{Name}.of = [{string.Join(", ", carriers.Select(carrier => carrier.Item))}]";
        yield return $"{Key}.{Name}.within = [\"{Low}\", \"{High}\"]";
        foreach (var (index, carrier) in carriers)
        {
            yield return $"{Key}.{Name}.start.{carrier} = \"{Start[index]}\"";
            yield return $"{Key}.{Name}.mutation.{carrier} = \"{Mutation[index]}\"";
        }
    }

    public Objection? Check(ParameterSet point)
    {
        var (low, high) = (Low.At(point), High.At(point));
        var range = $"{DefinedRule.Words(low)} to {DefinedRule.Words(high)}";
        if (!(low < high && double.IsFinite(high - low))) return Against($"is to stay within {range}", [Low, High], "Give within two finite numbers, the lower first.");
        if (Start.FirstOrDefault(start => start is not null && !(start.At(point) >= low && start.At(point) <= high)) is { } outside)
            return Against($"starts at {DefinedRule.Words(outside.At(point))}", [outside, Low, High], $"Use a start from {range}, or widen within.");
        return Mutation.FirstOrDefault(width => width is not null && !(width.At(point) >= 0 && double.IsFinite(width.At(point)))) is { } unsound
            ? Against($"has the mutation {DefinedRule.Words(unsound.At(point))}", [unsound], "Use a finite width of 0 or more.")
            : null;

        Objection Against(string what, Expression[] causes, string remedy) => new($"{Key}.{Name}", $"the trait {Name} {what}{DefinedRule.ValuesIn(causes, point)}. {remedy}");
    }
}
