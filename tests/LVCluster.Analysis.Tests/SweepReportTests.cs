using static LVCluster.Analysis.Tests.TestFolder;

namespace LVCluster.Analysis.Tests;

public sealed class SweepReportTests : IDisposable
{
    private static readonly ThresholdRequest Survival = new(CoinModel.X, "predator");

    private readonly TestFolder test = new();

    public void Dispose() => test.Dispose();

    [Fact]
    public void Every_line_has_a_row_and_one_without_a_crossing_says_so()
    {
        var sweep = SweepOf(new CoinModel(), 16, 16, Linear(CoinModel.X, 0, 0.6, 7), Axis.Of(LatticeShape.SizeParameter, [2, 64]));
        var findings = test.Run(sweep with { Threshold = Survival });
        var table = test.Read("thresholds");
        Assert.Equal(["no crossing", "crossing"], table.Texts("status"));
        Assert.Equal([null, "rising"], table.Texts("direction"));
        Assert.InRange(CoinModel.ThresholdAt(new CoinModel().DefaultPoint), table.Numbers("low")[1], table.Numbers("high")[1]);
        Assert.Equal("Threshold of predator survival along x, at each size and 16 steps:", findings.Summary[0]);
        Assert.EndsWith("no crossing in range: below one half throughout", findings.Summary[2], StringComparison.Ordinal);
        Assert.Equal("figures/phase-map.png", findings.MainFigure);
    }

    [Fact]
    public void A_flag_can_be_the_subject()
    {
        test.Run(SweepOf(new CoinModel(), 8, 16, Linear(CoinModel.X, 0, 1, 5)) with { Threshold = new(CoinModel.X, "beyond") });
        Assert.Equal([0.625], test.Read("thresholds").Numbers("value"));
    }

    [Fact]
    public void A_sweep_with_no_runs_gets_tables_and_a_report()
    {
        var sweep = SweepOf(new CoinModel(), 8, 16, Linear(CoinModel.X, 0, 1, 5));
        var findings = SweepReport.Write(sweep with { Threshold = Survival with { Tolerance = 0.1 } }, test.Folder);
        Assert.Null(findings.MainFigure);
        Assert.Equal(["no runs"], test.Read("thresholds").Texts("status"));
        Assert.Contains("Unfinished: 0 runs of 40", File.ReadAllText(test.Folder["report.html"]), StringComparison.Ordinal);
    }

    [Fact]
    public void A_single_run_is_printed_and_draws_nothing()
    {
        var findings = test.Run(SweepOf(new CoinModel(isDeterministic: true), 1, 3));
        Assert.Equal(["Mean densities, at size 64 and 3 steps:", "  predator  prey    survivors", "  0.55      1.2978  predator+prey"], findings.Summary);
        Assert.False(Directory.Exists(test.Folder["figures"]));
    }

    [Fact]
    public void What_the_sweep_no_longer_has_is_removed_but_the_users_files_stay()
    {
        test.Run(SweepOf(new CoinModel(), 8, 16, Linear(CoinModel.X, 0, 1, 5)) with { Threshold = Survival });
        File.WriteAllText(test.Folder["figures/mine.png"], "");
        File.AppendAllText(test.Folder.State("figures"), "\nfigures/../points.parquet");
        Assert.True(test.Has("figures/phase-map.svg") && test.Has("thresholds.parquet") && test.Has("lifetimes.parquet"));

        test.Run(SweepOf(new CoinModel(), 1, 16));
        Assert.Equal(["mine.png"], Directory.GetFiles(test.Folder["figures"]).Select(Path.GetFileName));
        Assert.Equal(["current_runs.parquet", "points.parquet"], Directory.GetFiles(test.Folder.Root, "*.parquet").Select(Path.GetFileName).Order());
    }

    [Fact]
    public void Every_table_of_the_analysis_is_one_that_a_changed_sweep_removes() =>
        Assert.Equal(DerivedFiles.Tables.Order(), AnalysisSchemas.Of(new CoinModel()).Select(schema => schema.Table).Except([ErrandTables.Lifetimes, ErrandTables.Trials]).Order());

    [Fact]
    public void The_summary_of_many_lines_is_cut_short()
    {
        var sweep = SweepOf(new CoinModel(isDeterministic: true), 1, 4, Linear(CoinModel.X, 0, 1, 3), Linear(CoinModel.Y, 1, 100, 100));
        var findings = test.Run(sweep with { Threshold = Survival });
        Assert.Equal(24, findings.Summary.Count);
        Assert.Equal(100, test.Read("thresholds").RowCount);
    }

    [Fact]
    public void The_drift_with_size_holds_the_true_shift()
    {
        var sizes = Axis.Of(LatticeShape.SizeParameter, [4, 8, 32]);
        var sweep = SweepOf(new CoinModel(isDeterministic: true), 1, 4, Linear(CoinModel.X, 0, 1, 5), sizes, Axis.Of(CoinModel.Kind, [0, 1]));
        var findings = test.Run(sweep with { Threshold = Survival with { Tolerance = 1e-4 } });
        var drift = test.Read("drift");
        Assert.Equal([4, 8, 4, 8], drift.Numbers("previous"));
        for (var row = 0; row < 4; row++)
        {
            {
                var shift = 1 / drift.Numbers("size")[row] - 1 / drift.Numbers("previous")[row];
                Assert.InRange(shift, drift.Numbers("shift_low")[row], drift.Numbers("shift_high")[row]);
            }
            Assert.InRange(drift.Numbers("shift_high")[row] - drift.Numbers("shift_low")[row], 0, 2e-4);
        }
        Assert.Contains("Drift of the threshold:", findings.Summary);
        Assert.True(test.Has("figures/drift-size.png"));
    }
}
