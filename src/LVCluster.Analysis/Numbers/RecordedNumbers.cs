namespace LVCluster.Analysis;

/// <summary>Averages the <see cref="RunNumber"/>s of a sweep's recordings over a fair sample of each point's replicas, and words what is left out.</summary>
internal sealed class RecordedNumbers(ResultFolder folder, MeanTables means)
{
    private readonly OrderedDictionary<(string Recording, Trouble Trouble), long> points = [];

    private enum Trouble { Outdated, LacksRuns, UnfairSums, UnlikeRows, Surplus }

    /// <summary>Once the points have been read.</summary>
    public IEnumerable<string> Remarks => points.Select(entry =>
    {
        var (name, where) = (entry.Key.Recording, $"At {Quantities.Count(entry.Value, "point")}");
        return entry.Key.Trouble switch
        {
            Trouble.Outdated => $"The stored {name} is of a method that has been corrected, so points has no numbers from it. Run the sweep to record it anew.",
            Trouble.LacksRuns => $"{where}, {name} lacks some stored runs, so its numbers in points rest on fewer or none. Run the sweep again to record them.",
            Trouble.UnfairSums => $"{where}, the sums of {name} are no fair sample of the runs, so points has no numbers from it. Finish the sweep.",
            Trouble.UnlikeRows => $"{where}, no row of {name} is in every run, so its sums cannot give all its numbers in points. Remove keep = mean.",
            _ => $"{where}, the numbers of {name} in points include replicas of an earlier sweep beyond this one's. Their _replicas count them.",
        };
    });

    /// <returns>For each point in turn, a mean for each of the sweep's <see cref="NumberQuantities"/>.</returns>
    public IEnumerable<Mean[]> Read(Extent extent, RunIndex runs)
    {
        var settings = extent.Sweep.Settings;
        var all = extent.Points.Select(_ => Array.Empty<Mean>());
        foreach (var request in settings.Recordings.Where(request => request.Recording.Numbers(settings.Model).Count > 0))
            all = all.Zip(Read(extent, runs, request), (earlier, own) => (Mean[])[.. earlier, .. own]);
        return all;
    }

    private static Mean[] Unknown(NumberRows rows) => [.. Enumerable.Repeat(Mean.Unknown, rows.Count)];

    private IEnumerable<Mean[]> Read(Extent extent, RunIndex runs, RecordingRequest request)
    {
        var (recording, rows) = (request.Recording, new NumberRows(extent.Sweep.Settings, request.Recording));
        var parts = request.MeanOnly ? means.PartsOf(recording) : Inventory.WithEarlier(folder, Part.DirectoryOf(request));
        if (parts.Inputs().All(part => part.Metadata.GetValueOrDefault(MetadataKeys.Revision, "") == recording.Revision))
            return request.MeanOnly ? FromSums(extent, runs, recording, rows, parts) : FromRows(extent, runs, recording, rows, parts);

        Note(recording, Trouble.Outdated);
        return extent.Points.Select(_ => Unknown(rows));
    }

    private IEnumerable<Mean[]> FromRows(Extent extent, RunIndex runs, Recording recording, NumberRows rows, Inventory parts)
    {
        var cells = Enumerable.Range(0, rows.Count).Select(_ => Enumerable.Repeat(double.NaN, runs.Replicas.Length).ToArray()).ToArray();
        var current = CurrentRuns.Of(extent, folder.Stop);
        foreach (var (run, numbers) in parts.Inputs().Where(part => part.CoveredRuns().Any(current.Contains)).SelectMany(new RunNumbers(rows).In))
        {
            if (runs.PositionOf(run) is not { } position) continue;
            for (var number = 0; number < numbers.Length; number++) cells[number][position] = numbers[number];
        }

        var (ofRuns, ofRecording) = (new FairSample(extent.Sweep, runs), new FairSample(extent.Sweep, runs, parts.Runs));
        foreach (var planned in extent.Points)
        {
            var (start, count) = runs.Find(ofRecording.Of(planned));
            if (count < ofRuns.Of(planned).Replicas) Note(recording, Trouble.LacksRuns);
            yield return Array.ConvertAll(cells, ofNumber => Resampler.For(extent.Sweep.Settings).MeanOf(ofNumber.AsSpan(start, count)));
        }
    }

    /// <summary>Sums cannot be taken apart, so they count only if the runs in them are a fair sample as they are.</summary>
    private IEnumerable<Mean[]> FromSums(Extent extent, RunIndex runs, Recording recording, NumberRows rows, Inventory parts)
    {
        var (settings, fair) = (extent.Sweep.Settings, new FairSample(extent.Sweep, runs, parts.Runs));
        var summedOf = parts.CoveredRuns().Until(folder.Stop).CountBy(run => run.Ensemble).ToDictionary();
        var sums = means.Read(extent, recording, rows.Values.ConvertAll(value => value.Name)).Select(pool => pool.Sums).Chunk(Pools.CountOf(settings));
        foreach (var (planned, pools) in extent.Points.Zip(sums))
        {
            var ensemble = RunId.EnsembleOf(settings, planned.Point);
            var (summed, counted) = (summedOf.GetValueOrDefault(ensemble), fair.Of(planned).Replicas);
            var hasSurplus = summed > planned.Replicas && summed == parts.Runs.LeadingReplicas(ensemble);
            if (summed != counted && !hasSurplus)
            {
                Note(recording, Trouble.UnfairSums);
                yield return Unknown(rows);
                continue;
            }

            var numbers = SummedNumbers.Of(rows, pools, summed, Resampler.For(settings));
            if (hasSurplus) Note(recording, Trouble.Surplus);
            else if (summed < runs.Find(planned).Count) Note(recording, Trouble.LacksRuns);
            if (numbers.Contains(null)) Note(recording, Trouble.UnlikeRows);
            yield return Array.ConvertAll(numbers, number => number ?? Mean.Unknown);
        }
    }

    private void Note(Recording recording, Trouble trouble) => points[(recording.Name, trouble)] = points.GetValueOrDefault((recording.Name, trouble)) + 1;
}
