using LVCluster.Sweeps;

namespace LVCluster.Models.Tests.Reactions;

/// <summary>A lattice as an expression finds it.</summary>
/// <param name="Densities">By state, as the step began.</param>
internal sealed record Scene(int[] States, double[] Densities, int Time, double K)
{
    public bool IsLean => Time % 2 == 0;

    /// <summary>With a capacity, a cell's state has a digit in this base for each species.</summary>
    public int Base { get; init; }

    public int CountAt(int cell, int state) => Base == 0 || state == 0 ? States[cell] == state ? 1 : 0 : States[cell] / (int)Math.Pow(Base, state - 1) % Base;
}

/// <summary>An expression as a file has it, and its value by the manual, on a site with a partner.</summary>
internal sealed record Formula(string Text, Func<Scene, int, int, double> Value);

internal sealed record TestReaction(int[] Before, int[] After, Formula Rate);

/// <summary>A seeded rule that draws on every kind of expression. Its rates are never negative.</summary>
internal sealed class RandomRule
{
    private readonly Random random;
    private readonly bool hasChance;

    /// <param name="hasChance">Whether it has random fields and patches, for which the formulas have no values.</param>
    /// <param name="depth">Of its rates. At 0 they do not see.</param>
    public RandomRule(Random random, TestSpace space, int species, int reactions, int depth = 2, bool hasChance = false)
    {
        (this.random, Space, Species, this.hasChance) = (random, space, species, hasChance);
        Reactions = [.. Enumerable.Range(0, int.MaxValue).Select(_ => random.Next(1, space.HasLines ? 4 : 3)).Select(length => (Before: States(length), After: States(length)))
            .Where(sides => !sides.Before.SequenceEqual(sides.After)).Take(reactions)
            .Select(sides => new TestReaction(sides.Before, sides.After, Rate(depth, sides.Before.Length > 1)))];
        Start = [.. Enumerable.Range(0, species).Select(_ => random.Next(2) == 0 ? Constant(0.8 / (species + 1))
            : new Formula($"min(habitat + 0.2, 1) * {0.9 / species}", (_, site, _) => Math.Min(space.Habitat[site] + 0.2, 1) * (0.9 / species)))];
        Measured = Times(Count(), Draw(1, hasPartner: false, inMeasure: true));

        int[] States(int length) => [.. Enumerable.Range(0, length).Select(_ => random.Next(species + 1))];
    }

    public TestSpace Space { get; }

    public int Species { get; }

    public List<TestReaction> Reactions { get; }

    public List<Formula> Start { get; }

    /// <summary>The operand of the measure's mean.</summary>
    public Formula Measured { get; }

    public string Text(string settings) => Text(settings, Reactions, Space);

    public string Text(string settings, List<TestReaction> reactions, TestSpace space)
    {
        var texts = string.Join("\n", reactions.Select(reaction => $"\"{Side(reaction.Before)} -> {Side(reaction.After)} : {reaction.Rate.Text}\""));
        return $$"""
            model {
              name = random, species = [{{string.Join(", ", Enumerable.Range(1, Species).Select(Name))}}]
              groups.anyone = [{{string.Join(", ", Enumerable.Range(1, Species).Select(Name))}}]
              reactions = [{{texts}}]
              start { {{string.Join(", ", Start.Select((chance, i) => $"{Name(i + 1)} = \"{chance.Text}\""))}} }
              measures { m = "mean({{Measured.Text}})", full = "density(anyone)" }
              {{(hasChance ? "fields { luck = \"uniform(0, k)\", rough = \"abs(gaussian(luck, 0.3))\" }" : "")}}
              {{space.Block}}
            }
            {{((texts + settings).Contains("seasonal") ? "parameters.period = 2" : "")}}
            {{(!hasChance && (texts + settings + Measured.Text).Contains("patchy") ? "parameters.layout = stripes" : "")}}
            {{settings}}
            """;

        static string Side(int[] states) => states.Length == 0 ? "0" : string.Join(" + ", states.Select(Name));
    }

    public static Sweep Parse(string text) => SweepFile.Parse(text, "random.conf", [], ModelCatalog.BuiltIn);

    public static Formula Times(Formula a, Formula b) => Join($"({a.Text}) * ({b.Text})", a, b, (x, y) => x * y);

    public static Formula Constant(double value) => new($"{value}", (_, _, _) => value);

    public Formula Rate(int depth, bool hasPartner) => Times(Parameter(), depth == 0 ? Number() : Draw(depth, hasPartner));

