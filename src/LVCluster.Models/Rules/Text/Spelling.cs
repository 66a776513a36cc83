using System.Globalization;
using System.Text;

namespace LVCluster.Models;

/// <summary>The ways in which people spell one name, and how their words are shown back to them.</summary>
internal static class Spelling
{
    public const int LongestPath = 300;

    private const int LongestShown = 60;

    /// <summary>In the order of Unicode, from α.</summary>
    private static readonly string[] Greek =
    [
        "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu", "xi",
        "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
    ];

    /// <summary>What all spellings of a name have in common: `k_low`, `K-Low` and `kLow` are one, as are `λ_a` and `lambda_a`.</summary>
    public static string Fold(string name)
    {
        var folded = new StringBuilder(name.Length);
        foreach (var letter in name.ToLowerInvariant())
        {
            if (letter is >= 'α' and <= 'ω') folded.Append(Greek[letter - 'α']);
            else if (letter == '\u00B5') folded.Append("mu"); // the micro sign, which keyboards offer for μ
            else if ("ϵϑϕ".IndexOf(letter) is >= 0 and var variant) folded.Append(Greek["εθφ"[variant] - 'α']);
            else if (letter is >= '₀' and <= '₉') folded.Append(letter - '₀');
            else if (letter is not ('_' or '-')) folded.Append(letter);
        }
        return folded.ToString();
    }

    /// <summary>The one of <paramref name="names"/> that a word spells, or null.</summary>
    public static string? Match(string word, IEnumerable<string> names)
    {
        var folded = Fold(word);
        return names.FirstOrDefault(name => Fold(name) == folded);
    }

    /// <summary>A remedy for an unknown word: the nearest name if it is near, or else all of them.</summary>
    public static string Suggest(string word, IEnumerable<string> names) =>
        Nearest(word, names) is { } nearest ? $"Did you mean \"{nearest}\"?" : $"Use one of: {string.Join(", ", names)}.";

    public static string? Nearest(string word, IEnumerable<string> names)
    {
        var folded = Fold(word);
        if (folded.Length > LongestShown) return null;
        var allowed = Math.Min(folded.Length - 1, Math.Max(1, (folded.Length + 1) / 3));
        return names.Where(name => name.Length <= LongestShown)
            .Select(name => (Name: name, Distance: Distance(folded, Fold(name))))
            .Where(candidate => candidate.Distance <= allowed)
            .OrderBy(candidate => candidate.Distance)
            .Select(candidate => candidate.Name)
            .FirstOrDefault();
    }

    /// <summary>A user's text for a message: short, on one line, and with nothing hidden or that a terminal would obey.</summary>
    public static string Show(string text, int longest = LongestShown) =>
        string.Concat(text.Take(longest).Select(letter =>
            char.GetUnicodeCategory(letter) is UnicodeCategory.Control or UnicodeCategory.Format ? $"\\u{(int)letter:x4}" : letter.ToString()))
        + (text.Length > longest ? "…" : "");

    public static string Quote(string text) => $"\"{Show(text)}\"";

    /// <summary>All items between commas, or of more than <paramref name="most"/> the first three and the last two.</summary>
    public static string Abridge<T>(IReadOnlyList<T> items, Func<T, string> format, int most) => items.Count <= most
        ? string.Join(", ", items.Select(format))
        : string.Join(", ", [.. items.Take(3).Select(format), "…", format(items[^2]), format(items[^1])]);

    /// <summary>Letters to insert, delete, change or swap with their neighbour.</summary>
    private static int Distance(string a, string b)
    {
        var cost = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                cost[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1, cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
            }
        }
        return cost[a.Length, b.Length];
    }
}
