using LVCluster.Models;

namespace LVCluster.Benchmarks;

internal sealed class SeeingSuite : ContestSuite
{
    public static readonly Workload Majority = Written("majority", """
        species = [up, down], start { up = 1 }
        reactions = [
          "up -> down : if(near(up) > 2, q, if(near(up) == 2, 0.5, 1 - q))"
          "down -> up : if(near(down) > 2, q, if(near(down) == 2, 0.5, 1 - q))"
        ]
        """, Workload.Axis("q", 0.002m, 0.001m, 64));

    private static readonly Workload Drylands = Written("drylands", """
        species = [plant, degraded], start { plant = 0.8 }
        define { cover = "density(plant)", shelter = "near(plant) / 4" }
        reactions = [
          "0 -> plant : (0.1 * cover + 0.9 * shelter) * (0.6 - 0.3 * cover)"
          "plant -> 0 : m"
          "0 <-> degraded : 0.2, 0.0001 + 0.9 * shelter"
        ]
        """, Workload.Axis("m", 0.068m, 0.001m, 64));

    private static readonly Workload Dilemma = Written("dilemma", """
        species = [c, d], start { c = 0.5, d = 0.5 }
        define { payoff = "if(count(c), near(c) + 1, b * near(c))", imitation = "1 / (1 + exp((payoff - payoff') / 0.1))" }
        reactions = ["c + d -> d + d : imitation", "d + c -> c + c : imitation"]
        """, Workload.Axis("b", 1.272m, 0.004m, 64));

    public override string Name => "seeing";

    public override string Summary => "Rates that see, through `lvcluster run --threads 1` against byhand.c, one core each";

    public override Contest[] Contests => [.. Three(Majority, 0.06), .. Three(Drylands, 0.1), .. Three(Dilemma, 1.4)];

    private static Workload Written(string name, string definition, (string, double[]) axis) => new(name, 256, 500, axis) { Definition = definition, IsByHand = true };

    private static Contest[] Three(Workload grid, double usual)
    {
        var point = grid with { Axes = [(grid.Axes[0].Name, [usual])] };
        return
        [
            new(grid.ModelName, $"64 values of {grid.Axes[0].Name}", grid, 4),
            new($"{grid.ModelName}-bundled", "one point, bundled", point with { Noise = Noise.Bundled }, 4),
            new($"{grid.ModelName}-single", "single runs", point, 4),
        ];
    }
}
