namespace LVCluster.Benchmarks;

internal sealed class ReactionsSuite : ContestSuite
{
    public static readonly Workload Contact = Written("contact", """
        species = [a], start { a = 1 }
        reactions = ["a + 0 -> 2a : lambda", "a -> 0 : 1"]
        """, Workload.Axis("lambda", 1.7m, 0.02m, 64));

    private static readonly Workload MayLeonard = Written("may-leonard", """
        species = [a, b, c], start { a = 0.25, b = 0.25, c = 0.25 }
        groups { x = [a, b, c], y = [a, b, c, 0] }
        reactions = ["a + b -> a : lambda", "b + c -> b : lambda", "c + a -> c : lambda", "x -> 2x : 1", "x + y -> y + x : 1"]
        """, Workload.Axis("lambda", 0.5m, 0.02m, 64));

    private static readonly Workload Habitats = Written("habitats", """
        species = [a, b], start { a = 0.3, b = 0.3 }
        reactions = ["a + b -> 2a : lambda * patchy(0.5, 1)", "b -> 2b : seasonal(1, 2)", "a -> 0 : 0.2"]
        """, Workload.Axis("lambda", 0.7m, 0.02m, 64));

    private static readonly Workload ThreeSites = Written("three-sites", """
        species = [a], start { a = 1 }
        reactions = ["a + a + 0 -> 3a : k", "a + 0 -> 0 + a : 1", "a -> 0 : 0.2"]
        """, Workload.Axis("k", 1.5m, 0.02m, 64));

    private static readonly Workload Exclusion = Written("as-exclusion", """
        species = [a, b], start { a = 0.3, b = 0.3 }
        reactions = ["a + b -> 2a : lambda", "b -> 2b : 4", "a -> 0 : 0.1"]
        """, Workload.Axis("lambda", 0.2m, 0.02m, 64));

    public override string Name => "reactions";

    public override string Summary => "Models written as reactions, through `lvcluster run --threads 1` against reactions.c, one core each";

    public override Contest[] Contests =>
    [
        new("contact", "64 λ", Contact, 4),
        new("may-leonard", "64 λ", MayLeonard, 4),
        new("cycle-6", "64 rates of one invasion", Cycle(6), 4),
        new("cycle-8", "64 rates of one invasion", Cycle(8), 4),
        new("cycle-6-swaps", "six species, any two of which swap", Cycle(6, swap: true), 4),
        new("habitats", "64 λ, seasonal and patchy", Habitats, 4),
        new("three-sites", "64 k", ThreeSites, 4),
        new("contact-point", "one point", Contact with { Axes = [("lambda", [2])] }, 4),
        new("as-exclusion", "64 λ", Exclusion, 4),
        new("exclusion", "the same, built in, against textbook.c", Exclusion with { ModelName = "exclusion", Definition = null }, 4),
    ];

    private static Workload Written(string name, string definition, (string, double[]) axis) => new(name, 256, 200, axis) { Definition = definition };

    /// <summary>Each species invades the next.</summary>
    private static Workload Cycle(int count, bool swap = false)
    {
        var species = "abcdefgh"[..count];
        var reactions = species.Select((name, i) => $"\"{name} + {species[(i + 1) % count]} -> 2{name} : {(i == 0 ? "k" : "1")}\"");
        if (swap) reactions = reactions.Concat(from x in species from y in species where x != y select $"\"{x} + {y} -> {y} + {x} : 1\"");
        return Written($"cycle-{count}", $$"""
            species = [{{string.Join(", ", species.AsEnumerable())}}], start { {{string.Join(", ", species.Select(name => $"{name} = \"1 / {count}\""))}} }
            reactions = [{{string.Join(", ", reactions)}}]
            """, Workload.Axis("k", 0.685m, 0.01m, 64));
    }
}
