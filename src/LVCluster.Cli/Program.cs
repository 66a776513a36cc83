using System.CommandLine;
using System.Text;
using LVCluster.Cli;
using LVCluster.Cluster;
using LVCluster.Sweeps;

DiagnosticsFiles.Unlink();
Restart.IfAddressSpaceIsLimited();
Console.OutputEncoding = new UTF8Encoding(false);
Console.SetError(new UnfailingWriter(Console.Error));
// The first write to the console opens files, and none may be left when there is a failure to report.
if (ProcessLimits.OpenFiles < ProcessLimits.LeastOpenFiles) Console.OpenStandardError().Write([]);
AppDomain.CurrentDomain.UnhandledException += (_, crash) =>
{
    if (ProcessLimits.Explain((Exception)crash.ExceptionObject) is not { } limit) return;
    Console.Error.WriteLine(limit);
    Environment.Exit(ExitCode.Failed);
};
// A container's user may have no home, and .NET's certificate code insists on a name for one.
if (!OperatingSystem.IsWindows() && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("HOME")))
    Environment.SetEnvironmentVariable("HOME", "/nonexistent");

var parsed = CommandLine.Parse(args.Length == 0 ? ["--help"] : args);
if (parsed.Errors.Count > 0)
{
    foreach (var error in parsed.Errors) Console.Error.WriteLine(error.Message);
    Console.Error.WriteLine($"See `lvcluster {(parsed.CommandResult.Command is RootCommand ? "" : parsed.CommandResult.Command.Name + " ")}--help`.");
    return ExitCode.BadInput;
}

try
{
    return await parsed.InvokeAsync(new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
}
catch (BadInputException refusal)
{
    Console.Error.WriteLine(refusal.Message);
    return ExitCode.BadInput;
}
catch (Exception failure) when (ProcessLimits.Explain(failure) is { } limit)
{
    Console.Error.WriteLine(limit);
    return ExitCode.Failed;
}
catch (Exception failure) when (failure.GetBaseException() is IOException or UnauthorizedAccessException
    || failure is IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine((failure is AggregateException ? failure.GetBaseException() : failure).Message);
    return ExitCode.Failed;
}
catch (Exception fault)
{
    Console.Error.WriteLine($"lvcluster met a fault of its own. Stored results are safe. Please report this:{Environment.NewLine}{fault}");
    return ExitCode.Failed;
}
