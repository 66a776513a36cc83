using LVCluster.Models;

namespace LVCluster.Sweeps.Tests.Files;

internal static class Advice
{
    public static Sweep Read(string text, params string[] overrides) => SweepFile.Parse(text, "sweep.conf", overrides, ModelCatalog.BuiltIn);

    public static string Fault(string name) => File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "faults", $"{name}.conf"));
}
