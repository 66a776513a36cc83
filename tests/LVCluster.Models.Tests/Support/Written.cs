using LVCluster.Sweeps;

namespace LVCluster.Models.Tests;

internal static class Written
{
    /// <param name="rule">The inside of a `model` block, but for its name.</param>
    public static Sweep Parse(string rule, string parameters, int steps, string rest = "") =>
        SweepFile.Parse($"model {{ name = written\n{rule} }}\nparameters {{ {parameters} }}\nsteps = {steps}\n{rest}", "test.conf", [], ModelCatalog.BuiltIn);
}
