using LVCluster.Models;
using static LVCluster.Sweeps.Tests.Files.Samples;

namespace LVCluster.Sweeps.Tests.Files;

public class SweepWriterTests
{
    [Theory]
    [InlineData(Clean)]
    [InlineData("model = toy-equations, steps = [5, 10], probe.at = [0, 3]")]
    [InlineData("model = toy-lattice, parameters { omega_eta_a = [1e-30, 1e30, inf], excess = [keep, cull], mu { values = [0.01, 0.5], scale = log } }")]
    [InlineData("model = toy-lattice, parameters { size { from = 2, to = 9, count = 30, scale = log }, bias { from = 3e-9, to = -1e-9, step = -1.5e-9 } }")]
    [InlineData("model = toy-lattice, points = [{ steps = 9, excess = cull }, { steps = 5 }]")]
    [InlineData("model = toy-lattice, points = [{ mu = 0.5 }, { mu = 0.2 }], threshold.axis = mu")]
    public void The_resolved_file_reads_back_as_an_equal_sweep(string text)
    {
        var resolved = SweepWriter.Resolved(Parse(text));
        Assert.Equal(Parse(text).Meaning(), Parse(resolved).Meaning());
        Assert.Equal(resolved, SweepWriter.Resolved(Parse(resolved)));
    }

    [Fact]
    public void The_resolved_file_spells_out_defaults_and_keeps_ranges_short()
    {
        var resolved = SweepWriter.Resolved(
            Toy("parameters.mu { from = 0, to = 1, step = 1e-4 }\nrecord = probe\nprobe.at { from = 0, to = 1000, step = 1 }"));
        string[] defaults =
            ["seed = 1", "replicas = 8", "steps = 1000", "discard = 0", "noise = common", "k_high = 10", "mixed = false", "reach = 1", "keep = runs"];
        Assert.All(defaults, line => Assert.Contains(line, resolved));
        Assert.InRange(resolved.Length, 0, 500);
    }

    [Fact]
    public void Every_model_has_a_starter_that_discards_half_its_steps_and_accepts_each_recording_with_default_options()
    {
        var catalog = new ModelCatalog([.. ModelCatalog.BuiltIn.Models, .. Catalog.Models]);
        Assert.All(catalog.Models, model =>
        {
            var sweep = SweepFile.Parse(SweepWriter.Starter(model), "start.conf", [$"record=[{string.Join(", ", model.Recordings)}]"], catalog);
            Assert.Equal([model.StartingPoint], sweep.Grid.Points);
            Assert.Equal(sweep.Grid[0][Model.Steps], 2 * sweep.Settings.Discard);
            Assert.Empty(sweep.Notes);
            Assert.Equal(sweep.Meaning(), SweepFile.Parse(SweepWriter.Resolved(sweep), "sweep.conf", [], catalog).Meaning());
        });
    }
}
