using System.CommandLine;
using LVCluster.Analysis;
using LVCluster.Results;
using LVCluster.Runner;
using static LVCluster.Cli.SharedOptions;

namespace LVCluster.Cli;

internal static class ReportCommand
{
    public static Command Create()
    {
        var command = new Command("report", "Rebuild points, thresholds, figures and the report from what is stored, finished or not") { FolderPath, Plugin };
        command.SetAction(given =>
        {
            var folder = given.Folder();
            var sweep = SweepSession.SweepOf(folder, given.Models());
            foreach (var directory in Part.DirectoriesOf(sweep.Settings)) Inventory.Announced(folder, directory, Console.Error.WriteLine);
            Wording.PrintFindings(SweepReport.Write(sweep, folder), folder);
        });
        return command;
    }
}
