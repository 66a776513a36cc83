using LVCluster.Models;

namespace LVCluster.Sweeps.Tests.Files;

public class RecordingNameTests
{
    [Theory]
    [InlineData("profile = 12, parameters.size = ${profile}", "")]
    [InlineData("clusters { side = 12 }, parameters.size = ${clusters.side}", "")]
    [InlineData("structure = [12], parameters.size = ${structure}", "")]
    [InlineData("profile = 12, parameters.size = ${profile}, record = [profile]", "profile")]
    public void A_variable_with_the_name_of_a_recording_stays_a_variable(string text, string recorded)
    {
        var sweep = Parse($"model = exclusion, {text}");

        Assert.Equal(12, sweep.Grid[0][LatticeShape.SizeParameter]);
        Assert.Equal(recorded, string.Concat(sweep.Settings.Recordings.Select(request => request.Recording.Name)));
        Assert.Empty(sweep.Notes);
    }

    [Fact]
    public void Options_that_a_substitution_reads_stay_options()
    {
        var sweep = Parse("model = exclusion, record = [clusters, profile], clusters.every = 7, profile.every = ${clusters.every}");
        Assert.Equal([7, 7], sweep.Settings.Recordings.Select(request => request.Options[RecordedSteps.Every]));
    }

    [Fact]
    public void A_key_that_nothing_reads_is_taken_for_options() =>
        Assert.Contains("must be a block", Assert.Throws<BadInputException>(() => Parse("model = exclusion, profile = 12")).Message, StringComparison.Ordinal);

    [Fact]
    public void A_species_with_the_name_of_a_column_is_a_fault_only_where_that_table_is_recorded()
    {
        const string Rule = """model { name = mine, species = [position], reactions = ["position -> 0 : 1"], start.position = 1 }""";

        Assert.Equal(2, Parse($"{Rule}, record = [clusters, structure]").Settings.Recordings.Count);
        var refusal = Assert.Throws<BadInputException>(() => Parse($"{Rule}, record = [profile]"));
        Assert.Contains("position is the name of a column of profile", refusal.Message, StringComparison.Ordinal);
    }

    private static Sweep Parse(string text) => SweepFile.Parse(text, "test.conf", [], ModelCatalog.BuiltIn);
}