    /// <param name="term">Negative for a primed individual.</param>
    private static string Name(int term) => term == 0 ? "0" : $"{(char)('a' + Math.Abs(term) - 1)}{(term < 0 ? "'" : "")}";

    private static Formula Parameter() => new("k", (scene, _, _) => scene.K);

    private static Formula Join(string text, Formula a, Formula b, Func<double, double, double> join) =>
        new(text, (scene, site, partner) => join(a.Value(scene, site, partner), b.Value(scene, site, partner)));

    private Formula Number() => Constant(random.Next(2, 16) / 10.0);

    private Formula Count()
    {
        var state = random.Next(Species + 1);
        return new($"count({Name(state)})", (scene, site, _) => scene.CountAt(site, state));
    }

    private Formula Draw(int depth, bool hasPartner, bool inMeasure = false)
    {
        if (depth == 0) return hasPartner && random.Next(3) == 0 && Local() is var local ? new($"({local.Text})'", (scene, _, partner) => local.Value(scene, partner, -1))
            : random.Next(3) == 0 ? Global() : Local();
        var (a, b) = (Draw(depth - 1, hasPartner, inMeasure), Draw(depth - 1, hasPartner, inMeasure));
        return random.Next(inMeasure ? 9 : 10) switch
        {
            0 or 1 => Times(a, b),
            2 => Join($"{a.Text} + {b.Text}", a, b, (x, y) => x + y),
            3 => Join($"({a.Text}) / (0.5 + {b.Text})", a, b, (x, y) => x / (0.5 + y)),
            4 => Join($"if({a.Text} > 0.3137 and not {b.Text} >= 0.7137, 1.5, 0.25)", a, b, (x, y) => x > 0.3137 && !(y >= 0.7137) ? 1.5 : 0.25),
            5 => Join($"2 / (1 + exp(({a.Text}) - ({b.Text})))", a, b, (x, y) => 2 / (1 + Math.Exp(x - y))),
            6 => Join($"abs(sin(pi * ({a.Text})) - cos({b.Text}))", a, b, (x, y) => Math.Abs(Math.Sin(Math.PI * x) - Math.Cos(y))),
            7 => Join($"tanh({a.Text}) + log10(1 + floor(0.0137 + 3 * ({b.Text})))", a, b, (x, y) => Math.Tanh(x) + Math.Log10(1 + Math.Floor(0.0137 + 3 * y))),
            8 => Join($"max({a.Text}, ({b.Text} < 0.2137 or {a.Text} > 0.9137))", a, b, (x, y) => Math.Max(x, y < 0.2137 || x > 0.9137 ? 1 : 0)),
            _ => new($"seasonal({a.Text}, {b.Text})", (scene, site, partner) => (scene.IsLean ? a : b).Value(scene, site, partner)),
        };
    }

    private Formula Global()
    {
        var state = random.Next(Species + 1);
        return random.Next(4) switch
        {
            0 => Number(),
            1 => new("time / (1 + time)", (scene, _, _) => scene.Time / (1.0 + scene.Time)),
            _ => new($"2 * density({Name(state)})", (scene, _, _) => 2 * scene.Densities[state]),
        };
    }

    private Formula Local()
    {
        var (state, axis, width) = (random.Next(Math.Min(2, Species) + 1), random.Next(Space.Dimensions), Space.Coordinates.Max(place => place.FirstOrDefault()) + 1);
        var most = Space.Next.Max(around => around.Length);
        double Around(int site, Func<int, int> count) => Space.Next[site].Where(next => next >= 0).Sum(count) * 2.0 / most;
        return random.Next(hasChance ? 11 : 9) switch
        {
            0 => Count(),
            1 => new($"2 * site.neighbours / {most}", (_, site, _) => Around(site, _ => 1)),
            2 => new("habitat", (_, site, _) => Space.Habitat[site]),
            3 when Space.Dimensions > 0 => new($"site.{"xyzw"[axis]} / (1 + site.x)", (_, site, _) => Space.Coordinates[site][axis] / (1.0 + Space.Coordinates[site][0])),
            4 when Space.Dimensions > 0 => new("patchy(0.25, 1.25)", (_, site, _) => Space.Coordinates[site][0] < (width + 1) / 2 ? 0.25 : 1.25),
            5 when Species <= 2 => new($"2 * near(anyone) / {most}", (scene, site, _) => Around(site, next => Enumerable.Range(1, Species).Sum(any => scene.CountAt(next, any)))),
            9 => new("luck", null),
            10 => new("rough", null),
            _ => new($"2 * near({Name(state)}) / {most}", (scene, site, _) => Around(site, next => scene.CountAt(next, state))),
        };
    }
}
