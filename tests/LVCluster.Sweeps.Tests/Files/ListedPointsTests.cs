using LVCluster.Models;

namespace LVCluster.Sweeps.Tests;

public sealed class ListedPointsTests
{
    [Theory]
    [InlineData("{ mu = 0.3, sigma = 0.1 }, { mu = 0.1 }", """[{"parameters":["sigma","mu"],"count":2,"listed":null}]""")]
    [InlineData("{ mu = 0.3, sigma = 0.1 }, { mu = 0.1 }, { mu = 0.3 }", """[{"parameters":["sigma","mu"],"count":2,"listed":[0,1,0]}]""")]
    [InlineData("{ mu = 0.3 }, { mu = 0.1 }, { mu = 0.2 }", """[{"parameters":["mu"],"count":3,"listed":[2,0,1]}]""")]
    [InlineData("{ mu = 0.3 }, { mu = 0.3 }", """[{"parameters":["mu"],"count":1,"listed":[0,0]}]""")]
    [InlineData("{ mu = 0.3 }", "[]")]
    [InlineData("{ }, { }", "[]")]
    public void The_order_and_repeats_of_points_outlast_the_folders_copy_of_the_sweep(string points, string layout)
    {
        var sweep = Parse($"model = seasonal, points = [{points}]");

        Assert.All([sweep, Parse(SweepWriter.Resolved(sweep))], read => Assert.Equal(layout, GridLayout.Of(read.Grid, parameter => parameter.Name).ToJsonString()));
        Assert.Distinct(sweep.Grid.Points);
    }

    private static Sweep Parse(string text) => SweepFile.Parse(text, "sweep.conf", [], ModelCatalog.BuiltIn);
}
