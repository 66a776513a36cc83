namespace LVCluster.Cli.Tests;

/// <summary>Sweeps of the real lattice models for fault tests. A replica is one batch of lanes, and takes about a second.</summary>
internal static class LatticeSweeps
{
    public static string Of(string model, int replicas) => $"model = {model}, replicas = {replicas}, record = [series], series.every = 50\n" + model switch
    {
        "seasonal" => "steps = 1500, parameters { size = 128, lambda = { from = 0.1, to = 0.2, count = 40 } }",
        "exclusion" => "steps = 3000, parameters { size = 128, lambda = { from = 0.15, to = 0.3, count = 40 } }",
        _ => "steps = 1500, parameters { size = 128, sigma = { from = 0.9, to = 1, count = 16 } }",
    };
}
