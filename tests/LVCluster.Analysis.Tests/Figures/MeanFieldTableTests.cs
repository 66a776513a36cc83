using static LVCluster.Analysis.Tests.TestFolder;

namespace LVCluster.Analysis.Tests;

public sealed class MeanFieldTableTests : IDisposable
{
    private readonly TestFolder test = new();

    public void Dispose() => test.Dispose();

    [Fact]
    public void The_boundary_of_stiff_reactions_is_in_its_table_for_every_row()
    {
        test.Run(Parse(Fault("stiff-boundary")));

        var table = test.Read(MeanFieldTable.Name);
        Assert.Subset(table.Numbers("flip").ToHashSet(), new HashSet<double> { 1, 1000 });
        Assert.All(table.Numbers("value"), value => Assert.Equal(0.5, value, 1e-4));
        Assert.All(table.Texts("direction"), direction => Assert.Equal("rising", direction));
    }

    [Fact]
    public void Where_the_theory_has_not_converged_it_is_named_and_not_drawn()
    {
        var model = new CoinModel { HasMeanFieldAt = point => point[CoinModel.Y] < 5 };
        var sweep = SweepOf(model, 1, 4, Linear(CoinModel.X, 0, 1, 11), Linear(CoinModel.Y, 1, 9, 5));

        var summary = test.Run(sweep).Summary;

        var table = test.Read(MeanFieldTable.Name);
        Assert.All(table.Numbers("y").Zip(table.Texts("status")), row => Assert.Equal(row.First < 5 ? "crossing" : "not converged", row.Second));
        Assert.Contains(summary, line => line.StartsWith("The mean-field theory has not converged", StringComparison.Ordinal));
        var boundary = Assert.Single(new Boundaries(new MapData(sweep), null, null, CancellationToken.None).MeanField);
        Assert.InRange(boundary.Pieces.SelectMany(piece => piece).Max(point => point.Y), 4, 5);
    }
}
