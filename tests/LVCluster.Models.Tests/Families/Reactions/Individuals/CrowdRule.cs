namespace LVCluster.Models.Tests.Reactions;

/// <summary>A seeded rule with a capacity. A term is a state, or its negative if it is primed.</summary>
internal sealed class CrowdRule
{
    /// <param name="most">The greatest capacity.</param>
    public CrowdRule(Random random, TestSpace space, int species, int reactions, int depth, int most, bool hasChance = false)
    {
        (Rule, Most) = (new RandomRule(random, space, species, reactions: 0, hasChance: hasChance), most);
        while (Rule.Reactions.Count < reactions)
        {
            var count = Rule.Reactions.Count == 0 ? random.Next(2) : random.Next(1, 4);
            int[] Terms(int length) => [.. Enumerable.Range(0, length).Select(_ => random.Next(1, species + 1) * (count > 0 && random.Next(3) == 0 ? -1 : 1))];
            var (before, after) = (Terms(count), Terms(random.Next(4)));
            if (before.Order().SequenceEqual(after.Order()) || (count > 0 && before.Max() < 0)) continue;
            var rate = Rule.Rate(depth, before.Concat(after).Min() < 0);
            Rule.Reactions.Add(new(before, after, RandomRule.Times(rate, RandomRule.Constant(Math.Pow(0.5, Math.Max(0, count - 1) * Math.Log2(most))))));
        }
        for (var i = 0; i < species; i++) Rule.Start[i] = RandomRule.Times(Rule.Start[i], RandomRule.Constant(most));
        Capacity = random.Next(5) switch
        {
            0 => RandomRule.Constant(most),
            1 => new($"seasonal({most}.5, 1.5)", (scene, _, _) => scene.IsLean ? most : 1),
            2 => new($"max(0, {most} - {most} * time)", (scene, _, _) => scene.Time == 0 ? most : 0),
            3 => new($"min({most}, 1 + time * {most})", (scene, _, _) => scene.Time == 0 ? 1 : most),
            _ => new($"min({most}, max(0, 4 * {most} * (habitat - 0.5)))", (_, site, _) => Math.Clamp(4 * most * (space.Habitat[site] - 0.5), 0, most)),
        };
    }

    public RandomRule Rule { get; }

    public int Most { get; }

    public Formula Capacity { get; }

    public string Text(string settings) => Rule.Text($"model.capacity = \"{Capacity.Text}\", {settings}");
}
