namespace LVCluster.Analysis;

internal static class ThresholdWords
{
    public static string Subject(Sweep sweep, ThresholdRequest request) =>
        (RunSummary.Followed(sweep.Model).Contains(request.Of), request.IsByPersistence) switch
        {
            (true, true) => $"{request.Of} persistence",
            (true, false) => $"{request.Of} survival",
            (false, true) => $"lasting {request.Of}",
            (false, false) => request.Of,
        };

    public static string Interval(Sweep sweep) => sweep.Model.IsDeterministic ? "bracket" : "95% interval";

    public static Section Describe(ThresholdSearch search, FadingCount fading)
    {
        var (sweep, request) = (search.Sweep, search.Request);
        string[] header = [.. search.Grid.Others.Select(parameter => parameter.Name), request.Axis.Name, Interval(sweep), "direction", ""];
        var lead = $"Threshold of {Subject(sweep, request)} along {request.Axis.Name}, {Words.Conditions(sweep)}:";
        return new Section("Thresholds", lead, header, search.Lines.SelectMany(line => Rows(search, line)), ThresholdsTable.Name)
        {
            Remarks = [.. Remarks(search), .. request.IsByPersistence ? [] : fading.Remarks()],
            Explanation = $"A threshold is the value of {request.Axis.Name} at which the {search.Watched.Title.ToLowerInvariant()} passes one half. "
                + $"It is rising if that fraction grows with {request.Axis.Name}, and falling if it shrinks. It depends on the size and on the length of the runs.",
        };
    }

    private static IEnumerable<string[]> Rows(ThresholdSearch search, ThresholdLine line)
    {
        var (start, reading) = (search.Grid.StartOf(line.Index), line.Reading);
        var place = Words.Values(start, search.Grid.Others);
        foreach (var crossing in reading.Crossings)
        {
            var value = Words.Number(crossing.Place.Value, Words.DigitsFor(crossing.Place));
            var note = Note(crossing, reading.Doubts.Length > 0 ? Doubt(reading) : null);
            yield return [.. place, value, Words.Range(crossing.Place), ThresholdsTable.Direction(crossing), note];
        }
        if (reading.Crossings.Length > 0) yield break;

        var finding = reading.Side == 0 ? (line.StoredRuns == 0 ? "no runs yet" : "too few runs yet")
            : reading.Doubts.Length > 0 ? $"undecided: {Doubt(reading)}"
            : $"no crossing in range: {(reading.Side > 0 ? "above" : "below")} one half throughout";
        yield return [.. place, "–", "–", "–", Note(null, finding)];

        string Note(Crossing? crossing, string? finding)
        {
            var ending = ThresholdsTable.EndingOf(line, crossing, search.Request.Tolerance) ?? (line.IsComplete ? null : Ending.Unfinished);
            string?[] notes = [finding, CrashNote(crossing?.Crash ?? reading.Crash), ending is { } known && reading.Side != 0 ? ThresholdsTable.Endings[(int)known] : null];
            return string.Join("; ", notes.OfType<string>());
        }
    }

    public static string? CrashNote(FirstCrash? crash) => crash switch
    {
        null => null,
        { Through: { } through } => $"set by the start; {Words.WithRange(through.Place)}"
            + $"{(!crash.IsBound ? "" : through.IsRising ? " or less" : " or more")} among the runs that came through",
        _ => "set by the start",
    };

    private static string Doubt(Reading reading)
    {
        var others = reading.Doubts.Length > 1 ? $" and {Quantities.Count(reading.Doubts.Length - 1, "other value")}" : "";
        return $"within noise of one half at {Words.Number(reading.Doubts[0])}{others}";
    }

    private static IEnumerable<string> Remarks(ThresholdSearch search)
    {
        if (search.Request.Tolerance is { } tolerance)
        {
            var added = search.Lines.Sum(line => (long)line.AddedRuns);
            yield return $"Refinement added {Quantities.Count(added, "run")} towards a width of {Words.Number(tolerance)}.";
            var spent = search.Lines.Count(line => ThresholdsTable.HasSpentItsBudget(line, tolerance));
            if (spent > 0)
            {
                yield return $"The budget of {Quantities.Count(search.Request.Budget, "run")} ended first on {Quantities.Count(spent, "line")}. "
                    + "Raise threshold.budget to go on.";
            }
        }
        var columns = ThresholdsTable.Columns(search.Sweep.Model, search.Request.Axis).Select(column => column.Name).ToHashSet();
        foreach (var parameter in search.Grid.Others.Where(parameter => columns.Contains($"{ColumnNames.Prefix}{parameter.Name}")))
            yield return $"In {ThresholdsTable.Name}.parquet your {parameter.Name} is the column {ColumnNames.Prefix}{parameter.Name}, since the table has its own.";

        var crossings = search.Lines.SelectMany(line => line.Reading.Crossings).ToList();
        if (crossings.Exists(crossing => !crossing.HasInterval))
        {
            var needed = Resampler.For(search.Sweep.Settings).ReplicasToHalve;
            var bundles = search.Sweep.Settings.IsBundled ? $", which is {Bundle.ForIntervals} bundles," : "";
            yield return $"A threshold needs {needed} replicas{bundles} for a 95% interval. Where it has fewer, none is given.";
        }
        var crashes = crossings.Select(crossing => crossing.Crash).Concat(search.Lines.Select(line => line.Reading.Crash)).OfType<FirstCrash>().ToList();
        if (crashes.Count == 0) yield break;
        yield return $"Set by the start: at {Quantities.Count(crashes.Count, "threshold")}, runs die in a first crash, by step "
            + $"{crashes.Max(crash => crash.Until):N0}, or not at all. Longer runs cannot change that.";
        yield return "To find whether the species can last, start nearer to the steady state, with more of what it lives on.";
    }
}
