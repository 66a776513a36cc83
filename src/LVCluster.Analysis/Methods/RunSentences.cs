using LVCluster.Models.Reactions;

namespace LVCluster.Analysis;

/// <summary>What was run: the parameters, steps and replicas, what the folder has of them, and how noise was shared.</summary>
internal sealed class RunSentences(Sweep sweep, RunTally tally, SweptValues swept, Citations cited)
{
    private RunSettings Settings => sweep.Settings;

    public IEnumerable<string> All()
    {
        var varied = sweep.Grid.Axes.SelectMany(axis => axis.Parameters).ToList();
        var held = sweep.Model.Parameters.Except(varied).Where(Applies)
            .Select(parameter => $"{parameter} = {parameter.Format(sweep.Grid.Origin.Number(parameter))}").ToList();
        if (held.Count > 0) yield return $"The fixed parameters were {Words.Listed(held)}.";
        if (varied.Count > 0)
        {
            var combined = sweep.Grid.Axes.Count > 1 ? $", which gave {sweep.Grid.Count:N0} combinations" : "";
            yield return $"We varied {string.Join(", and ", sweep.Grid.Axes.Select(Describe))}{combined}.";
        }

        var replicas = sweep.Model.IsDeterministic ? "one run" : Quantities.Count(sweep.Replicas, "replica");
        var averaged = Settings.Discard == 0 ? "all steps" : $"the steps after the first {Settings.Discard}";
        yield return $"Each point had {replicas} of {swept.InWords(Model.Steps.Name)} steps, and a run's mean densities are over {averaged}.";
        foreach (var sentence in Stored()) yield return sentence;
        if (!sweep.Model.IsDeterministic) yield return $"Random numbers came from Philox4x32-10 ({cited["salmon2011"]}) with seed {Settings.Seed}. {Sharing()}";
    }

    private bool Applies(Parameter parameter) => parameter.Name != DefinedSpace.Dimensions.Name || sweep.Model is not IWrittenModel { Written.Space.Network: not null };

    /// <summary>As the engines had it: a model without bundles runs them as common noise.</summary>
    private string Sharing() => Settings.Noise switch
    {
        Noise.Independent => "All runs had independent random numbers.",
        Noise.Bundled when Settings.IsBundled =>
            $"The replicas were run in bundles of {Bundle.Replicas}, whose members visited the same sites in the same order but each decided the events there for itself, "
                + $"so that only whole bundles are independent.{BetweenPoints}",
        Noise.Wide =>
            $"The replicas were run in bundles of {Bundle.WideReplicas}, whose members made the same attempts, each with its own shift of a shared uniform draw, "
                + $"so that each follows the exact law and only whole bundles are independent.{BetweenPoints}",
        Noise.Common or Noise.Bundled => $"Replicas were independent.{BetweenPoints}",
        _ => throw new InvalidOperationException($"The methods have no sentence for {Settings.Noise} noise."),
    };

    private string BetweenPoints => sweep.Grid.Count == 1 ? "" : " The same replica of every point used the same random numbers (common noise), so errors are correlated between points.";

    private string Describe(Axis axis)
    {
        if (axis.Parameters.Count > 1)
            return $"{Words.Listed(axis.Parameters.Select(parameter => $"{parameter} ({swept.InWords(parameter.Name)})"))} together over a list of {axis.Count:N0} distinct points";
        var values = axis.Rows.Select(row => row[0]).ToList();
        if (values.Count <= SweptValues.MostListed) return $"{axis.Name} over {Words.Listed(swept.Formatted(axis.Name))}";
        var spacing = IsEven(values) ? "evenly spaced " : values[0] > 0 && IsEven(values.ConvertAll(Math.Log)) ? "logarithmically spaced " : "";
        return $"{axis.Name} over {values.Count:N0} {spacing}values from {swept.InWords(axis.Name)}";
    }

    /// <summary>But for the rounding of the values.</summary>
    private static bool IsEven(List<double> values)
    {
        var gap = (values[^1] - values[0]) / (values.Count - 1);
        return values.Zip(values.Skip(1)).All(pair => Math.Abs((pair.Second - pair.First) / gap - 1) < 1e-3);
    }

    private IEnumerable<string> Stored()
    {
        var (planned, stored) = tally;
        var each = sweep.Threshold?.Method switch
        {
            ThresholdMethod.Spreading => ", each the sum of many trials,",
            ThresholdMethod.Sizes when Settings.IsWide => ", each a whole bundle,",
            _ => "",
        };
        if (planned > sweep.Runs) yield return $"The search for thresholds added {Quantities.Count(planned - sweep.Runs, "run")}{each} to the {sweep.Runs:N0} of the grid.";
        if (stored < planned)
        {
            yield return $"The sweep is unfinished, with {stored:N0} of its {Quantities.Count(planned, "run")} made; "
                + "each point counts only a set of replicas that was fixed in advance.";
        }
    }
}
