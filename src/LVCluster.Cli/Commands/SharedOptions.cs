using System.CommandLine;
using System.Globalization;
using LVCluster.Cluster;
using LVCluster.Models;
using LVCluster.Results;
using LVCluster.Runner;
using LVCluster.Sweeps;

namespace LVCluster.Cli;

/// <summary>Arguments and options that several commands take, and what they mean.</summary>
internal static class SharedOptions
{
    private const int MostThreads = Cluster.Allocation.MostThreads;

    public static readonly Argument<string> SweepPath = new("SWEEP") { Description = "The sweep file, or - for standard input" };
    public static readonly Argument<string> FolderPath = new("DIR") { Description = "A result folder" };
    public static readonly Option<string[]> Set = new("--set")
    { HelpName = "KEY=VALUE", Description = "Overrides a key of the sweep file, such as parameters.size=128; repeatable" };
    public static readonly Option<string[]> Plugin = new("--plugin") { HelpName = "DLL", Description = "A class library with models of your own; repeatable" };
    public static readonly Option<bool> Json = new("--json") { Description = "Print JSON" };
    public static readonly Option<string> Out = Text("--out", "DIR", "The result folder [default: results/ and the sweep file's name]");
    public static readonly Option<string> Threads = Text("--threads", "N", "Engine threads [default: the cores of this machine, cgroup or Slurm job]");
    public static readonly Option<string> Memory =
        Text("--memory", "SIZE", "Memory for engines, such as 8G [default: most of this machine's, cgroup's or Slurm job's]");
    public static readonly Option<string> MaxTime = Text("--max-time", "TIME", "Checkpoint and stop after this long, such as 90m or 2h (exit code 3)");
    public static readonly Option<string> StopGrace =
        Text("--stop-grace", "TIME", "After a signal or --max-time, how long to wait for checkpoints that make no progress [default: 20s]");
    public static readonly Option<string> Advertise =
        Text("--advertise", "HOST:PORT", "The address by which other nodes know this one, if not that of --listen");
    public static readonly Option<string> Tls = Text("--tls", "DIR", "Use mutual TLS, with the folder that `lvcluster certs` made");
    public static readonly Option<bool> Insecure = new("--insecure") { Description = "Allow a non-loopback address without TLS" };
    public static readonly Option<string> ClusterConfig = Text("--cluster-config", "FILE", "HOCON that overrides the built-in cluster settings");

    public static Option<string> Text(string name, string placeholder, string description) => new(name) { HelpName = placeholder, Description = description };

    public static ModelCatalog Models(this ParseResult given) => Plugins.Load(given.GetValue(Plugin) ?? []);

    public static Sweep Sweep(this ParseResult given)
    {
        var sweep = given.GetRequiredValue(SweepPath) is not "-" and var path
            ? SweepFile.Read(path, given.GetValue(Set) ?? [], given.Models())
            : PipedSweep.Read(given.GetValue(Set) ?? [], given.Models(), given.GetValue(Out));
        return SweepSession.AsBegunIn(SweepSession.FolderOf(sweep, given.GetValue(Out)), sweep);
    }

    public static ResultFolder Folder(this ParseResult given) => ResultFolder.OpenExisting(given.GetRequiredValue(FolderPath));

    public static Security Security(this ParseResult given) => Cluster.Security.Of(given.GetValue(Tls), given.GetValue(Insecure));

    public static ClusterSettings Settings(this ParseResult given)
    {
        var settings = ClusterSettings.Load(given.GetValue(ClusterConfig));
        return settings with { StopGrace = given.Time(StopGrace) ?? settings.StopGrace };
    }

    public static NodeAddress? Address(this ParseResult given, Option<string> option) =>
        given.GetValue(option) is { } text ? NodeAddress.Parse(text, option.Name) : null;

    public static TimeSpan? Time(this ParseResult given, Option<string> option) =>
        given.Read(option, "a time with its unit, such as 30s, 90m or 2h", Quantities.ParseTime);

    public static Allocation Allocation(this ParseResult given, int leastThreads) => Cluster.Allocation.Detect(
        given.Read(Threads, $"a whole number from {leastThreads} to {MostThreads}", text =>
            int.TryParse(text, CultureInfo.InvariantCulture, out var count) && count >= leastThreads && count <= MostThreads ? count : (int?)null),
        given.Read(Memory, "a size with its unit, such as 512M or 8G", Quantities.ParseBytes));

    private static T? Read<T>(this ParseResult given, Option<string> option, string expected, Func<string, T?> parse) where T : struct =>
        given.GetValue(option) is not { } text ? null : parse(text) ?? throw new BadInputException($"{option.Name} cannot be \"{text}\". Use {expected}.");
}
