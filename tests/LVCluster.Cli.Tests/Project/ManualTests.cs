using System.Text.RegularExpressions;
using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Cli.Tests;

/// <summary>Keeps the README, the docs and the examples true.</summary>
public sealed partial class ManualTests
{
    private const string FromCheckout = "dotnet run -c Release --project src/LVCluster.Cli --";

    private static readonly string[] Pages = [Path.Combine(Shell.Repository, "README.md"),
        .. Directory.GetFiles(Path.Combine(Shell.Repository, "docs"), "*.md", SearchOption.AllDirectories)];

    [Fact]
    public void The_READMEs_first_command_maps_the_threshold()
    {
        var command = Commands(Pages[0]).First();
        Assert.Equal(["run", "examples/seasonal-threshold.conf"], command);
        using var lab = new Lab();
        var output = lab.Start("run", Path.Combine(Shell.Repository, command[1]), "--set", "replicas=2", "--set", "parameters.size=24").Exits(0).Output;
        Assert.All(["Threshold of predator survival along lambda", "runs/", "points.parquet", "phase-map.png", "report.html"], words =>
            Assert.Contains(words, output));
        Assert.Equal("PNG"u8.ToArray(), File.ReadAllBytes(lab["results/seasonal-threshold/figures/phase-map.png"])[1..4]);
    }

    [Fact]
    public void The_first_study_runs_and_prints_what_its_page_shows()
    {
        var page = Path.Combine(Shell.Repository, "docs", "first-study.md");
        using var lab = new Lab();
        lab.Write("first.conf", Blocks(page, "hocon").Single());
        var afterInstalling = string.Concat(Blocks(page, "sh").Skip(1)).Replace("7400", $"{Shell.FreePort()}", StringComparison.Ordinal);

        // Exit code 3 is that of --max-time.
        var script = $"lvcluster() {{ \"$0\" \"$@\" || [[ $? == 3 && $* == *--max-time* ]]; }}\n{afterInstalling}";
        var output = lab.StartUnder(["bash", "-ec", script]).Exits(0, TimeSpan.FromMinutes(5)).Output;

        static string Words(string text) => string.Join(' ', text.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        var shown = Blocks(page, "text").SelectMany(block => block.Split('\n', StringSplitOptions.RemoveEmptyEntries));
        Assert.All(shown, line => Assert.Contains(Words(line), Words(output)));
        var points = File.ReadAllLines(lab["points.csv"]);
        Assert.Equal(64, points.Length - 1);
        Assert.All(Regex.Matches(Blocks(page, "python").Single(), @"(?:line\[|groupby\()""(\w+)"), column =>
            Assert.Contains(column.Groups[1].Value, points[0].Split(',')));
    }

    [Fact]
    public void Every_command_is_accepted_and_the_sweep_that_it_names_starts_to_run() => Assert.All(Pages.SelectMany(Commands), command =>
    {
        var parsed = CommandLine.Parse(command);
        Assert.Empty(parsed.Errors);
        if (command is ["run" or "plan", var file, ..] && file.StartsWith("examples/", StringComparison.Ordinal) && !command.Contains("--plugin"))
            StartToRun(SweepFile.Read(Path.Combine(Shell.Repository, file), parsed.GetValue(SharedOptions.Set) ?? [], ModelCatalog.BuiltIn));
    });

    [Fact]
    public void Every_sweep_file_in_the_docs_and_examples_starts_to_run()
    {
        var printed = Pages.SelectMany(page => Blocks(page, "hocon").Where(block => NamesAModel().IsMatch(block)
            && !block.Contains("include ", StringComparison.Ordinal)).Select(block => (Page: page, Text: block))).ToList();
        Assert.NotEmpty(printed);
        Assert.All(printed, block => StartToRun(SweepFile.Parse(block.Text, block.Page, [], ModelCatalog.BuiltIn)));
        Assert.All(Directory.GetFiles(Path.Combine(Shell.Repository, "examples"), "*.conf")
            .Concat(Directory.GetFiles(Path.Combine(Shell.Repository, "examples", "reactions")))
            .Concat(Directory.GetFiles(Path.Combine(Shell.Repository, "examples", "landscapes"), "*.conf")), file =>
            StartToRun(SweepFile.Read(file, [], ModelCatalog.BuiltIn)));
    }

    [Fact]
    public void Every_link_leads_somewhere() => Assert.All(Pages, page => Assert.All(Link().Matches(File.ReadAllText(page)), link =>
    {
        var target = link.Groups["path"].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, link.Groups["path"].Value);
        Assert.True(Path.Exists(target), link.Value);
        if (link.Groups["anchor"].Success)
            Assert.Contains(link.Groups["anchor"].Value, File.ReadLines(target).Where(line => line.StartsWith('#')).Select(Anchor));
    }));

    /// <summary>The first slices of the last point, which is as much as a test can afford of sweeps that take minutes or days.</summary>
    private static void StartToRun(Sweep sweep)
    {
        using var execution = new ShardExecution(new Shard(sweep.Settings, [Batch.Of(sweep.Settings, [sweep.Grid[sweep.Grid.Count - 1]], 0, 1)]));
        for (var slice = 0; slice < 3 && !execution.IsFinished; slice++) execution.Advance();
        Assert.All(execution.Outcomes, outcome => Assert.Null(outcome.Error));
        Assert.True(execution.RunsDone > 0);
    }

    internal static IEnumerable<string> Blocks(string page, string language) =>
        Block().Matches(File.ReadAllText(page)).Where(block => block.Groups["language"].Value == language).Select(block => block.Groups["text"].Value);

    /// <summary>The arguments of each line of shell that calls the program.</summary>
    private static IEnumerable<string[]> Commands(string page) => Blocks(page, "sh")
        .SelectMany(block => block.Replace("\\\n", " ", StringComparison.Ordinal).Replace(FromCheckout, "lvcluster", StringComparison.Ordinal).Split('\n'))
        .Where(line => line.StartsWith("lvcluster ", StringComparison.Ordinal))
        .Select(line => Word().Matches(line).Select(word => word.Value).Skip(1).TakeWhile(word => word is not ("#" or ">" or "|" or "&" or "&&"))
            .Select(word => word.Replace("'", "", StringComparison.Ordinal).Trim('"')).ToArray());

    private static string Anchor(string heading) =>
        string.Concat(heading.TrimStart('#').Trim().ToLowerInvariant()
            .Where(letter => char.IsLetterOrDigit(letter) || letter is ' ' or '-' or '_')).Replace(' ', '-');

    [GeneratedRegex(@"^```(?<language>\w+)\n(?<text>.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex(@"\]\((?<path>[^)#:\s]*)(#(?<anchor>[^)]+))?\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"('[^']*'|""[^""]*""|\S)+")]
    private static partial Regex Word();

    [GeneratedRegex(@"^model\s*[={]", RegexOptions.Multiline)]
    private static partial Regex NamesAModel();
}
