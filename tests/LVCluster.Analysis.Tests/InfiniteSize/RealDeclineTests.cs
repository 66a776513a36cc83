using Xunit.Abstractions;

namespace LVCluster.Analysis.Tests;

/// <summary>Models without a critical point to find, from sweep file to table.</summary>
[Trait("Category", "Long")]
public sealed class RealDeclineTests(ITestOutputHelper output) : IDisposable
{
    private readonly TestFolder test = new();

    public void Dispose() => test.Dispose();

    [Theory]
    [InlineData("no transition on this axis", """
        model = exclusion, replicas = 16, steps = 1000
        parameters { size = 64, dimensions = 1, lambda = [0.2, 0.5, 1, 2, 4] }
        threshold { axis = lambda, of = predator, extrapolate = true }
        """)]
    [InlineData("crash from the start", """
        model = exclusion, replicas = 16, steps = 1000
        parameters { size = 32, start_predator = 0.999, start_prey = 0.00005, lambda = { from = 0.1, to = 0.3, step = 0.05 } }
        threshold { axis = lambda, of = predator, extrapolate = true, max_updates = 3e11 }
        """)]
    [InlineData("discontinuous transition", """
        model { name = schloegl, species = [a], start.a = 1, reactions = ["a + a + 0 -> 3a : lambda", "a + 0 -> 0 + a : 2", "a -> 0 : 1"] }
        replicas = 16, steps = 1000
        parameters { size = 32, lambda = { from = 3, to = 9, step = 1 } }
        threshold { axis = lambda, extrapolate = true, max_updates = 3e11 }
        """)]
    [InlineData("power law over a range", """
        model { name = voter, species = [a, b], start { a = 0.5, b = 0.5 }, reactions = ["a + b -> 2a : k", "b + a -> 2b : k"] }
        replicas = 16, steps = 1000
        parameters { size = 32, k = [0.5, 1, 1.5, 2] }
        threshold { axis = k, of = coexistence, extrapolate = true, max_updates = 3e11 }
        """)]
    public void They_get_a_reason_and_no_number(string reason, string sweep)
    {
        output.WriteLine(string.Join('\n', test.Run(TestFolder.Parse(sweep)).Summary));
        var critical = test.Read("critical");
        var row = critical.Texts("method").ToList().IndexOf(SizeSearch.Name);
        Assert.StartsWith(reason, critical.Texts("note")[row]);
        Assert.Equal(double.NaN, critical.Numbers("value")[row]);
    }
}
