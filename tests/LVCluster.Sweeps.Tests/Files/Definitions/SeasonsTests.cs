using LVCluster.Models;
using static LVCluster.Sweeps.Tests.Files.Definitions.Written;

namespace LVCluster.Sweeps.Tests.Files.Definitions;

public sealed class SeasonsTests
{
    /// <summary>After each step, a fills the lattice if the step was lean and is absent if not.</summary>
    private const string ShowsLean = "\"0 -> a : seasonal(40, 0)\", \"a -> 0 : seasonal(0, 40)\", \"b -> 0 : 40\"";

    private const int Steps = 2000;

    [Theory]
    [InlineData("lattice", "periodic")]
    [InlineData("lattice", "random")]
    [InlineData("mean-field", "periodic")]
    [InlineData("mean-field", "random")]
    public void Lean_share_is_the_one_asked_for(string level, string switching)
    {
        var parameters = $"size = 2, switching = {switching}, period = [1, 3, 4], low_fraction = [0, 0.1, 0.5, 0.9, 1]";
        var sweep = Advice.Read(FileOf(ShowsLean, parameters, $"start.b = 0.5, level = {level}"), $"steps={Steps}");

        Assert.All(sweep.Grid.Points, point =>
        {
            var share = point.Number("low_fraction");
            var measured = BatchExecution.Complete(sweep.Settings, [point], replica: 0)[0].Summary[RunSummary.IndexOf(sweep.Model, "a_mean")];

            // Seasons this short scatter no more than independent steps do. A periodic run can end within a period.
            var allowed = switching == "random" ? 4 * Math.Sqrt(share * (1 - share) / Steps) : share is 0 or 1 ? 0 : 1.0 / Steps;
            Assert.Equal(share, measured, allowed + 1e-9);
        });
    }

    [Theory]
    [InlineData("period = 4, low_fraction = 0.1", 1)]
    [InlineData("period = 5", 1)]
    [InlineData("period = 10, low_fraction = 0.3", 0)]
    [InlineData("period = 10, low_fraction = [0, 1]", 0)]
    [InlineData("period = 110, low_fraction = 0.909", 0)]
    [InlineData("switching = random, period = 10, low_fraction = [0, 0.05, 1]", 1)]
    [InlineData("switching = random, period = 10, low_fraction = [0.1, 0.25, 0.9]", 0)]
    [InlineData("switching = random, period = 1", 0)]
    public void Only_runs_whose_seasons_were_rounded_are_corrected(string parameters, int correction)
    {
        var sweep = Advice.Read(FileOf("\"a -> b : seasonal(k, 1)\"", $"k = [2, 1], {parameters}"));

        Assert.All(sweep.Grid.Points, point => Assert.Equal(point.Number("k") == 1 ? 0 : correction, sweep.Model.CorrectionAt(point)));
    }

    [Theory]
    [InlineData("period", "period = 7", 0)]
    [InlineData("seasonal(1, 2)", "period = 40", 40)]
    [InlineData("seasonal(1, 2)", "period = 40, switching = random", 40)]
    [InlineData("seasonal(1, 2)", "period = 4, low_fraction = 0.1", 10)]
    [InlineData("seasonal(1, 2)", "low_fraction = 1", 0)]
    [InlineData("seasonal(k, 2)", "k = 2", 0)]
    public void Rule_says_how_often_its_seasons_come(string rate, string parameters, double cycle)
    {
        var sweep = Reaction($"a -> b : {rate}", parameters);

        Assert.Equal(cycle, sweep.Model.SeasonCycle(sweep.Grid[0]), 1e-9);
    }

    [Fact]
    public void Plug_in_has_the_seasons_of_its_period_unless_that_is_a_rate()
    {
        Model seasonal = new PlugIn(new IntegerParameter("period", 30, "Length of a year")), steady = new PlugIn(Parameter.Rate("period", 30, "A rate"));

        Assert.Equal((30, 0), (seasonal.SeasonCycle(seasonal.DefaultPoint), steady.SeasonCycle(steady.DefaultPoint)));
    }

    [Theory]
    [InlineData(4, 1)]
    [InlineData(5, double.NaN)]
    public void Unequal_periods_are_not_called_period_doubling(int period, double response)
    {
        const string Relaxing = "\"0 -> a : seasonal(0.2, 1)\", \"a -> b : 1\", \"b -> 0 : 1\"";
        var sweep = Advice.Read(FileOf(Relaxing, $"period = {period}", "start.a = 0.5, level = mean-field"), "record=[strobe]", "discard=500");

        Assert.Equal(response, BatchExecution.Complete(sweep.Settings, [sweep.Grid[0]], replica: 0)[0].Recordings[0][^1]);
    }

    private sealed class PlugIn(Parameter parameter) : Model
    {
        public override string Name => "plug-in";
        public override string Summary => Name;
        public override IReadOnlyList<string> Species => ["a"];
        public override IReadOnlyList<Parameter> Parameters => [parameter];

        public override Simulation Start(Run run) => throw new NotSupportedException();
    }
}
