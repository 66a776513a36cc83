using System.CommandLine;

namespace LVCluster.Cli;

internal static class CommandLine
{
    private static readonly RootCommand Root = new("Sweeps stochastic predator-prey models and maps their phase diagrams.")
    {
        RunCommand.Create(),
        PlanCommand.Create(),
        StatusCommand.Create(),
        ReportCommand.Create(),
        ExportCommand.Create(),
        ModelsCommand.Create(),
        WorkerCommand.Create(),
        CertsCommand.Create(),
    };

    // A file name may begin with @, so there are no response files.
    public static ParseResult Parse(IReadOnlyList<string> arguments) => Root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
}
