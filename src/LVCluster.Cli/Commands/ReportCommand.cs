using System.CommandLine;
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
            Wording.PrintFindings(SweepSession.Report(folder, given.Models(), Console.Error.WriteLine), folder);
        });
        return command;
    }
}
