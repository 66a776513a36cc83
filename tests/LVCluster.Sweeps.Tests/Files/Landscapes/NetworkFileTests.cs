using System.Text;
using LVCluster.Models;

namespace LVCluster.Sweeps.Tests.Files.Landscapes;

public sealed class NetworkFileTests : LandscapeTests
{
    [Theory]
    [InlineData("1,2\n2,10\n1,10\n10,3\n", "")]
    [InlineData("3 10 {}\n10 1 {}\n2 1 {}\n10 2 {}", "")]
    [InlineData("# Nodes: 4, Edges: 4\n# FromNodeId\tToNodeId\n1\t2\n2\t10\n# more\n1\t10\n10\t3\n", "")]
    [InlineData("\uFEFFsep=;\r\nSource;Target;\r\n1;2;\r\n;;\r\n2;10;\r\n1;10;\r\n10;3;\r\n", "")]
    [InlineData("\"\",\"from\",\"to\"\n\"1\",1,2\n\"2\",2,10\n\"3\",1,10\n\"4\",10,3\n", "")]
    [InlineData("\"from\" \"to\"\n\"1\" 1 2\n\"2\" 2 10\n\"3\" 1 10\n\"4\" 10 3\n", "")]
    [InlineData("1.000000000000000000e+00 2.000000000000000000e+00\n2.0 1e+01\n1 10\n10 3\n", "")]
    [InlineData(",0,1\n0,1,2\n1,2,10\n2,1,10\n3,10,3\n", "header")]
    [InlineData("pond a,pond b\n1,2\n2,10\n1,10\n10,3\n", "header")]
    [InlineData("Ponds in 2020,\n,\nfrom,to\n1,2\n2,10\n1,10\n10,3\n", "title")]
    [InlineData("Id,Target,Source,Type\n0,1,2,Undirected\n1,2,10,Undirected\n2,1,10,Undirected\n3,10,3,Undirected\n", "Not used: \"Id\", \"Type\"")]
    [InlineData("1;2;0,5\n2;10;1\n1;10;2\n10;3;1\n", "Not used: column 3")]
    [InlineData("1 2 {'weight': 1, 'kind': 'a b'}\n2 10 {}\n1 10 {'weight': 2, 'a': 1}\n10 3 {'a': 1, 'b': 2}\n", "Not used: column 3")]
    [InlineData("1,2\n2,1\n2,10\n1,10\n10,3\n10,3\n", "reverse another (2)")]
    [InlineData("1,2\n2,2\n2,10\n1,10\n10,3\n", ":2: links of a node to itself (1)")]
    public void A_list_of_links_reads_alike_however_it_was_saved(string text, string remark)
    {
        Assert.Equal("1:2|10 2:1|10 3:10 10:1|2|3", Describe(Network(text)));
        AssertNoted(remark);
    }

    [Theory]
    [InlineData("p10,p2\np2,p1\nq,q\n", "p1:p2 p2:p1|p10 p10:p2 q:", "their nodes stay")]
    [InlineData("\"a, b\", c \nc,\"d \"\"e\"\"\"\n", "a, b:c c:a, b|d \"e\" d \"e\":c", "joins \"a, b\" and \"c\"")]
    [InlineData("source,target\nsource,a\n", "a:source source:a", "though a node has one of its names")]
    [InlineData("\"V1\",\"V2\"\n\"a\",\"b\"\n", "a:b b:a", "header")]
    [InlineData("x,y,km\na,b,1\nb,c,2\n", "a:b b:a|c c:b", "header")]
    [InlineData("0,1\n1,2\n", "0:1 1:0|2 2:1", "pandas")]
    [InlineData("a,b\nA,b\n", "A:b a:b b:A|a", "only in capitals")]
    [InlineData("1,01\n1,2\n", "01:1 1:01|2 2:1", "leading zeros")]
    [InlineData("1.1,1.10\n1.1,2\n", "1.1:1.10|2 1.10:1.1 2:1.1", "weight or a coordinate")]
    [InlineData("1,2\n2,3\nTotal,2\n", "1:2 2:1|3|Total 3:2 Total:2", "\"Total\" is a node")]
    [InlineData("#a,b\nb,c\nc,d\n", "b:c c:b|d d:c", "as a comment")]
    public void Names_are_kept_in_natural_order_and_a_doubt_is_noted(string text, string network, string remark)
    {
        Assert.Equal(network, Describe(Network(text)));
        AssertNoted(remark);
    }

