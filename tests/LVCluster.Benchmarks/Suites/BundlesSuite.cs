using LVCluster.Models;

namespace LVCluster.Benchmarks;

internal sealed class BundlesSuite : ContestSuite
{
    public override string Name => "bundles";

    public override string Summary => "One point with bundled or wide noise, through `lvcluster run --threads 1` against plain C, one core each";

    public override Contest[] Contests =>
    [
        Bundled("exclusion", new("exclusion", 256, 200)),
        Bundled("contact", ReactionsSuite.Contact with { Axes = [("lambda", [2])] }),
        Bundled("seasonal", new("seasonal", 256, 400)),
        Bundled("evolving", new("evolving", 256, 1000)),
        Critical("lifetimes-bundled", Noise.Bundled, 3000),
        Critical("lifetimes-wide", Noise.Wide, 3000),
        Critical("lifetimes-wide-uncut", Noise.Wide, 100_000),
    ];

    /// <param name="steps">A search needs 1.6 typical lifetimes, which here are about 2,500 steps.</param>
    private static Contest Critical(string name, Noise noise, int steps) => new(name, "lifetimes at the threshold", new("contact", 64, steps, ("lambda", [1.64877]))
    {
        Definition = "species = [a], reactions = [\"a -> 2a : lambda\", \"a -> 0 : 1\"], start.a = 1",
        Noise = noise,
        IsByHand = true,
        ReplicasOfC = 200,
    }, 4);

    private static Contest Bundled(string name, Workload work) => new(name, "one point", work with { Noise = Noise.Bundled }, 4);
}
