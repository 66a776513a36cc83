namespace LVCluster.Models.Tests;

/// <summary>A mean with its standard error.</summary>
internal readonly record struct Estimate(double Mean, double Error)
{
    public static Estimate Of(IEnumerable<double> samples)
    {
        var values = samples.ToList();
        var mean = values.Average();
        return new(mean, Math.Sqrt(values.Sum(value => (value - mean) * (value - mean)) / (values.Count - 1) / values.Count));
    }

    /// <summary>The distance to another estimate, in combined standard errors.</summary>
    public double ErrorsFrom(Estimate other) => Math.Abs(Mean - other.Mean) / Math.Sqrt(Error * Error + other.Error * other.Error);

    public void AssertAgreesWith(Estimate reference) =>
        Assert.True(ErrorsFrom(reference) < 4, $"{this} is {ErrorsFrom(reference):F1} standard errors from {reference}");

    public void AssertDiffersFrom(Estimate reference) =>
        Assert.True(ErrorsFrom(reference) > 4, $"{this} is only {ErrorsFrom(reference):F1} standard errors from {reference}");

    public override string ToString() => $"{Mean:G6} ± {Error:G2}";
}

internal static class Ensembles
{
    public static ParameterSet Point(this Model model, params (string Name, double Value)[] values) =>
        values.Aggregate(model.DefaultPoint, (point, value) => point.With(value.Name, value.Value));

    /// <summary>Replicas of one point on the engine that sweeps use.</summary>
    public static IReadOnlyList<RunResult> Replicas(this RunSettings settings, ParameterSet point, int replicas) =>
        [.. Enumerable.Range(0, replicas).Select(replica => BatchExecution.Complete(settings, [point], replica)[0])];

    /// <summary>Bundled samples take one member after another, each of a bundle of its own.</summary>
    public static int IndependentReplica(RunSettings settings, int sample) =>
        sample * settings.BundleReplicas + sample % settings.BundleReplicas;

    public static double Cell(this RunResult result, Model model, string column) => result.Summary[RunSummary.IndexOf(model, column)];

    public static Estimate Mean(this IEnumerable<RunResult> results, Model model, string column) =>
        Estimate.Of(results.Select(result => result.Cell(model, column)));
}
