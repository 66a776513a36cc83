using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results.Tests;

public sealed class ShelfTests : IDisposable
{
    private static readonly string[] Tables = ["runs", "series"];
    private static readonly Sweep First = SweepOf("lambda = [0.1, 0.2, 0.3]", replicas: 3), Second = SweepOf("lambda = [0.2, 0.3]", replicas: 2);

    private readonly DirectoryInfo root = Directory.CreateTempSubdirectory("lvcluster-shelf-");

    public void Dispose() => root.Delete(recursive: true);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_kill_before_any_step_loses_and_doubles_nothing(bool goesBack)
    {
        var next = goesBack ? First : Second;
        var (steps, isWhole) = (0, false);
        for (; !isWhole; steps++)
        {
            var folder = Filled($"{steps}", First);
            var all = Array.ConvertAll(Tables, table => Exported(folder, table));

            isWhole = TryArrange(folder, Second, steps);

            Assert.Equal(all, Tables.Select(table => Exported(folder, table)));
            Assert.Distinct(IdsIn(folder, "runs"));
            Assert.True(TryArrange(folder, next, int.MaxValue));
            Assert.Equal(all, Tables.Select(table => Exported(folder, table)));
            Assert.Equal(IdsOf(next), IdsIn(folder, "runs"));
            Assert.Equal(IdsOf(next).SelectMany(id => Enumerable.Repeat(id, 4)), IdsIn(folder, "series"));
            Assert.Equal(IdsOf(First).Except(IdsOf(next)), IdsIn(folder, "earlier-sweeps/runs"));
        }
        Assert.InRange(steps, 20, 100);
    }

    [Fact]
    public void A_recording_with_other_options_does_not_come_back()
    {
        var folder = Filled("options", First);
        TryArrange(folder, SweepOf("lambda = 0.9", 1), int.MaxValue);

        TryArrange(folder, SweepOf("lambda = [0.1, 0.2, 0.3]", 3, "series.every = 2"), int.MaxValue);

        Assert.Equal((9, 0, 9 * 4), (IdsIn(folder, "runs").Count, IdsIn(folder, "series").Count, IdsIn(folder, "earlier-sweeps/superseded/series").Count));
    }

    [Fact]
    public void A_damaged_part_does_not_come_back()
    {
        var (folder, notices) = (Filled("damage", First), new List<string>());
        TryArrange(folder, SweepOf("lambda = 0.9", 1), int.MaxValue);
        File.AppendAllText(Directory.GetFiles(folder["earlier-sweeps/runs"])[0], "damage");

        var fetched = new Shelf(new ResultFolder(folder.Root), Extent.Of(First), () => { }, notices.Add).Fetch();

        Assert.Equal(6, fetched.Where(entry => entry.Part.Directory() == "runs").Sum(entry => entry.Runs.Count));
        Assert.Contains("is damaged", Assert.Single(notices));
    }

    private static Sweep SweepOf(string axis, int replicas, string more = "") => SweepFile.Parse(
        $"model = exclusion, steps = 3, replicas = {replicas}, record = [series], parameters {{ size = 4, {axis} }}\n{more}", "sweep.conf", [], ModelCatalog.BuiltIn);

    private static List<string> IdsOf(Sweep sweep) =>
        [.. sweep.Grid.Points.SelectMany(point => Enumerable.Range(0, sweep.Replicas).Select(replica => $"{RunId.Of(sweep.Settings, point, replica)}")).Order()];

    /// <summary>As a reader that knows nothing of us sees them.</summary>
    private static List<string> IdsIn(ResultFolder folder, string directory) =>
        !Directory.Exists(folder[directory]) ? [] : [.. Directory.GetFiles(folder[directory]).SelectMany(file => ParquetInput.ReadAll(file).Texts("run_id")).Order()];

    private static byte[] Exported(ResultFolder folder, string table)
    {
        using var bytes = new MemoryStream();
        TextOutput.WriteDelimited(bytes, TableExport.Of(new ResultFolder(folder.Root), table, warning => Assert.Fail(warning)), ',');
        return bytes.ToArray();
    }

    private static bool TryArrange(ResultFolder folder, Sweep sweep, int steps)
    {
        var shelf = new Shelf(new ResultFolder(folder.Root), Extent.Of(sweep), () => _ = steps-- > 0 ? 0 : throw new TimeoutException("killed"), _ => { });
        try
        {
            shelf.Clear();
            shelf.Fetch();
            return true;
        }
        catch (TimeoutException)
        {
            return false;
        }
    }

    /// <summary>With a part for each replica.</summary>
    private ResultFolder Filled(string name, Sweep sweep)
    {
        var folder = new ResultFolder(root.CreateSubdirectory(name).FullName);
        for (var replica = 0; replica < sweep.Replicas; replica++)
        {
            var runs = sweep.Grid.Points.Select(point =>
                new FinishedRun(RunId.Of(sweep.Settings, point, replica), point, BatchExecution.Complete(sweep.Settings, [point], replica)[0], ~0));
            new PartWriter(folder, sweep.Settings).Write([.. runs], []);
        }
        return folder;
    }
}
