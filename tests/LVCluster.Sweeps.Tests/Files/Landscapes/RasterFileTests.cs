using System.Text;
using LVCluster.Models;
using static System.Double;

namespace LVCluster.Sweeps.Tests.Files.Landscapes;

public sealed class RasterFileTests : LandscapeTests
{
    private const string Esri = "ncols 3\nnrows 2\nxllcorner 0.0\nyllcorner 0.0\ncellsize 30\n";

    [Theory]
    [InlineData("0.5,NA,2\n0.25,1,0\n", "")]
    [InlineData("0.5,,2\r0.25,1,-0", "")]
    [InlineData("\n0.5, NaN , \"2\"\r\r\n\n0.25, TRUE, FALSE\n\n", "")]
    [InlineData("\uFEFFsep=;\r\n0,5;#N/A;2\r\n0,25;1;0\r\n", "")]
    [InlineData("\"0,5\",,2\n\"0,25\",1,0\n", "")]
    [InlineData("0.5\t\t2\n0.25\t1\t0\n", "")]
    [InlineData("# a \"grid; of, numbers\n5.000000000000000000e-01 nan 2.000000000000000000e+00\n  2.5e-01   1 0 \n", "")]
    [InlineData("Forest;;\n;;\n0,5;NA;2\n0,25;1;0\n", "title")]
    [InlineData(",,,,\n,0.5,NA,2,\n,0.25,1,0,\n,,,,\n", "3 columns by 2 rows")]
    [InlineData("V1,V2,V3,\n0.5,,2,\n0.25,1,0,\n", "names of columns")]
    [InlineData("\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0.5,NA,2\n\"2\",0.25,1,0\n", "labels of rows")]
    [InlineData("\"V1\" \"V2\" \"V3\"\n\"1\" 0.5 NA 2\n\"2\" 0.25 1 0\n", "labels of rows")]
    [InlineData(",0,1,2\n0,0.5,,2.0\n1,0.25,1.0,0.0\n", "labels of columns and rows")]
    [InlineData("north,0.5,,2\nsouth,0.25,1,0\n", "labels of rows")]
    [InlineData(Esri + "NODATA_value  -9999\n 0.5 -9999.0 2\n 0.25 1 0\n", "")]
    [InlineData("NCOLS\t3\r\nNROWS 2\r\nXLLCENTER 1,5\r\nnodata_value -1\r\n0,5 -1 2 \r\n0,25 1 0 \r\n", "")]
    [InlineData(Esri + "NODATA_value -3.4028234663852885981e+38\n0.5 -3.402823e+38 2\n0.25 1 0\n", "")]
    [InlineData(Esri + "NODATA_value nan\n0.5 nan\n2 0.25 1\n0\n", "a line is not one row")]
    public void A_grid_reads_alike_however_it_was_saved_with_its_top_row_last(string text, string remark)
    {
        var grid = Grid(text);
        Assert.Equal((3, 2), (grid.Width, grid.Height));
        Assert.Equal([0.25, 1, 0, 0.5, NaN, 2], grid.Values);
        AssertNoted(remark);
    }

    [Fact]
    public void Excels_unicode_text_reads() =>
        Assert.Equal([3, 4, 5, 6], Grid([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes("5\t6\r\n3\t4\r\n")]).Values);

    [Theory]
    [InlineData(",,\n5,,\n7,3,\n", "NaN,NaN,NaN 5,NaN,NaN 7,3,NaN", "cells without data")]
    [InlineData("5,2\n,\n7,3\n", "5,2 NaN,NaN 7,3", "2 columns by 3 rows")]
    [InlineData("a,b,c\n5,2,\n7,3,\n", "5,2,NaN 7,3,NaN", "names of columns")]
    [InlineData("#N/A,2\n7,3\n", "NaN,2 7,3", "")]
    [InlineData("0,1\n7,3\n", "0,1 7,3", "like labels of the columns")]
    [InlineData("10,20,30,40\n7,3,5,1\n", "10,20,30,40 7,3,5,1", "like labels of the columns")]
    [InlineData("10,20,30,40\n10,20,30,40\n", "10,20,30,40 10,20,30,40", "")]
    [InlineData("# values only\n0,1,2\n-9999,,\n", "0,1,2 -9999,NaN,NaN", "")]
    [InlineData("1,125;2,250\n", "1.125,2.25", "")]
    public void What_might_be_a_margin_or_a_label_is_kept_and_the_doubt_is_noted(string text, string rows, string remark)
    {
        Assert.Equal(rows, string.Join(' ', RasterFile.Write(Grid(text)).Split('\n')[1..^1]));
        AssertNoted(remark);
    }

