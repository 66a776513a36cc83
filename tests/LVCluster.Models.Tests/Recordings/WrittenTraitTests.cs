namespace LVCluster.Models.Tests.Recordings;

public sealed class WrittenTraitTests
{
    /// <summary>Of five cells the last is no site. `a` has 3 on site 0 and 1 on site 2, and `b` has 2 on site 1.</summary>
    private static readonly ScriptedModel Model = new()
    {
        Geometry = new LatticeGeometry(Tiling.Square, [5], [true], [true, true, true, true, false]),
        Traits = ["eta", "size"],
        Count = (_, species, site) => (species, site) switch { (0, 0) => 3, (0, 2) => 1, (1, 1) => 2, _ => 0 },
        TraitValue = (_, trait, site, number) => trait == 0 ? number / 2.0 : 6 - 4 * site - number,
    };

    [Fact]
    public void Bins_cover_each_range_with_both_ends_and_a_species_without_the_trait_has_null()
    {
        var rows = Model.Record("traits", 9, at: [6], options: ("bins", 4));

        Assert.Equal([0.125, 0.375, 0.625, 0.875, -1, 1, 3, 5], rows.Select(row => row["value"]));
        Assert.Equal([0.5, 0, 0.25, 0.25, 0.25, 0, 0, 0.75], rows.Select(row => row["a"]));
        Assert.Equal([0.25, 0, 0.25, 0, double.NaN, double.NaN, double.NaN, double.NaN], rows.Select(row => row["b"]));
        Assert.Equal(["eta", "size"], Model.Request("traits").Recording.Keys(Model).Single(key => key.Name == "trait").Labels);
    }

    [Theory]
    [InlineData(0, 2)]
    [InlineData(50, 50)]
    public void Steps_are_evenly_spaced_unless_they_are_chosen(int every, int spacing) => Assert.Equal(
        Enumerable.Range(0, 200 / spacing + 1).Select(i => i * spacing),
        Model.Record("traits", 200, options: [("bins", 1), ("every", every)]).Select(row => (int)row["step"]).Distinct());

    [Fact]
    public void A_snapshot_has_the_mean_of_each_carried_trait_on_each_site()
    {
        var rows = Model.Record("snapshots", 1);

        Assert.Equal(["step", "x", "y", "z", "w", "a", "b", "a_eta", "a_size", "b_eta"], rows[0].Keys);
        Assert.Equal([0.5, double.NaN, 0, double.NaN], rows.Select(row => row["a_eta"]));
        Assert.Equal([5, double.NaN, -2, double.NaN], rows.Select(row => row["a_size"]));
        Assert.Equal([double.NaN, 0.25, double.NaN, double.NaN], rows.Select(row => row["b_eta"]));
    }

    [Fact]
    public void A_rule_without_traits_has_neither_the_recording_nor_the_columns()
    {
        var plain = new ScriptedModel();
        Assert.Empty(StandardRecordings.OfTraitsOf(plain));
        Assert.Equal(["step", "x", "y", "z", "w", "a", "b"], plain.Record("snapshots", 1)[0].Keys);
    }
}
