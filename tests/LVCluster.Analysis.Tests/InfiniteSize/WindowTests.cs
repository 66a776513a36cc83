using System.Globalization;

namespace LVCluster.Analysis.Tests;

/// <summary>A contact process whose birth rate peaks in the middle of the axis, so that both edges of its window are known.</summary>
public sealed class WindowTests : IDisposable
{
    private const double CriticalBirthRate = 1.64877;

    private readonly TestFolder test = new();

    public void Dispose() => test.Dispose();

    [Fact]
    [Trait("Category", "Long")]
    public void Both_edges_are_found_on_every_line_and_shown_before_the_exponents()
    {
        var summary = test.Run(Window("[2, 2.3]", "tolerance = 0.02")).Summary;
        Assert.Equal(4, summary.Count(line => line.Contains("q_c", StringComparison.Ordinal)));

        var critical = test.Read("critical");
        var rows = critical.Texts("quantity").Index().Where(row => row.Item == CriticalResult.CriticalValue).Select(row => row.Index).ToList();
        Assert.Equal(4, rows.Count);
        Assert.All(rows, row =>
        {
            var side = critical.Texts("note")[row].StartsWith("rising", StringComparison.Ordinal) ? -1 : 1;
            var known = 0.5 + side * Math.Sqrt((critical.Numbers("top")[row] - CriticalBirthRate) / 4);
            Assert.InRange(known, critical.Numbers("low")[row], critical.Numbers("high")[row]);
        });
    }

    [Fact]
    public void Runs_that_two_edges_both_ask_for_count_once()
    {
        var sweep = Window("1.4", "max_updates = 2e10");
        var summary = test.Run(sweep).Summary;
        Assert.Equal(2, test.Read("critical").Texts("note").Length);

        var added = Bundle.WideReplicas * (TestFolder.RunsOf(Refinement.Plan(sweep, test.Folder)).Distinct().Count() - sweep.Runs);
        Assert.InRange(added, 1, long.MaxValue);
        var remark = string.Create(CultureInfo.InvariantCulture, $"Extrapolation added {added:N0} runs");
        Assert.Contains(summary, line => line.StartsWith(remark, StringComparison.Ordinal));
    }

    private static Sweep Window(string peaks, string keys) => TestFolder.Parse($$"""
        model { name = window, species = [a], start.a = 1, reactions = ["a -> 2a : top - 4 * (q - 0.5)^2", "a -> 0 : 1"] }
        steps = 500
        parameters { size = 16, q = { from = 0, to = 1, step = 0.1 }, top = {{peaks}} }
        threshold { axis = q, extrapolate = true, {{keys}} }
        """);
}
