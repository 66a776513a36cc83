using System.Globalization;

namespace LVCluster.Sweeps;

/// <summary>Names a run by what defines it. The text starts with a letter so that no reader takes it for a number.</summary>
/// <param name="Ensemble">A hash of everything but the replica, so that a point's replicas can be kept as ranges.</param>
internal readonly record struct RunId(ulong Ensemble, int Replica)
{
    public static RunId Of(RunSettings settings, ParameterSet point, int replica) => new(EnsembleOf(settings, point), replica);

    public static ulong EnsembleOf(RunSettings settings, ParameterSet point)
    {
        var hash = StableHash.Combine(PointHash(settings.Model, point), (ulong)settings.Model.EngineVersion);
        hash = StableHash.Combine(hash, (ulong)settings.Discard);
        if (settings.Model.CorrectionAt(point) is > 0 and var correction) hash = StableHash.Combine(hash, (ulong)correction);
        return settings.Model.IsDeterministic ? hash : StableHash.Combine(StableHash.Combine(hash, (ulong)settings.Seed), (ulong)settings.Noise);
    }

    /// <summary>The `point_id` column: the model, the parameters and the steps.</summary>
    public static string PointId(Model model, ParameterSet point) => $"p{PointHash(model, point):x16}";

    public static RunId Parse(string text) => new(
        ulong.Parse(text.AsSpan(1, 16), NumberStyles.HexNumber, CultureInfo.InvariantCulture),
        int.Parse(text.AsSpan(18), CultureInfo.InvariantCulture));

    public override string ToString() => $"r{Ensemble:x16}-{Replica}";

    private static ulong PointHash(Model model, ParameterSet point) =>
        StableHash.Combine(StableHash.Combine(model.RuleHash, point.Fingerprint()), (ulong)point[Model.Steps]);
}
