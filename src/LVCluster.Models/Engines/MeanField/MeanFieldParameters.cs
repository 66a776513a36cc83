namespace LVCluster.Models;

/// <summary>The ranges that the models with real-valued densities share.</summary>
internal static class MeanFieldParameters
{
    /// <summary>A rate that cannot be zero, because the equations would then have no single long-time state.</summary>
    public static RealParameter PositiveRate(string name, double defaultValue, string meaning) =>
        new(name, defaultValue, meaning) { ExcludesMin = true, Max = 1000, Unit = "per step" };

    public static RealParameter Capacity(string name, double defaultValue, string meaning, double max = 1e6) =>
        new(name, defaultValue, meaning) { Min = 1e-6, Max = max, Unit = "density" };

    /// <summary>A starting density that may be zero.</summary>
    public static RealParameter Start(string name, double defaultValue, string meaning) =>
        new(name, defaultValue, meaning) { Max = 1e6, Unit = "density" };

    public static RealParameter PositiveStart(string name, double defaultValue, string meaning) =>
        new(name, defaultValue, meaning) { ExcludesMin = true, Max = 1e6, Unit = "density" };
}
