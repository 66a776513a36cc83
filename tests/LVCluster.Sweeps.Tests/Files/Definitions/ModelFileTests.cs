using LVCluster.Models;
using LVCluster.Models.Reactions;

namespace LVCluster.Sweeps.Tests.Files.Definitions;

public sealed class ModelFileTests : IDisposable
{
    private const string Habitat = "fields.forest.file = \"map\", start.a = forest";

    private readonly string folder = Directory.CreateTempSubdirectory().FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public void Top_row_is_the_highest_and_cells_without_data_do_not_count()
    {
        var sweep = Read(Habitat, "1,1,NA\n0,NA,1\n");
        var (simulation, counts, density) = (sweep.Model.Start(new Run(sweep.Settings, sweep.Grid[0], 0)), new int[6], new double[1]);
        ((ILatticeState)simulation).ReadSites(0, counts);
        simulation.ReadDensities(density);

        Assert.Equal([0, 0, 1, 1, 1, 0], counts);
        Assert.Equal(0.75, density[0]);
        Assert.Equal(3, sweep.Grid[0][LatticeShape.SizeParameter]);
    }

    [Fact]
    public void Note_on_a_file_says_once_where_it_is_named()
    {
        var note = Assert.Single(Read("space.network = \"map\", start.a = 1", "from,to\nx,y\ny,X\n").Notes, note => note.Contains("capitals"));
        Assert.Equal(1, note.AsSpan().Count(".conf:"));
    }

    [Theory]
    [InlineData(Habitat, "0.5,1\n1,0.25\n", "0,50;1\r\n1;0,25\r\n", "0.5,1\n1,0.26\n")]
    [InlineData("space.network = \"map\", start.a = 1", "from,to\nx,y\ny,z\n", "source\ttarget\nz\ty\ny\tx\n", "from,to\nx,y\nx,z\n")]
    public void Values_of_a_file_are_part_of_the_rule_and_its_spelling_is_not(string keys, string file, string respelled, string edited)
    {
        Assert.Equal(Read(keys, file).FirstRunId(), Read(keys, respelled).FirstRunId());
        Assert.NotEqual(Read(keys, file).FirstRunId(), Read(keys, edited).FirstRunId());
    }

    [Theory]
    [InlineData(Habitat, "0.5,1\n1,0.25\n")]
    [InlineData("space.network = \"map\", start.a = 0.5", "from,to\nx,y\ny,z\n")]
    public void Model_is_restored_from_its_text_and_its_files_alone(string keys, string file)
    {
        var sweep = Read(keys, file);
        File.Delete(Path.Combine(folder, "map"));
        var restored = ModelBlockReader.Restore(sweep.Model.Identity, isDeterministic: false, [.. sweep.Definition().Files]);

        Assert.Equal(sweep.FirstResult(), (sweep with { Settings = new RunSettings(restored) }).FirstResult());
    }

    [Theory]
    [InlineData(Habitat, "size = 64", "size is 2 and cannot be 64")]
    [InlineData(Habitat + ", space.sides = [2, 2]", "", "gives the sides, 2 by 2")]
    [InlineData(Habitat + ", level = mean-field", "", "a file makes every site differ")]
    [InlineData("fields.forest.file = \"map\", start.a = \"3 * forest\"", "", "add up to")]
    public void What_does_not_suit_the_file_is_refused(string keys, string parameters, string words) =>
        Assert.Contains(words, Samples.Refusal(() => Read(keys, "0.5,1\n1,0.25\n", parameters)));

    [Theory]
    [InlineData("start.a = \"site.x / 9\"", "no coordinates")]
    [InlineData("start.a = 1, space.edges = closed", "in place of a lattice")]
    public void What_needs_a_lattice_is_refused_on_a_network(string keys, string words) =>
        Assert.Contains(words, Samples.Refusal(() => Read($"space.network = \"map\", {keys}", "from,to\nx,y\ny,z\n")));

    [Fact]
    public void Edited_copy_in_a_result_folder_is_refused()
    {
        var sweep = Read(Habitat, "0.5,1\n1,0.25\n");
        var (path, bytes) = sweep.Definition().Files.Single();
        Directory.CreateDirectory(Path.Combine(folder, ModelFile.Folder));
        Sweep Stored() => SweepFile.Parse(SweepWriter.Resolved(sweep), Path.Combine(folder, "sweep.conf"), [], ModelCatalog.BuiltIn);

        File.WriteAllBytes(Path.Combine(folder, path), bytes);
        Assert.Equal(sweep.FirstRunId(), Stored().FirstRunId());
        File.AppendAllText(Path.Combine(folder, path), "0,0\n");
        Assert.Contains("no longer has the values", Samples.Refusal(Stored));
    }

    private Sweep Read(string keys, string file, string parameters = "")
    {
        File.WriteAllText(Path.Combine(folder, "map"), file);
        var text = $"model {{ name = mapped, species = [a], reactions = [\"a -> 2a : 2\", \"a -> 0 : 1\"], {keys} }}, steps = 3, parameters {{ {parameters} }}";
        return SweepFile.Parse(text, Path.Combine(folder, "sweep.conf"), [], ModelCatalog.BuiltIn);
    }
}
