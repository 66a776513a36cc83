using System.Text.RegularExpressions;

namespace LVCluster.Analysis;

/// <summary>Cites the works of references.bib by author and year, and keeps the entries of those that were cited.</summary>
internal sealed partial class Citations
{
    private static readonly Dictionary<string, (string Names, string Year, string Entry)> Works = Load();

    private readonly List<string> entries = [];

    public string Bibtex => string.Join("\n\n", entries.Distinct());

    /// <summary>Such as "Wilson 1927".</summary>
    public string this[string key]
    {
        get
        {
            var (names, year, entry) = Works[key];
            entries.Add(entry);
            return $"{names} {year}";
        }
    }

    /// <summary>The program's name and version.</summary>
    public string Program()
    {
        entries.Add($$$"""
            @misc{lvcluster,
              author = {{The LVCluster contributors}},
              title = {{LVCluster}: parameter sweeps of stochastic predator-prey models},
              note = {Software, version {{{Versions.Program}}}}
            }
            """);
        return $"LVCluster {Versions.Program}";
    }

    private static Dictionary<string, (string, string, string)> Load()
    {
        using var file = new StreamReader(Resources.Open("references.bib"));
        return Work.Matches(file.ReadToEnd()).ToDictionary(
            work => work.Groups["key"].Value, work => (work.Groups["names"].Value, work.Groups["year"].Value, work.Groups["entry"].Value));
    }

    /// <summary>The comment above an entry has its authors as a sentence names them, and its key ends in the year.</summary>
    [GeneratedRegex(@"^% (?<names>[^\n]+)\n(?<entry>@\w+\{(?<key>[a-z]+(?<year>[0-9]{4})),.*?^\})", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Work { get; }
}
