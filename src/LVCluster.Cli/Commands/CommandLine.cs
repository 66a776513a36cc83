using System.CommandLine;
using System.CommandLine.Parsing;
using LVCluster.Sweeps;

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
        MethodsCommand.Create(),
        ModelsCommand.Create(),
        WorkerCommand.Create(),
        CertsCommand.Create(),
    };

    // A shell expands no ~ in `--out=~/x` or within quotes.
    static CommandLine()
    {
        static string AsPath(ArgumentResult given) => UserPath.Resolve(given.Tokens[^1].Value);

        foreach (var command in Root.Subcommands)
        {
            foreach (var option in command.Options.OfType<Option<string>>().Where(option => option.HelpName is "DIR" or "FILE")) option.CustomParser = AsPath;
            foreach (var argument in command.Arguments.OfType<Argument<string>>().Where(argument => argument.Name == "DIR")) argument.CustomParser = AsPath;
        }
    }

    // A file name may begin with @, so there are no response files.
    public static ParseResult Parse(IReadOnlyList<string> arguments) => Root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
}
