namespace LVCluster.Sweeps.Tests.Files.Landscapes;

public sealed class DataFileTests : LandscapeTests
{
    [Theory]
    [InlineData("", "empty")]
    [InlineData("EFBBBF0D0A", "empty")]
    [InlineData("49492A0008000000", "TIFF")]
    [InlineData("FFD8FFE00010", "JPEG")]
    [InlineData("504B03041400", "XLSX")]
    [InlineData("1F8B0800", "gzip")]
    [InlineData("31002C003200", "not text")]
    [InlineData("89504E470D0A1A0A", "PNG")]
    public void A_file_of_another_kind_is_named(string hex, string cause)
    {
        AssertRefused(() => Grid(Convert.FromHexString(hex)), 0, cause);
        AssertRefused(() => Network(Convert.FromHexString(hex)), 0, cause);
    }

    [Fact]
    public void A_missing_file_a_folder_and_a_file_past_the_limits_are_refused()
    {
        var path = Folder.PathOf("data");
        object Read() => RasterFile.Read(path, Place, Notes.Add);
        AssertRefused(Read, 0, "no such file");
        Directory.CreateDirectory(path);
        AssertRefused(Read, 0, "folder");
        Directory.Delete(path);
        using (var file = File.Create(path)) file.SetLength(Limits.LandscapeBytes + 1L);
        AssertRefused(Read, 0, "limit of 512 MiB");
        AssertRefused(() => Grid(new string('5', Limits.LandscapeLineBytes + 1)), 0, "line is longer");
    }

    [Fact]
    public void Mangled_text_is_refused_or_reads_to_values_that_come_back()
    {
        string[] samples =
        [
            "0.5,,2\n0.25,1,0\n5,5,5\n", ",0,1\n0,5,6\n1,7,8\n", "\"V1\" \"V2\"\n\"1\" 5 6\n\"2\" 6 7\n", "ncols 2\nnrows 2\nNODATA_value -1\n5 -1\n6 7\n",
            "Title;\nsource;target;weight\na;b;1\nb;c;0,5\n", "a b {}\nb c {'w': 1}\n", "5\n6\n", "lvcluster_node,linked_node\na,b\n", "# values only\n5,6\n",
        ];
        string[] parts = ["", "", ",", ",,", ";", " ", "\t", "\n", "\r", "\"", "\"\"", "#", "'", "0", "1", "-", "e99", "NA", "a", "\0", "sep=;\n", "\n,,\n"];
        var (random, read) = (new Random(3), 0);
        void Try<T>(Func<T> reader, Func<T, string> write, Func<string, T> parse)
        {
            string text = null;
            if (Record.Exception(() => text = write(reader())) is BadInputException) return;
            Assert.Equal(text ?? write(reader()), write(parse(text)));
            read++;
        }
        for (var trial = 0; trial < 1500; trial++)
        {
            var text = samples[trial % samples.Length];
            for (var edits = random.Next(1, 5); edits > 0; edits--)
            {
                var at = random.Next(text.Length + 1);
                text = text[..at] + parts[random.Next(parts.Length)] + text[Math.Min(at + random.Next(4), text.Length)..];
            }
            Try(() => Grid(text), RasterFile.Write, RasterFile.Parse);
            Try(() => Network(text), NetworkFile.Write, NetworkFile.Parse);
        }
        Assert.InRange(read, 200, 2000);
    }
}
