using System.Text;
using System.Text.RegularExpressions;
using static LVCluster.Sweeps.Tests.Files.Samples;

namespace LVCluster.Sweeps.Tests.Files;

public class MutationTests
{
    private static readonly string[] Pieces =
    [
        "{", "}", "[", "]", "\"", "\"\"\"", ",", ".", "=", ":", "+=", "#", "//", "\n", " ", "\\", "\\u12",
        "$", "${", "${seed}", "${?x}", "${parameters}",
        "include ", "null", "inf", "NaN", "-", "0", "e9", "e-40", "79228162514264337593543950335", "λ", "\uD800", "\0", "points", "vars",
    ];

    [Fact]
    public void A_mutated_file_is_refused_with_a_line_or_reads_as_its_resolved_form_does()
    {
        var accepted = 0;
        for (var seed = 0; seed < 6000; seed++)
        {
            var random = new Random(seed);
            var text = Clean;
            for (var edits = random.Next(1, 4); edits > 0; edits--) text = Mutate(text, random);
            if (TryParse(text) is not { } sweep) continue;
            accepted++;
            Assert.Equal(sweep.Meaning(), Parse(SweepWriter.Resolved(sweep)).Meaning());
        }
        Assert.InRange(accepted, 100, 3000);
    }

    [Fact]
    public void Damaged_bytes_never_crash_the_reader()
    {
        for (var seed = 0; seed < 1000; seed++)
        {
            var random = new Random(seed);
            var bytes = (seed % 2 == 0 ? Encoding.UTF8 : Encoding.Unicode).GetBytes("\uFEFF" + Clean);
            for (var edits = random.Next(1, 4); edits > 0; edits--) bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            TryParse(new StreamReader(new MemoryStream(bytes[..^random.Next(3)])).ReadToEnd());
        }
    }

    /// <summary>Such a slip leaves every word and number as it was, so any other meaning would be a misreading.</summary>
    [Fact]
    public void Losing_doubling_or_adding_one_mark_is_refused_or_changes_nothing()
    {
        var expected = Parse(Clean).Meaning();
        var slips = Enumerable.Range(Clean.IndexOf('\n') + 1, Clean.Length - Clean.IndexOf('\n') - 1).SelectMany(at =>
            "{}[]=,\"\n".Select(mark => Clean.Insert(at, mark.ToString())).Where(_ => !char.IsAsciiDigit(Clean[at]) && Clean[at] != '.')
                .Concat("{}[]=,\n".Contains(Clean[at]) ? [Clean.Remove(at, 1)] : []));
        Assert.All(slips, text => Assert.Equal(expected, TryParse(text)?.Meaning() ?? expected));
    }

    [Fact]
    public void A_comma_for_any_decimal_point_and_a_repeat_of_any_setting_are_refused()
    {
        Assert.All(Regex.Matches(Clean, @"(?<=\d)\.").Select(point => Clean.Remove(point.Index, 1).Insert(point.Index, ",")),
            text => Assert.Contains("decimal comma", Refusal(() => Parse(text))));
        Assert.All(Regex.Matches(Clean, ".*=.*\n").Select(line => Clean.Insert(line.Index, line.Value)),
            text => Assert.Contains("given twice", Refusal(() => Parse(text))));
    }

    private static string Mutate(string text, Random random)
    {
        var at = random.Next(text.Length);
        var length = Math.Min(random.Next(1, 12), text.Length - at);
        return random.Next(4) switch
        {
            0 => text.Remove(at, length),
            1 => text.Insert(random.Next(text.Length), text.Substring(at, length)),
            2 => text.Remove(at, 1).Insert(at, Pieces[random.Next(Pieces.Length)]),
            _ => text.Insert(at, Pieces[random.Next(Pieces.Length)]),
        };
    }

    private static Sweep TryParse(string text)
    {
        try
        {
            return Parse(text);
        }
        catch (BadInputException refusal)
        {
            Assert.All(refusal.Message.Split('\n'), line => Assert.Matches(@"^sweep\.conf:\d+: .{10,400}$", line));
            return null;
        }
    }
}
