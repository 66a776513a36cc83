namespace LVCluster.Analysis;

/// <summary>How each error and interval was made. A method is named only if the folder's tables have a number from it.</summary>
internal sealed class IntervalSentences(Sweep sweep, ResultFolder folder, Citations cited)
{
    private readonly Resampler resampler = Resampler.For(sweep.Settings);

    private string Units => resampler.ReplicasInAUnit > 1 ? "bundles" : "replicas";

    public IEnumerable<string> All() => [.. OfPoints(), .. OfThresholds(), .. CriticalMethods().Select(OfCriticalPoints), .. OfLifetimes()];

    private IEnumerable<string> OfPoints()
    {
        if (sweep.Model.IsDeterministic) yield break;
        var isBundled = resampler.ReplicasInAUnit > 1;
        var isAlone = resampler.UnitsIn(sweep.Replicas) < 2;
        yield return isAlone
            ? $"With a single {(isBundled ? "bundle" : "replica")}, the grid's means have no standard errors."
            : $"Standard errors of means are from the jackknife over {Units} ({cited["efron1982"]})"
                + (isBundled ? ", widened by Student's t for the number of bundles, and never less than those of independent replicas." : ".");
        if (isAlone && isBundled) yield break;
        yield return $"Fractions of runs have 95% score intervals ({cited["wilson1927"]}) with a continuity correction"
            + (isBundled ? ", for as many independent runs as the bundles are worth." : ".");
    }

    private IEnumerable<string> OfThresholds()
    {
        if (sweep.Threshold is not { } request) yield break;
        var (table, subject) = (Read(ThresholdsTable.Name), Subject(request));
        if (sweep.Model.IsDeterministic)
        {
            yield return $"A threshold is where, along {request.Axis}, it changes whether {subject}; its interval is the two values around the change.";
        }
        else
        {
            yield return $"A threshold is the value of {request.Axis} at which {subject} in half of the runs, interpolated in the best monotone fit to that fraction. "
                + $"It holds {Words.Conditions(sweep)}.";
            if (HasAny(table, "low"))
            {
                yield return $"Its 95% interval spans the middle 95% of 1,000 resamples, each of which kept or dropped each of the {Units} by a coin at all points at once "
                    + $"({cited["hartigan1969"]}), and at least the neighbouring values that were run.";
            }
            else if (HasAny(table, "value")) yield return $"There were too few {Units} to give it an interval.";
        }
        if (request.Tolerance is { } tolerance)
        {
            yield return $"Runs were added in rounds, to narrow that interval to {Parameter.FormatNumber(tolerance)} within a budget of {Quantities.Count(request.Budget, "run")} for each line"
                + (table?.Texts("refinement").Any(ending => ending is not null && ending != ThresholdsTable.Endings[0]) == true ? ", which not every line reached." : ".");
        }
        if (table is not null && table.Has("set_by_start") && table.Numbers("set_by_start").Contains(1))
            yield return "On some lines a first crash from the start decides who survives, so the threshold there depends on the start.";
    }

    private string Subject(ThresholdRequest request)
    {
        var who = request.Of == ThresholdRequest.Coexistence ? "every species" : request.Of;
        if (request.IsByPersistence) return $"{who} persists (is alive, and by the late trend of its density would grow when rare)";
        if (sweep.Model.StepMeasures.Contains(request.Of)) return $"{who} ends neither at zero nor undefined";
        if (request.Of != ThresholdRequest.Coexistence && !sweep.Model.Species.Contains(request.Of)) return $"{who} is true";
        return sweep.Model.IsDeterministic ? $"{who} survives" : $"{who} survives to the last step";
    }

    /// <summary>The values of `method` in the rows of `critical` that have a number.</summary>
    private IEnumerable<string> CriticalMethods() => Read(CriticalTable.Name) is { } table
        ? table.Texts("method").Zip(table.Numbers("value")).Where(row => double.IsFinite(row.Second)).Select(row => row.First!).Distinct()
        : [];

    private string OfCriticalPoints(string method) => method switch
    {
        "sizes" => "The threshold of the infinite lattice is where the typical lifetime grows as a power of the side, which we found from the second difference of its logarithm over "
            + "successive sizes. Its 95% interval covers both that corrections to scaling have died away and that they fall only as the side to the power −0.75"
            + (sweep.Threshold?.Extrapolation is { AssumesDirectedPercolation: true } ? "; the exponent z of directed percolation was assumed where the data agreed with it. " : ". ")
            + Jackknife(),
        SpreadingFit.Method when sweep.Threshold is { Method: ThresholdMethod.Spreading, Of: var species } =>
            $"The threshold of the infinite lattice was found by spreading ({cited["grassberger1979"]}) from one {species} in the state that the lattice settles to without it, "
            + "on a lattice whose edge no trial reached. It is where the mean number grows as a power of time, which we found from the second difference of its logarithm over successive times, "
            + "with no exponent assumed. Its 95% interval covers both that corrections to scaling have died away and that the local exponent goes on drifting at its present rate, and every value at which that exponent changes by less than 0.1, "
            + "and its sampling error is from the scatter of independent runs of trials, with Student's t.",
        SpreadingFit.Method => $"Critical points and exponents were found by spreading from one individual ({cited["grassberger1979"]}): the critical point is where the local slopes of "
            + "survival and number against time do not bend at late times, and each interval also covers two other forms of the corrections. " + Jackknife(),
        DensityFit.Method => "The effective exponent β is from a fit of A |x − x_c|^β to the mean density near the threshold, and its interval also covers the fits without the nearest "
            + "one and two points. " + Jackknife(),
        _ => throw new InvalidOperationException($"The methods have no sentence for critical points by {method}."),
    };

    private string Jackknife() => sweep.Model.IsDeterministic ? "It has no sampling error." : $"Its sampling error is from the jackknife over {Units} ({cited["efron1982"]}), with Student's t.";

    private IEnumerable<string> OfLifetimes()
    {
        var path = folder[$"{LifetimeTables.Summaries}.parquet"];
        if (!File.Exists(path)) yield break;
        using var input = new ParquetInput(path);
        if (input.RowGroupCount > 0) yield return $"Times to extinction are product-limit estimates ({cited["kaplan1958"]}), in which a run that outlasts its steps is censored.";
    }

    private Table? Read(string table) => File.Exists(folder[$"{table}.parquet"]) ? ParquetInput.ReadAll(folder[$"{table}.parquet"]) : null;

    private static bool HasAny(Table? table, string column) => table?.Numbers(column).Any(double.IsFinite) == true;
}
