using static LVCluster.Sweeps.Tests.Files.Definitions.Written;

namespace LVCluster.Sweeps.Tests.Files.Definitions;

public sealed class IdentityTests
{
    private static readonly Sweep Original = Advice.Read(MayLeonard);

    [Theory]
    [InlineData("\"a + b -> a + 0 : lambda\"", "\"A+B → A, (λ)\"  # predation")]
    [InlineData("groups { x = [a, b, c], y = [a, b, c, 0] }", "groups { Y = [empty, c, b, a], X = [c, a, b] }")]
    [InlineData("\"x + 0 -> x + x : seasonal(sigma, 2 * sigma)\"",
        "\"c -> 2c : seasonal(σ, 2*σ)\", \"a -> 2a : seasonal(σ, 2.0*σ)\", \"b -> 2b : Seasonal(σ, 2*σ)\"")]
    [InlineData("a = 0.25, b = \"share / 2\", c = 0.25", "C = 0.250, b = \"share/2\", a = 2.5e-1")]
    [InlineData("founder = a", "founder = A, level = lattice")]
    [InlineData("\n", "\r\n")]
    public void Spelling_changes_no_id_and_no_number(string written, string respelled) => AssertSame(MayLeonard.Replace(written, respelled));

    [Fact]
    public void Order_of_the_reactions_changes_no_id_and_no_number()
    {
        var lines = MayLeonard.Split('\n');
        Array.Reverse(lines, 5, 5);

        AssertSame(string.Join('\n', lines));
    }

    [Fact]
    public void Stored_sweep_file_and_the_text_for_workers_give_the_same_model()
    {
        AssertSame(SweepWriter.Resolved(Original));
        Assert.Equal(Original.Model.Identity, ModelBlockReader.Restore(Original.Model.Identity, isDeterministic: false, files: []).Identity);
    }

    [Theory]
    [InlineData("a + b -> a + 0", "a + b -> a + a")]
    [InlineData("a + b -> a + 0", "b + a -> 0 + a")]
    [InlineData("2 * sigma", "3 * sigma")]
    [InlineData("y = [a, b, c, 0]", "y = [a, b, c]")]
    [InlineData("c = 0.25", "c = 0.2")]
    [InlineData("founder = a", "founder = b")]
    [InlineData("founder = a", "founder = a, level = mean-field")]
    [InlineData("species = [a, b, c]", "species = [b, a, c]")]
    public void Any_edit_of_the_rule_changes_the_ids(string written, string edited)
    {
        var sweep = Advice.Read(MayLeonard.Replace(written, edited));

        Assert.False(sweep.Model.Identity.IsSameRule(Original.Model.Identity));
        Assert.NotEqual(Original.FirstRunId(), sweep.FirstRunId());
        Assert.NotEqual(RunId.PointId(Original.Model, Original.Grid[0]), RunId.PointId(sweep.Model, sweep.Grid[0]));
    }

    /// <summary>Stored folders depend on these. They were recorded from this program, and say nothing about the law.</summary>
    [Theory]
    [InlineData("common", "r2153a142671831ab-0 88 322 96")]
    [InlineData("bundled", "r6726a52040d2c021-0 191 222 103")]
    public void Ids_and_random_streams_stay_as_they_are(string noise, string recorded)
    {
        var sweep = Advice.Read(MayLeonard, $"noise={noise}");
        var individuals = sweep.Model.Species.Select(species => Models.RunSummary.IndexOf(sweep.Model, $"{species}_mean"))
            .Select(cell => Math.Round(sweep.FirstResult()[cell] * 8 * 8 * 10));

        Assert.Equal(recorded, $"{sweep.FirstRunId()} {string.Join(' ', individuals)}");
    }

    private static void AssertSame(string text)
    {
        var sweep = Advice.Read(text);

        Assert.NotEqual(MayLeonard, text);
        Assert.Equal(Original.Model.Identity, sweep.Model.Identity);
        Assert.Equal(Original.FirstRunId(), sweep.FirstRunId());
        Assert.Equal(Original.FirstResult(), sweep.FirstResult());
    }
}
