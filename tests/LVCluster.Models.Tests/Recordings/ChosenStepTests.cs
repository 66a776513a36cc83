namespace LVCluster.Models.Tests.Recordings;

public class ChosenStepTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    public void A_snapshot_has_every_site_at_its_position(int dimensions)
    {
        var model = new ScriptedModel(3, dimensions) { Count = (step, species, site) => species == 0 ? site : step };
        var rows = model.Record("snapshots", 5);
        Assert.Equal(model.Shape.Sites, rows.Count);
        Assert.All(rows, row => Assert.Equal((5, row["x"] + 3 * row["y"] + 9 * row["z"] + 27 * row["w"], 5), (row["step"], row["a"], row["b"])));
    }

    [Theory]
    [InlineData(new int[0], 0, new[] { 10 })]
    [InlineData(new[] { 0, 3, 7, 99 }, 0, new[] { 0, 3, 7 })]
    [InlineData(new int[0], 4, new[] { 0, 4, 8 })]
    [InlineData(new[] { 4, 5 }, 4, new[] { 0, 4, 5, 8 })]
    public void Steps_are_those_of_at_and_every_or_else_the_last(int[] at, int every, int[] expected) =>
        Assert.Equal(expected, new ScriptedModel().Record("snapshots", 10, at: at, options: ("every", every))
            .Select(row => (int)row["step"]).Distinct());

    [Fact]
    public void Traits_put_each_species_in_its_bin()
    {
        var rows = new ScriptedModel { Density = (step, species) => step + species }.Record("traits", 9, at: [6], options: ("bins", 4));
        Assert.Equal(8, rows.Count);
        Assert.Equal(
            [(0.0, 0.125, 6.0, 0.0), (0, 0.375, 0, 7), (1, 0.625, 6, 0), (1, 0.875, 0, 7)],
            rows.Where(row => row["a"] + row["b"] > 0).Select(row => (row["trait"], row["value"], row["a"], row["b"])));
    }

    [Fact]
    public void Default_options_suit_the_smallest_point()
    {
        var model = new ScriptedModel { Period = 1 };
        Assert.All(model.Recordings.Where(recording => recording is not LatticesRecording), recording => Assert.NotEmpty(model.Record(recording.Name, 1)));
    }
}
