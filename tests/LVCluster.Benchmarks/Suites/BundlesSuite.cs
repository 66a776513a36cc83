using LVCluster.Models;

namespace LVCluster.Benchmarks;

internal sealed class BundlesSuite : ContestSuite
{
    public override string Name => "bundles";

    public override string Summary => "One point with `noise = bundled`, through `lvcluster run --threads 1` against plain C, one core each";

    public override Contest[] Contests =>
    [
        Bundled("exclusion", new("exclusion", 256, 200)),
        Bundled("contact", ReactionsSuite.Contact with { Axes = [("lambda", [2])] }),
        Bundled("seasonal", new("seasonal", 256, 400)),
        Bundled("evolving", new("evolving", 256, 1000)),
    ];

    private static Contest Bundled(string name, Workload work) => new(name, "one point", work with { Noise = Noise.Bundled }, 4);
}