    [Theory]
    [InlineData("0,1,2\n0.5,0.1,0.3\n", 1, "top row runs 0, 1, 2")]
    [InlineData("0,1,2\n0,1,2\n0,1,2\n", 1, "top row runs 0, 1, 2")]
    [InlineData(",0,1,2\n3,5,5,5\n7,5,5,5\n", 1, "top row runs NA, 0, 1, 2")]
    [InlineData(",3.5,4.5,5.5\n10.5,5,5,5\n11.5,5,5,5\n", 1, "like labels of the columns")]
    [InlineData("id,a,b\n1,5,5\n2,5,5\n3,5,5\n", 2, "first column runs 1, 2, 3")]
    [InlineData(",a,b\n0.5,5,5\n1.5,5,5\n", 1, "first column has no name")]
    [InlineData("X,Y,forest\n5,5,1\n", 1, "list of points")]
    [InlineData("5 5 1\n15 5 0\n5 15 0\n15 15 1\n", 1, "list of points")]
    [InlineData("5,5,5\n5,5\n", 2, "2 cells, but line 1 has 3")]
    [InlineData("# note\n5,5\n\n5,O.3\n", 4, "\"O.3\" is not a finite number")]
    [InlineData("#DIV/0!,5\n5,5\n", 1, "\"#DIV/0!\" is not")]
    [InlineData("-,-\n5,5\n", 1, "\"-\" is not")]
    [InlineData("5,5\n5,1e999\n", 2, "\"1e999\" is not")]
    [InlineData("5,5\n#5,5\n5,5\n", 2, "comment or data")]
    [InlineData("5,5\n5,\"5\n5,5\n", 2, "quote is not closed")]
    [InlineData("5,-9999\n5,5\n", 1, "Write NA")]
    [InlineData("0,5;1.200\n", 1, "mix points and commas")]
    [InlineData("5,\"1,200\"\n", 1, "decimals or thousands")]
    [InlineData("5;1.200\n", 1, "decimals or thousands")]
    [InlineData("5\n\n7\n", 0, "single column")]
    [InlineData("NA,NA\nNA,NA\n", 0, "no cell has data")]
    [InlineData("NA,5\n", 0, "only one cell")]
    [InlineData(Esri + "5 5 5\n5 5\n", 0, "5 cells do not fill")]
    [InlineData(Esri + "5 5 5\n5 5 5\n5\n", 8, "more cells")]
    [InlineData(Esri + "5 5\n5 5\n5 5\n", 0, "Swap ncols and nrows")]
    [InlineData(Esri + "5 -9999 5\n5 5 5\n", 6, "NODATA_value")]
    [InlineData("ncols 3\nncols 3\n", 2, "once")]
    [InlineData("ncols 3\n5 5 5\n", 0, "needs nrows")]
    [InlineData("ncols 4097\nnrows 4096\n", 0, "limit of 16,777,216 cells")]
    public void An_unclear_grid_is_refused_with_its_line_and_cause(string text, int line, string cause) => AssertRefused(() => Grid(text), line, cause);

    [Fact]
    public void A_row_past_the_limit_is_refused() =>
        AssertRefused(() => Grid(string.Join(',', Enumerable.Repeat(5, Limits.RasterSide + 1))), 0, "65,536 a side");

    [Fact]
    public void The_canonical_text_never_changes() =>
        Assert.Equal("# values only\n0.30000000000000004,1E+21,5E-324,1E-05,1E+17\n0,NaN,-1200.5,100000000000000,0.0001\n",
            RasterFile.Write(new(5, 2, [-0.0, NaN, -1200.5, 1e14, 1e-4, 0.1 + 0.2, 1e21, Epsilon, 1e-5, 1e17])));

    [Fact]
    public void Any_grid_comes_back_from_its_canonical_text_without_a_note()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 300; trial++)
        {
            var (width, height) = (random.Next(1, 5), random.Next(2, 6));
            double Cell(int kind, int x) => kind switch
            {
                0 => NaN,
                1 => x,
                2 => random.GetItems([-9999, 1.234, MaxValue, -3.4e38, NaN], 1)[0],
                _ => ScaleB(random.NextDouble() - 0.5, random.Next(-1000, 1000)),
            };
            var kinds = random.GetItems([0, 1, 2, 3], height);
            var grid = new Raster(width, height, [.. kinds.SelectMany(kind => Enumerable.Range(0, width).Select(x => Cell(kind, x)))]);
            if (grid.Values.Count(IsFinite) < 2) continue;
            var text = RasterFile.Write(grid);
            Assert.All([Grid(text), RasterFile.Parse(text)], back =>
            {
                Assert.Equal((width, height), (back.Width, back.Height));
                Assert.Equal(grid.Values, back.Values);
            });
            Assert.Empty(Notes);
        }
    }
}
