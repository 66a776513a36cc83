using System.CommandLine;
using LVCluster.Analysis;
using LVCluster.Results;
using LVCluster.Runner;
using static LVCluster.Cli.SharedOptions;

namespace LVCluster.Cli;

internal static class MethodsCommand
{
    public static Command Create()
    {
        var command = new Command("methods", "Print a paragraph for a paper about what was run, and BibTeX for what it cites") { FolderPath, Json, Plugin };
        command.SetAction(given =>
        {
            var folder = given.Folder();
            var sweep = SweepSession.SweepOf(folder, given.Models());
            var methods = Inventory.Reading(folder, () => Methods.Of(folder, Refinement.Plan(sweep, folder), new RunIndex(folder, sweep.Settings)));
            if (!SummaryFile.IsUpToDate(folder, methods.Runs))
            {
                Console.Error.WriteLine("The folder's tables are missing, out of date or from another version, so the paragraph may not match them. "
                    + $"To make them anew: lvcluster report {folder.InCommand()}");
            }
            if (given.GetValue(Json)) JsonOutput.Print(new { methods.Paragraph, methods.Bibtex });
            else Console.WriteLine($"{methods.Paragraph}{Environment.NewLine}{Environment.NewLine}{methods.Bibtex}");
        });
        return command;
    }
}
