using static LVCluster.Sweeps.Tests.Files.Samples;

namespace LVCluster.Sweeps.Tests.Files;

public class SweepSummaryTests
{
    [Fact]
    public void Every_setting_and_every_changed_parameter_is_shown() => Assert.Equal(
    [
        "  settings    seed = 5, replicas = 16, steps = 1000, discard = 300, noise = independent",
        "  axis        lambda: 9 values from 0.1 to 0.9: 0.1, 0.2, 0.3, …, 0.8, 0.9",
        "  axis        mu: 2 values: 0.1, 0.25",
        "  axis        k_low, k_high: 2 combinations: (1, 10), (2, 6)",
        "  parameters  size = 32 (default 64), omega_eta_a = 0.2 (default 0.1), excess = cull (default keep), mixed = true (default false)",
        "  record      series { every = 10, keep = mean }",
        "  record      probe { reach = 1, at = { from = 100, to = 500, step = 200 }, keep = runs }",
        "  threshold   { axis = lambda, of = prey, tolerance = 0.002, budget = 900 }",
    ], SweepSummary.Lines(Parse(Clean, "parameters.lambda={ from = 0.1, to = 0.9, step = 0.1 }")));
}
