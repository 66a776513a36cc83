using System.Text;
using static LVCluster.Sweeps.Tests.Files.Samples;

namespace LVCluster.Sweeps.Tests.Files;

public sealed class SpellingTests : IDisposable
{
    private static readonly string Expected = Parse(Clean).Meaning();

    private readonly Folder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("\n", "\r\n")]
    [InlineData("\n", "\r")]
    [InlineData("\n", "  // note\n\n")]
    [InlineData(" ", "\t")]
    [InlineData(" ", "\u00A0")]
    [InlineData(" = ", ":")]
    [InlineData("lambda", "λ")]
    [InlineData("mu ", "μ ")]
    [InlineData("mu ", "\u00B5 ")]
    [InlineData("omega_eta_a", "ω_η_a")]
    [InlineData("omega_eta_a", "ω_ηA")]
    [InlineData("k_low", "k-low")]
    [InlineData("k_low", "kLow")]
    [InlineData("toy-lattice", "\"Toy_Lattice\"")]
    [InlineData("size = 32", "size = ${vars.n}2 }\nvars.n = 3\nparameters {")]
    [InlineData("steps = 1000", "long = 1e3\nsteps = ${long}")]
    [InlineData("seed = 5", "seed = 5\nseed = ${?absent}")]
    [InlineData("record = [series, probe]", "record = [probe]\nrecord += series")]
    [InlineData("[0.1, 0.25]", "[0.25] [0.1,]")]
    [InlineData("parameters {\n  size = 32", "vars.base { size = 32, mixed = false }\nparameters = ${vars.base} {")]
    public void Another_way_of_writing_gives_the_clean_result(string clean, string other)
    {
        Assert.Contains(clean, Clean);
        Assert.Equal(Expected, Parse(Clean.Replace(clean, other)).Meaning());
    }

    [Fact]
    public void Capitals_give_the_clean_result() => Assert.Equal(Expected, Parse(Clean.ToUpperInvariant()).Meaning());

    [Fact]
    public void Json_gives_the_clean_result() => Assert.Equal(
        Toy("parameters { mu = [0.1, 1], mixed = true, size { from = 4, to = 8, step = 2 } }").Meaning(),
        Parse("""{"model":"toy-lattice","threshold":null,"parameters":{"\u03bc":[1e-1,1.0E+0],"mixed":true,"size":{"from":4,"to":8,"step":2}}}""").Meaning());

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("utf-32")]
    public void Unicode_with_its_mark_gives_the_clean_result(string name)
    {
        var encoding = Encoding.GetEncoding(name);
        var text = "# Täuber’s rates – 5 € …\n" + Clean.Replace("mu ", "\u00B5 ");
        folder.Write("mein ß.conf", [.. encoding.Preamble, .. encoding.GetBytes(text)]);
        var sweep = folder.Read("mein ß.conf");
        Assert.Equal((Expected, text, "mein ß"), (sweep.Meaning(), sweep.Source, sweep.Name));
    }

    [Fact]
    public void A_legacy_comment_does_not_spoil_Greek_keys_in_the_same_file()
    {
        folder.Write("a.conf", [(byte)'#', 0xE4, (byte)'\n', .. Encoding.UTF8.GetBytes(Clean.Replace("lambda", "λ"))]);
        Assert.Equal(Expected, folder.Read("a.conf").Meaning());
    }

    [Theory]
    [InlineData(1252, "model = toy-lattice\nparameters.µ = 0.2")]
    [InlineData(1253, "model = toy-lattice\nparameters.λ = 0.2")]
    [InlineData(1251, "\nmodel { name = x, species = [волк], reactions = [\"волк -> 0 : 1\"] }")]
    [InlineData(1252, "\nmodel { name = Räuber, species = [a], reactions = [\"a -> 0 : 1\"] }")]
    [InlineData(1253, "\nmodel { name = x, species = [a], start.a = 1, reactions = [\"a -> 0 : μ\"] }")]
    [InlineData(1200, "\nmodel = seasonal")]
    public void A_name_in_another_encoding_is_refused_with_the_remedy(int codePage, string text)
    {
        folder.Write("a.conf", (CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.Unicode).GetBytes(text));
        Assert.Matches(@"a\.conf:2: .*ave the file as UTF-8", Refusal(() => folder.Read("a.conf")));
    }

    [Fact]
    public void Includes_are_relative_to_their_file_and_can_be_overridden()
    {
        folder.Write("a.conf", "include required(file(\"parts/base.conf\"))\nseed = 5\nparameters.size = 32");
        folder.Write("parts/base.conf", Clean.Replace("seed = 5", "seed = 6").Replace("size = 32", "size = 9")
            .Replace("omega_eta_a = 0.2", "include \"rates\""));
        folder.Write("parts/rates.conf", "omega_eta_a = 0.2");
        Assert.Equal(Expected, folder.Read("a.conf").Meaning());

        var rates = folder.Write("parts/rates.conf", "\nomega_eta_a = -1");
        Assert.StartsWith($"{rates}:2: ", Refusal(() => folder.Read("a.conf")));
    }

    [Fact]
    public void Files_past_the_limits_or_that_include_themselves_are_refused()
    {
        folder.Write("loop.conf", "include \"./loop.conf\"");
        Assert.Contains("include itself", Refusal(() => folder.Read("loop.conf")));

        for (var i = 0; i < 20; i++) folder.Write($"deep{i}.conf", $"include \"deep{i + 1}.conf\"");
        Assert.Contains("limit of 10.", Refusal(() => folder.Read("deep0.conf")));

        folder.Write("leaf.conf", "seed = 1");
        folder.Write("wide.conf", string.Concat(Enumerable.Repeat("include \"leaf.conf\"\n", 101)));
        Assert.Contains("limit of 100.", Refusal(() => folder.Read("wide.conf")));

        folder.Write("large.conf", new string('#', Limits.FileBytes + 1));
        Assert.Contains("limit of 8 MiB", Refusal(() => folder.Read("large.conf")));
        Assert.Contains("no such file", Refusal(() => folder.Read("absent.conf")));
        Assert.Contains("is a folder", Refusal(() => folder.Read(".")));
    }
}
