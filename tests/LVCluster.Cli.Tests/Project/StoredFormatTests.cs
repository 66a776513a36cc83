using System.Globalization;

namespace LVCluster.Cli.Tests;

/// <summary>
/// `tests/fixtures/format-1` was stopped in mid-run, with parts, sums, a journal and a checkpoint. `expected-*.csv` are
/// the exports of the same sweep unbroken. None of these is ever regenerated.
/// </summary>
public sealed class StoredFormatTests
{
    private static readonly string Fixture = Path.Combine(Shell.Repository, "tests", "fixtures", "format-1");

    [Fact]
    public void A_folder_of_format_1_opens_whole_and_resumes_from_its_checkpoint()
    {
        using var lab = new Lab();
        Shell.Run("cp", "-R", Path.Combine(Fixture, "folder"), lab.Folder.Root);
        var stored = lab.Export().Split('\n', StringSplitOptions.RemoveEmptyEntries).Length - 1;
        Assert.InRange(stored, 1, 11);

        var run = lab.Start("run", "out/sweep.conf", "--out", Lab.Out).Exits(0).Says("Resuming 1 shard");
        Assert.All(["damaged", "missing", "cannot"], trouble => Assert.DoesNotContain(trouble, run.Errors));
        Assert.Contains(string.Create(CultureInfo.InvariantCulture, $"Done: {12 - stored} new runs"), run.Output);
        foreach (var table in new[] { "runs", "series", "strobe_mean" })
        {
            // Later versions may add columns, and must keep these.
            var (expected, actual) = (Columns(File.ReadAllText(Path.Combine(Fixture, $"expected-{table}.csv"))), Columns(lab.Export(table)));
            Assert.All(expected, column => Assert.Equal(column.Value, actual[column.Key]));
        }
    }

    private static Dictionary<string, string[]> Columns(string csv)
    {
        var rows = csv.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(',')).ToList();
        return rows[0].Index().ToDictionary(column => column.Item, column => rows.Skip(1).Select(row => row[column.Index]).ToArray());
    }
}