    [Theory]
    [InlineData("pond_a,pond_b\na,b\nb,c\n", 1, "header or a link")]
    [InlineData("pond,pond\na,b\nb,c\n", 1, "header or a link")]
    [InlineData("0,1\na,b\nb,c\n", 1, "header or a link")]
    [InlineData("node1,node2\nnode2,node3\n", 1, "header or a link")]
    [InlineData("from,to\na,b\nfrom,to\nb,c\n", 3, "repeats the header")]
    [InlineData("Ponds,2020\nsource,target\na,b\n", 2, "looks like a header")]
    [InlineData("0,1,1\n1,0,0\n1,0,0\n", 1, "adjacency matrix")]
    [InlineData(",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\n", 1, "adjacency matrix")]
    [InlineData("\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,1,1\n\"2\",1,0,0\n\"3\",1,0,0\n", 1, "adjacency matrix")]
    [InlineData("plant,bee,fly,moth\na,0,1,1\nb,1,0,0\nc,1,0,0\nd,1,1,0\ne,0,0,1\n", 1, "adjacency matrix")]
    [InlineData("a b c\nb c\nc\n", 2, "adjacency list")]
    [InlineData("1 2\n2 {}\n3 {}\n2 1\n3 {}\n", 2, "adjacency list")]
    [InlineData("a,0,2.5,1\nb,2.5,0,3.5\nc,1,3.5,0\n", 1, "adjacency matrix")]
    [InlineData("1 2 4\n2 1 3\n3 2 4\n4 1 3\n", 1, "adjacency list")]
    [InlineData("node,neighbours\na,\"b,c\"\nb,a\nc,a\n", 2, "adjacency list")]
    [InlineData("from,to\na,b\nb,c,d\n", 3, "adjacency list")]
    [InlineData("0,5,6\n1,6,7\n2,5,7\n3,7,8\n", 1, "row numbers")]
    [InlineData("from,to,weight\na,b,1\na,c,0\n", 3, "weight of 0")]
    [InlineData("from,to\na,b\nc,\n", 3, "two names")]
    [InlineData(",2\n2,3\n", 1, "not two names")]
    [InlineData("from,to\na,NA\n", 2, "missing name")]
    [InlineData("a,b\n#b,c\n", 2, "comment or data")]
    [InlineData("from,to\na,\"b\nb,c\"\n", 2, "quote is not closed")]
    [InlineData("source,target\n", 1, "no link below")]
    [InlineData("1,1\n", 0, "no link joins")]
    [InlineData("a\nb\n", 0, "no row has two names")]
    [InlineData("graph [\n  node [\n", 0, "GML")]
    [InlineData("%%MatrixMarket matrix coordinate pattern\n3 3 2\n1 2\n2 3\n", 0, "Matrix Market")]
    public void An_unclear_list_is_refused_with_its_line_and_cause(string text, int line, string cause) => AssertRefused(() => Network(text), line, cause);

    [Fact]
    public void Names_in_another_encoding_are_refused_and_not_merged() =>
        AssertRefused(() => Network(Encoding.Latin1.GetBytes("from,to\nÅ,b\nÄ,b\n")), 2, "save the file as UTF-8");

    [Fact]
    public void A_name_past_the_limit_is_refused() =>
        AssertRefused(() => Network($"from,to\na,{new string('b', Limits.NodeNameLength + 1)}\n"), 2, "limit of 1000 characters");

    [Fact]
    public void The_canonical_text_never_changes() => Assert.Equal(
        "lvcluster_node,linked_node\n\"''x\",\"'=1+1\"\n2,10\n2,\"a, \"\"b\"\"\"\nB,B\nsource,\"Å\"\n",
        NetworkFile.Write(Network("from,to\nÅ,source\n10,2\n\"a, \"\"b\"\"\",2\nB,B\n=1+1,'x\n")));

    [Fact]
    public void Any_network_comes_back_from_its_canonical_text_without_a_note()
    {
        string[] parts =
            ["source", "target", "NA", "0", "1", "1.0", "01", "a", "A", ",", ";", "\"", "'", "#", "%", "=", "-", " ", "\t", "\n", "λ", "{'", "sep=;"];
        var random = new Random(2);
        for (var trial = 0; trial < 300; trial++)
        {
            var names = Enumerable.Range(0, 6).Select(_ => string.Concat(random.GetItems(parts, random.Next(1, 4)))).Distinct().ToList();
            names.Sort(NaturalOrder.Compare);
            var pairs = from a in Enumerable.Range(0, names.Count) from b in Enumerable.Range(0, a) where a == 1 || random.Next(4) == 0 select (a, b);
            var network = new NetworkGeometry(names, [.. pairs]);
            var text = NetworkFile.Write(network);
            Assert.All([Network(text), NetworkFile.Parse(text)], back => Assert.Equal(Describe(network), Describe(back)));
            Assert.Empty(Notes);
        }
    }

    private static string Describe(NetworkGeometry network) => string.Join(' ', network.Names.Select((name, node) =>
        $"{name}:{string.Join('|', Enumerable.Range(0, network.DirectionsAt(node)).Select(link => network.Names[network.Neighbour(node, link)]))}"));
}
