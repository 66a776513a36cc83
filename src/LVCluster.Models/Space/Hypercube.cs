using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>A periodic lattice. One 32-bit word picks a site and a direction. A few words are void, so that all bonds have equally many (Lemire 2019).</summary>
internal class Hypercube(LatticeShape shape) : Space
{
    private const long Words = 1L << 32;

    private readonly uint bonds = (uint)shape.Sites * 2 * (uint)shape.Dimensions;

    public override int Sites => shape.Sites;

    /// <summary>Words up to this one pick the next site along x.</summary>
    public uint LastWordAlongX => uint.MaxValue / (2 * (uint)shape.Dimensions);

    private uint VoidWords { get; } = (uint)(Words % (2L * shape.Dimensions * shape.Sites));

    /// <summary>By axis, a step up.</summary>
    private uint[] Strides => field ??=
        [.. Enumerable.Range(0, Vector<uint>.Count).Select(axis => (uint)Math.Pow(shape.Size, Math.Min(axis, shape.Dimensions - 1)))];

    /// <summary>
    /// A word times the number of directions leaves a fraction whose digits in base `size` are the site's coordinates, x last.
    /// Multiplying by an axis's shift brings its coordinate to the front.
    /// </summary>
    private uint[] DigitShifts => field ??= Array.ConvertAll(Strides, stride => (uint)(shape.Sites / shape.Size) / stride);

    public override int DirectionsAt(int site) => 2 * shape.Dimensions;

    public override int DirectionOf(AttemptWords words, int picked) => (int)((ulong)words.Bond * (uint)(2 * shape.Dimensions) >> 32);

    public override double AttemptsPerStep(double rate) => rate * shape.Sites * ((double)Words / (Words - VoidWords));

    public override Line LineFrom(int site, int direction)
    {
        var neighbour = shape.Neighbour(site, direction);
        return new(site, neighbour, shape.Neighbour(neighbour, direction), direction);
    }

    public override Line? Pick(AttemptWords words)
    {
        var scaled = (ulong)words.Bond * bonds;
        if ((uint)scaled < VoidWords) return null;
        var (direction, site) = Math.DivRem((int)(scaled >> 32), shape.Sites);
        return LineFrom(site, direction);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override unsafe void Place(DecodedBlock block)
    {
        uint* words = block.Bonds, picked = block.Picked;
        var (count, needsThirds) = (block.Count, block.NeedsThirds);
        Vector<uint> digitShift = new(DigitShifts), strideByAxis = new(Strides), voidWords = new(VoidWords), one = Vector<uint>.One;
        Vector<uint> directions = new(2 * (uint)shape.Dimensions), size = new((uint)shape.Size), spare = new((uint)shape.Sites);
        Vector<uint> lastCoordinate = size - one, lapByAxis = strideByAxis * size;
        for (nint i = 0; i < count; i += Vector<uint>.Count)
        {
            var word = Vector.Load(words + i);
            Vector<uint> direction = WordVectors.High(word, directions), fraction = word * directions, here = WordVectors.High(fraction, spare);
            Vector<uint> axis = direction >> 1, isUp = (direction & one) - one;
            Vector<uint> stride = WordVectors.LookUp(strideByAxis, axis), lap = WordVectors.LookUp(lapByAxis, axis);
            var coordinate = WordVectors.High(fraction * WordVectors.LookUp(digitShift, axis), size);

            // isUp - (x ^ isUp) is x upwards, and -x downwards.
            var toEdge = (isUp & lastCoordinate) + ((coordinate ^ isUp) - isUp);
            var there = here + isUp - ((stride - (Vector.Equals(toEdge, Vector<uint>.Zero) & lap)) ^ isUp);
            var isVoid = Vector.LessThan(fraction * spare, voidWords);
            Vector.ConditionalSelect(isVoid, spare, here).Store(picked + i);
            Vector.ConditionalSelect(isVoid, spare, there).Store(picked + DecodedBlock.Neighbours + i);
            if (!needsThirds) continue;
            var third = there + isUp - ((stride - (Vector.Equals(toEdge, one) & lap)) ^ isUp);
            Vector.ConditionalSelect(isVoid, spare, third).Store(picked + DecodedBlock.Thirds + i);
        }
    }
}
