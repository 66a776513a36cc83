namespace LVCluster.Analysis;

/// <summary>Fits every line of a sweep that records `spreading`, and draws the local slopes of the middle one.</summary>
internal static class RecordedSpreading
{
    private const string RecordingName = "spreading";
    private const int PointsInMemory = 256, RunsInMemory = 1 << 17, MostCurves = 8;

    /// <summary>A drawn slope spans this many rows, which is half a decade, and the figure goes back by this factor in time.</summary>
    private const int SlopeSpan = 10, DrawnSpan = 100;

    private static readonly Exponent[] Drawn =
        [new("theta", "θ", SpreadingCurves.Number, 1), new("delta_prime", "δ′", SpreadingCurves.Survival, -1)];

    private static readonly Scale Time = new("Time (steps)", IsLog: true);

    public static void Run(ResultFolder folder, MapData map, RunIndex index, CriticalTable results, FigureFiles files)
    {
        var sweep = map.Sweep;
        var request = sweep.Settings.Recordings.FirstOrDefault(request => request.Recording.Name == RecordingName && !request.MeanOnly);
        if (request is null || results.Lines is not { } lines) return;

        var parts = Inventory.WithEarlier(folder, Part.DirectoryOf(request));
        var (resampler, fair) = (Resampler.For(sweep.Settings), new FairSample(sweep, index));
        var linesAtOnce = Math.Max(1, Math.Min(PointsInMemory, RunsInMemory / sweep.Replicas) / lines.Values.Length);
        foreach (var batch in Enumerable.Range(0, lines.Count).Chunk(linesAtOnce))
        {
            // The jackknife leaves a block out at all points of a line at once, so they must have the same replicas.
            var replicas = Array.ConvertAll(batch, line => lines.Values.Min(value => fair.Of(new PlannedPoint(lines.At(line, value), sweep.Replicas)).Replicas));
            var points = batch.Zip(replicas).SelectMany(line => lines.Values.Select(value => new PlannedPoint(lines.At(line.First, value), line.Second))).ToList();
            var curves = points.ConvertAll(planned => new SpreadingCurves(planned.Point.Number(lines.Parameter), resampler.BlocksIn(planned.Replicas)));
            var runs = points.SelectMany((planned, point) => Enumerable.Range(0, planned.Replicas).Select(replica => (Point: point, Replica: replica))).ToList();
            foreach (var rows in RecordingReader.Runs(parts, runs.ConvertAll(run => RunId.Of(sweep.Settings, points[run.Point].Point, run.Replica))))
                Add(rows, curves[runs[rows.Owner].Point], resampler.BlockOf(runs[rows.Owner].Replica));

            foreach (var (line, ofLine, blocks) in batch.Zip(curves.Chunk(lines.Values.Length), replicas.Select(resampler.BlocksIn)).Until(folder.Stop))
            {
                var stored = ofLine.Where(curve => curve.Times.Length > 0).ToList();
                if (stored.Count == 0) continue;
                var fit = SpreadingFit.Of(stored, blocks).ToList();
                results.Add(line, fit);
                if (line != lines.Count / 2) continue;

                var place = Words.Place(lines.StartOf(line), lines.Others);
                var caption = Words.Join(place, Words.Conditions(sweep), "slopes over half a decade with 95% bands");
                foreach (var exponent in Drawn)
                {
                    var title = $"{sweep.Model.Name}: effective exponent {exponent.Symbol}";
                    var figure = new Figure($"local-slope-{exponent.Name}", title, caption, Time, new Scale($"{exponent.Symbol}(t)"));
                    files.Add(figure with { Traces = LocalSlopes(exponent, stored, blocks, fit, lines.Parameter) }, leads: exponent == Drawn[0]);
                }
            }
        }
    }

    private static List<Trace> LocalSlopes(Exponent exponent, List<SpreadingCurves> curves, int blocks, List<CriticalResult> fit, Parameter axis)
    {
        var result = fit.Find(result => result.Quantity == exponent.Name);
        var shown = curves.Where(curve => result is null || (curve.X >= result.From && curve.X <= result.To)).Spread(MostCurves);
        var traces = shown.Select((curve, i) => Trace.WithErrors(
            $"{axis.Name} = {Words.Value(axis, curve.X)}", Mark.Line, Palette.Ordered(i, shown.Count), Slopes(curve, blocks, exponent))).ToList();
        if (result is not null && traces[0].X is [var from, .., var to])
        {
            var limit = result.Estimate;
            traces.Add(new Trace($"{exponent.Symbol} = {Words.WithRange(limit)}", Mark.Dashes, Palette.Ink, [from, to], [limit.Value, limit.Value]));
        }
        return traces;
    }

    private static void Add(RowBlock rows, SpreadingCurves curves, int block)
    {
        var table = rows.Table;
        var (time, trials, survival) = (table.Numbers("time"), table.Numbers("trials"), table.Numbers("survival"));
        var (number, radiusSquared, atBoundary) = (table.Numbers("number"), table.Numbers("radius_squared"), table.Numbers("boundary_trials"));
        for (var row = rows.Start; row < rows.End; row++)
            curves.Add(block, time[row], trials[row], survival[row], number[row], radiusSquared[row], atBoundary[row]);
    }

    private static List<(double X, Estimate Y)> Slopes(SpreadingCurves curve, int blocks, Exponent exponent)
    {
        var times = curve.Times;
        var ends = Enumerable.Range(0, times.Length).Skip(SlopeSpan).Where(i => times[i] >= times[^1] / DrawnSpan).ToArray();
        var slopes = Resampler.Jackknife(blocks, block =>
        {
            var logarithms = Array.ConvertAll(curve.Logarithms(block), atTime => exponent.Sign * atTime[exponent.Quantity]);
            return Array.ConvertAll(ends, i => (logarithms[i] - logarithms[i - SlopeSpan]) / Math.Log(times[i] / times[i - SlopeSpan]));
        });
        return [.. ends.Zip(slopes, (i, slope) => (times[i], slope))];
    }

    private sealed record Exponent(string Name, string Symbol, int Quantity, int Sign);
}
