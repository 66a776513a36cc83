namespace LVCluster.Analysis;

/// <summary>A stretch of a line, from point First to point Last, that lies on one side of one half by more than noise.</summary>
internal readonly record struct Phase(int Side, int First, int Last);

/// <summary>Cuts a line into phases. Crossings are looked for only between two phases, so noise about one half makes none.</summary>
internal static class Phases
{
    // Log-likelihood ratios against a fair coin. The two ends of a line are two chances of a fluke; its inside has one for every noisy point.
    private const double EvidenceAtEnds = 2.7, EvidenceInside = 3;

    /// <param name="isExact">Whether the model is deterministic, so that every point is beyond doubt.</param>
    public static List<Phase> Of(ReadOnlySpan<Tally> line, bool isExact)
    {
        var sides = new int[line.Length];
        int mixed = 0, changes = 0;
        for (var i = 0; i < line.Length; i++)
        {
            sides[i] = Math.Sign(line[i].Lead);
            if (line[i].IsMixed) mixed++;
            if (i > 0 && sides[i] != sides[i - 1]) changes++;
        }
        var showsNoNoise = mixed == 0 && changes <= 1;
        if (!isExact && !showsNoNoise) sides = SignificantSides(line, EvidenceInside + PortableMath.Log(1 + mixed + changes));

        var phases = new List<Phase>();
        for (var i = 0; i < sides.Length; i++)
        {
            if (sides[i] == 0) continue;
            if (phases.Count > 0 && phases[^1].Side == sides[i]) phases[^1] = phases[^1] with { Last = i };
            else phases.Add(new Phase(sides[i], i, i));
        }
        return phases;
    }

    /// <summary>Tests single points first, then pools ever longer windows of those that are still open.</summary>
    private static int[] SignificantSides(ReadOnlySpan<Tally> line, double neededInside)
    {
        var sides = new int[line.Length];
        var (leads, counts) = (new long[line.Length + 1], new long[line.Length + 1]);
        for (var i = 0; i < line.Length; i++) (leads[i + 1], counts[i + 1]) = (leads[i] + line[i].Lead, counts[i] + line[i].Count);

        for (var length = 1; length <= line.Length; length += Math.Max(1, length / 2))
        {
            for (int end = 1, open = 0; end <= line.Length; end++)
            {
                open = sides[end - 1] == 0 ? open + 1 : 0;
                if (open < length) continue;
                var start = end - length;
                var needed = start == 0 || end == line.Length ? EvidenceAtEnds : neededInside;
                var lead = leads[end] - leads[start];
                var evidence = Evidence(lead, counts[end] - counts[start]);
                if (evidence < needed) continue;
                if ((length > 1 || line[start].Resampler.IsBundled) && evidence < needed * Redundancy(line[start..end], lead, counts[end] - counts[start]))
                {
                    open -= length / 4; // the next few windows would say the same
                    continue;
                }
                sides.AsSpan(start, length).Fill(Math.Sign(lead));
                open = 0;
            }
        }
        return sides;
    }

    /// <summary>The log-likelihood ratio of independent votes against a fair coin.</summary>
    private static double Evidence(long lead, long count)
    {
        var share = (double)Math.Abs(lead) / count;
        return count * ((1 + share) * PortableMath.Log(1 + share) + (share < 1 ? (1 - share) * PortableMath.Log(1 - share) : 0)) / 2;
    }

    /// <summary>How many runs of a window are worth one independent run, judged by how much its independent units differ from one another.</summary>
    private static double Redundancy(ReadOnlySpan<Tally> window, long lead, long count)
    {
        var replicas = 0;
        foreach (var tally in window) replicas = Math.Max(replicas, tally.Replicas.Span[^1] + 1);
        if (replicas == 1) return 1;

        var mean = (double)lead / count;
        var residuals = new double[replicas];
        foreach (var tally in window)
        {
            var votes = tally.Votes.Span;
            for (var run = 0; run < votes.Length; run++)
                if (votes[run] != 0) residuals[tally.Replicas.Span[run]] += votes[run] - mean;
        }
        var observed = window[0].Resampler.OrReplicasIfAlone(replicas).VarianceOfSum(residuals);
        return observed == 0 ? 1 : Math.Max(1, observed / (count * (1 - mean * mean)));
    }
}
