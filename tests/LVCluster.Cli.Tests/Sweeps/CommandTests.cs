using System.Text.Json;

namespace LVCluster.Cli.Tests;

public sealed class CommandTests
{
    [Fact]
    public void Help_names_every_command_and_the_version_is_a_number()
    {
        using var lab = new Lab();
        var help = lab.Start("--help").Exits(0).Output;
        Assert.All(["run", "plan", "status", "report", "export", "models", "worker", "certs"], command => Assert.Contains($"\n  {command} ", help));
        Assert.Matches(@"^\d+\.\d+\.\d+\s*$", lab.Start("--version").Exits(0).Output);
    }

    [Fact]
    public void Models_gives_a_file_that_runs_into_the_default_folder()
    {
        using var lab = new Lab();
        Assert.Matches(@"seasonal-mean-field +K- = k_low, K\+ = k_high, T_k = period", lab.Start("models").Exits(0).Output);
        lab.Start("models", "nonesuch").Exits(2).Says("seasonal");
        lab.Write("mine.conf", lab.Start("models", "Seasonal").Exits(0).Output);
        Assert.Contains("results/mine/points.parquet", lab.Start("run", "mine.conf", "--set", "steps=10", "--set", "discard=5").Exits(0).Output.Replace('\\', '/'));
    }

    [Fact]
    public void Plan_counts_runs_and_recordings_and_writes_nothing()
    {
        using var lab = new Lab("model = seasonal, replicas = 50, steps = 100, record = [series], parameters { size = 8, lambda = [0.1, 0.2, 0.3] }");
        var plan = lab.Start("plan", Lab.SweepFile).Exits(0).Output;
        Assert.All([@"axis\s+lambda: 3 values", @"runs\s+150 ", @"disk .*series \d+ kB", "core-hours", @"analysis\s+about \d", "memory"],
            line => Assert.Matches(line, plan));
        Assert.All([@"settings\s+seed = 1, replicas = 50, steps = 100", @"size = 8 \(default 64\)", @"checkpoints\s+up to"], line =>
            Assert.Matches(line, plan));
        Assert.Matches(@"\A[1-9]\d*\s*\z", lab.Start("plan", Lab.SweepFile, "--checkpoint-bytes").Exits(0).Output);
        Assert.Equal([lab[Lab.SweepFile]], Directory.GetFileSystemEntries(lab.Root));
    }

    [Fact]
    public void Plan_says_when_a_trial_run_fails()
    {
        using var lab = new Lab("model = paced, steps = 5, parameters.throws_at = 0");
        lab.Start("plan", Lab.SweepFile, "--plugin", Lab.Plugin).Exits(0).Says("a trial run failed").Says("This run was told to throw.");
    }

    [Fact]
    public void DuckDB_status_and_report_read_a_sweep_while_it_runs()
    {
        using var lab = new Lab("model = seasonal, replicas = 1000000, steps = 200, "
            + "record = [series], series.every = 100, parameters { size = 32, lambda = [0.001, 0.2] }");
        var run = lab.Run("--threads", "1");
        lab.Until(status => status.DoneRuns > 0);

        var types = Duck.Rows($"DESCRIBE SELECT * FROM {Duck.Parts(lab, "runs")}").ToDictionary(row => (string)row[0], row => (string)row[1]);
        Assert.All(["run_id", "point_id", "model", "noise", "excess", "outcome"], column => Assert.Equal("VARCHAR", types[column]));
        Assert.All(["engine_version", "seed", "replica", "steps", "discard", "size", "k_low", "period",
            "predator_extinct_at", "prey_extinct_at"], column => Assert.Equal("BIGINT", types[column]));
        Assert.All(["lambda", "predator_mean", "predator_sd", "predator_min", "predator_max", "prey_final"], column => Assert.Equal("DOUBLE", types[column]));
        Assert.True(Duck.Scalar<bool>($"SELECT bool_and((predator_extinct_at IS NULL) = contains(outcome, 'predator')) FROM {Duck.Parts(lab, "runs")}"));
        Assert.Equal("1", Duck.Scalar<string>($"SELECT DISTINCT decode(value) FROM "
            + $"parquet_kv_metadata({Duck.Parts(lab, "runs")}) WHERE decode(key) = 'lvcluster.format'"));

        using var status = JsonDocument.Parse(lab.Start("status", Lab.Out, "--json").Exits(0).Output);
        Assert.Equal(("running", 2_000_000), (status.RootElement.GetProperty("state").GetString(), status.RootElement.GetProperty("total_runs").GetInt32()));
        lab.Start("report", Lab.Out).Exits(0);
        Assert.Equal(2, Duck.Scalar<long>($"SELECT count(*) FROM {Duck.File(lab, "points.parquet")}"));
        Assert.False(run.HasExited);
    }

    [Fact]
    public void Every_export_format_holds_the_stored_doubles_exactly_under_any_locale()
    {
        using var lab = new Lab("model = seasonal, replicas = 3, steps = 40, parameters { size = 9, lambda = [1e-7, 0.3] }");
        lab.Run().Exits(0);
        var plain = lab.Export();
        (lab.Environment["LC_ALL"], lab.Environment["DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"]) = ("de_DE.UTF-8", "0");
        Assert.Equal(plain, lab.Export());

        foreach (var file in new[] { "runs.csv", "runs.tsv", "runs.json", "runs.jsonl", "runs.parquet" })
        {
            lab.Start("export", Lab.Out, "runs", "--to", file).Exits(0);
            const string Columns = "run_id, \"lambda\", predator_mean, prey_sd, predator_extinct_at, outcome";
            Assert.Equal(6, Duck.Scalar<long>($"SELECT count(*) FROM (SELECT {Columns} FROM "
                + $"'{lab[file]}' INTERSECT SELECT {Columns} FROM {Duck.Parts(lab, "runs")})"));
        }
        lab.Start("export", Lab.Out, "runs", "--to", "runs.xlsx").Exits(2).Says(".csv");
        lab.Start("export", Lab.Out, "serie").Exits(2).Says("points, runs");
        lab.Start("export", "elsewhere", "runs").Exits(2).Says("no such folder");
    }
}
