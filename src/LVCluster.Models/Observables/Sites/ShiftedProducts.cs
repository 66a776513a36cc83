// Layout: a byte for each site, and then the first bytes again. A shift along the last axis is thus a later start in the same
// bytes. A transposition makes the first axis the last.
using System.Buffers;

namespace LVCluster.Models;

/// <summary>Multiplies small counts by those some distance away, one distance after another.</summary>
internal static unsafe class ShiftedProducts
{
    /// <param name="fields">Those that are multiplied.</param>
    public static double Seconds(LatticeShape shape, int fields, int distances)
    {
        const double ToBegin = 1e-5, ToTurnASite = 2e-10, PerProduct = 6.5e-12;
        return ToBegin + (double)shape.Sites * shape.Dimensions * fields * (ToTurnASite + PerProduct * fields * distances);
    }

    /// <inheritdoc cref="FourierProducts.Of"/>
    public static double[][] Of(SiteCounts counts, LatticeShape shape, int distances)
    {
        // Where no site holds two, the fields add up to 1 everywhere, and the sums with holes follow from the others.
        var holes = counts.Fields - 1;
        var isExclusive = Enumerable.Range(0, counts.Fields).Sum(field => counts[field].Total) == shape.Sites;
        var sums = Correlator.Pairs(counts.Fields).ToDictionary(pair => pair, _ => new long[distances]);
        AddAlongEveryAxis(counts, isExclusive ? holes : counts.Fields, shape, sums);
        for (var field = 0; isExclusive && field <= holes; field++)
        {
            for (var distance = 0; distance < distances; distance++)
            {
                var rest = 2 * shape.Dimensions * counts[field].Total;
                for (var species = 0; species < holes; species++) rest -= sums[(Math.Min(field, species), Math.Max(field, species))][distance];
                sums[(field, holes)][distance] = rest;
            }
        }
        return [.. Correlator.Pairs(counts.Fields).Select(pair => Array.ConvertAll(sums[pair], sum => (double)sum))];
    }

    private static void AddAlongEveryAxis(SiteCounts counts, int fields, LatticeShape shape, Dictionary<(int, int), long[]> sums)
    {
        var (sites, layer) = (shape.Sites, shape.Sites / shape.Size);
        var oneWay = new long[sums[(0, 0)].Length];
        var repeated = (oneWay.Length - 1) * layer;
        var turned = new byte[fields][];
        for (var field = 0; field < fields; field++) counts[field].Small.CopyTo(turned[field] = ArrayPool<byte>.Shared.Rent(sites + repeated));
        for (var axis = 0; axis < shape.Dimensions; axis++)
        {
            for (var field = 0; field < fields; field++)
            {
                if (axis > 0) turned[field] = Turn(turned[field], shape);
                Array.Copy(turned[field], 0, turned[field], sites, repeated);
            }
            for (var here = 0; here < fields; here++)
            {
                for (var there = 0; there < fields; there++)
                {
                    SmallCounts.SumsOfShiftedProducts(turned[here].AsSpan(0, sites), turned[there].AsSpan(0, sites + repeated), layer, oneWay);
                    var bothWays = sums[(Math.Min(here, there), Math.Max(here, there))];
                    for (var distance = 0; distance < oneWay.Length; distance++) bothWays[distance] += (here == there ? 2 : 1) * oneWay[distance];
                }
            }
        }
        foreach (var field in turned) ArrayPool<byte>.Shared.Return(field);
    }

    /// <summary>Exchanges one rented field for another, in which its first axis comes last.</summary>
    private static byte[] Turn(byte[] field, LatticeShape shape)
    {
        var (turned, lines) = (ArrayPool<byte>.Shared.Rent(field.Length), shape.Sites / shape.Size);
        fixed (byte* source = field, target = turned)
        {
            for (var x = 0; x < shape.Size; x += ByteColumns.AtOnce)
                ByteColumns.Copy(source + x, shape.Size, lines, Math.Min(ByteColumns.AtOnce, shape.Size - x), target + x * lines, lines);
        }
        ArrayPool<byte>.Shared.Return(field);
        return turned;
    }
}
