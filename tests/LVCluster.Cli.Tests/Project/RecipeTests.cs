using System.Globalization;

namespace LVCluster.Cli.Tests;

/// <summary>Runs docs/pipelines.md on a folder that has held two sweeps. LVCLUSTER_READERS names an environment with Python and R.</summary>
public sealed class RecipeTests(RecipeTests.TwoSweeps folder) : IClassFixture<RecipeTests.TwoSweeps>
{
    private const string Demo = "results/demo";

    [Fact]
    public void DuckDB_averages_only_the_current_sweep()
    {
        var recipe = Recipes("sql").Single().Replace(Demo, folder.Lab[Demo], StringComparison.Ordinal);

        Assert.Equal([2L, 0.0], Duck.Rows($"{recipe} SELECT count(*), max(predator) FROM curves WHERE step = 50")[^1]);
    }

    [Fact]
    public void A_join_to_the_list_of_current_runs_loses_none() => Assert.Equal(4, Duck.Scalar<long>(
        $"SELECT count(*) FROM '{folder.Lab[Demo]}/runs/part-*.parquet' JOIN '{folder.Lab[Demo]}/current_runs.parquet' USING (run_id)"));

    [SkippableTheory]
    [InlineData("python", 2, "python", "late = [p for p, step in zip(curves['predator'], curves['step']) if step == 50]; print(len(late), max(late))")]
    [InlineData("r", 2, "Rscript", "late <- curves$predator[curves$step == 50]; cat(length(late), max(late))")]
    public void So_does_every_other_recipe(string language, int recipes, string interpreter, string printLastDensities)
    {
        var reader = Reader(interpreter);
        Assert.Equal(recipes, Recipes(language).Count());
        Assert.All(Recipes(language), recipe =>
        {
            folder.Lab.Write("recipe", recipe + printLastDensities);
            var output = folder.Lab.StartUnder(["sh", "-c", $"PATH=\"$(dirname \"$0\"):{Path.GetDirectoryName(reader)}:$PATH\" {interpreter} recipe"]).Exits(0).Output;
            Assert.Equal([2, 0], output.Split(' ').Select(number => double.Parse(number, CultureInfo.InvariantCulture)));
        });
    }

    internal static string Reader(string interpreter)
    {
        var readers = Environment.GetEnvironmentVariable("LVCLUSTER_READERS");
        Shell.Need(readers is not null, "LVCLUSTER_READERS, as .ci/run sets it");
        return Path.Combine(readers, "bin", interpreter);
    }

    private static IEnumerable<string> Recipes(string language) => ManualTests.Blocks(Path.Combine(Shell.Repository, "docs", "pipelines.md"), language);

    /// <summary>As macOS leaves a folder. At step 50 the first sweep's predators live, and the second's are dead.</summary>
    public sealed class TwoSweeps : IDisposable
    {
        public TwoSweeps()
        {
            Lab.Start("run", Lab.SweepFile, "--out", Demo).Exits(0);
            Lab.Start("run", Lab.SweepFile, "--out", Demo, "--set", "parameters.mu=0.9").Exits(0);
            Assert.True(Duck.Scalar<double>($"SELECT max(predator) FROM '{Lab[Demo]}/earlier-sweeps/series/part-*.parquet' WHERE step = 50") > 0);
            Lab.Write($"{Demo}/runs/._part-0000000000000000.parquet", "Finder's notes");
        }

        internal Lab Lab { get; } = new("model = seasonal, replicas = 2, steps = 50, record = [series], parameters { size = 16, lambda = [0.1, 0.2] }, threshold.axis = lambda");

        public void Dispose() => Lab.Dispose();
    }
}
