using LVCluster.Runner;
using LVCluster.Sweeps;

// Ctrl-C stops the sweep, and the same command resumes it.
using var stop = new CancellationTokenSource();
Console.CancelKeyPress += (_, press) =>
{
    press.Cancel = true;
    stop.Cancel();
};
var progress = new Progress<SweepProgress>(now => Console.Error.WriteLine($"{now.Fraction:P0}: {now.DoneRuns} of {now.TotalRuns} runs stored"));

try
{
    var options = new SweepOptions { Set = [.. args.Skip(1)] };
    var result = await SweepRunner.RunAsync(args.FirstOrDefault("my.conf"), options, progress, stop.Token);
    foreach (var warning in result.Warnings) Console.Error.WriteLine(warning);
    foreach (var failure in result.Failures) Console.Error.WriteLine($"Failed: {failure}");
    foreach (var line in result.Summary) Console.WriteLine(line);
    Console.WriteLine($"{result.Runs.DoneRuns} of {result.Runs.TotalRuns} runs are in {result.Folder}");
    return result.IsComplete ? 0 : 1;
}
catch (BadInputException refusal)
{
    Console.Error.WriteLine(refusal.Message);
    return 2;
}
