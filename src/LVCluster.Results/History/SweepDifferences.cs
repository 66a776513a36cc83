namespace LVCluster.Results;

/// <summary>Compares two sweeps key by key, as <see cref="Sweeps.SweepWriter.Resolved"/> writes them.</summary>
internal static class SweepDifferences
{
    private const int LettersShown = 70, LettersBeforeADifference = 20;

    /// <returns>Lines such as "mu: was 0.1, is 0.3".</returns>
    public static IEnumerable<string> Between(HeldSweep last, HeldSweep next)
    {
        var (before, after) = (ValuesOf(last), ValuesOf(next));
        foreach (var key in after.Concat(before).Select(values => values.Key).Distinct())
        {
            var (was, now) = (Joined(before[key]), Joined(after[key]));
            if (was == now) continue;
            var isLong = Math.Max(was.Length, now.Length) > LettersShown;
            var start = isLong ? Math.Max(0, was.AsSpan().CommonPrefixLength(now) - LettersBeforeADifference) : 0;
            yield return $"{key}: was {Excerpt(was, start)}, is {Excerpt(now, start)}";
        }
    }

    private static string Joined(IEnumerable<string> values) => values.Any() ? string.Join(' ', values) : "not set";

    private static string Excerpt(string text, int start) =>
        (start > 0 ? "…" : "") + (text.Length - start > LettersShown ? text[start..(start + LettersShown)] + "…" : text[start..]);

    private static ILookup<string, string> ValuesOf(HeldSweep sweep) => sweep.Resolved
        .Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
        .Where(line => line is not ("parameters {" or "}" or "points = [" or "]"))
        .Select(line => line.StartsWith('{') ? ["points", line] : line.Split(' ', 2))
        .Append(["engine_version", $"{sweep.EngineVersion}"])
        .ToLookup(words => words[0], words => words[^1].TrimStart('=', ' '));
}
