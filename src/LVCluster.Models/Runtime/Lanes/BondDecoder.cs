// Layout: arrays of 32-bit words, padded to whole vectors. A void attempt points at the spare site just past the lattice.
using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>Works out <see cref="Bonds.Pick"/> and the next sites in its direction for many words, with multiplications in place of divisions.</summary>
internal sealed unsafe class BondDecoder
{
    private readonly uint directions, size, sites, voidWords;

    // By axis. A word times the number of directions leaves a fraction whose digits in base `size` are the site's
    // coordinates, x last; multiplying by the digit shift brings this axis's coordinate to the front.
    private readonly uint[] digitShifts = new uint[Vector<uint>.Count];

    // By axis: a step up, and a whole lap.
    private readonly uint[] strides = new uint[Vector<uint>.Count], laps = new uint[Vector<uint>.Count];

    public BondDecoder(LatticeShape shape)
    {
        (directions, size, sites, voidWords) = (2 * (uint)shape.Dimensions, (uint)shape.Size, (uint)shape.Sites, new Bonds(shape).VoidWords);
        for (int axis = 0, stride = 1; axis < shape.Dimensions; axis++, stride *= shape.Size)
            (digitShifts[axis], strides[axis], laps[axis]) = ((uint)(shape.Sites / shape.Size / stride), (uint)stride, (uint)(stride * shape.Size));
    }

    /// <summary>Words up to this one pick the next site along x.</summary>
    public uint LastWordAlongX => uint.MaxValue / directions;

    /// <param name="picked">It may be <paramref name="words"/> itself.</param>
    /// <param name="thirds">Null if they are not needed.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Decode(uint* words, int count, uint* picked, uint* neighbours, uint* thirds = null)
    {
        Vector<uint> allDirections = new(directions), allSizes = new(size), lastCoordinate = new(size - 1), spare = new(sites), allVoidWords = new(voidWords);
        Vector<uint> digitShift = new(digitShifts), strideByAxis = new(strides), lapByAxis = new(laps), one = Vector<uint>.One;
        for (nint i = 0; i < count; i += Vector<uint>.Count)
        {
            var word = Vector.Load(words + i);
            Vector<uint> direction = WordVectors.High(word, allDirections), fraction = word * allDirections, here = WordVectors.High(fraction, spare);
            Vector<uint> axis = direction >> 1, isUp = (direction & one) - one;
            Vector<uint> stride = WordVectors.LookUp(strideByAxis, axis), lap = WordVectors.LookUp(lapByAxis, axis);
            var coordinate = WordVectors.High(fraction * WordVectors.LookUp(digitShift, axis), allSizes);

            // isUp - (x ^ isUp) is x upwards, and -x downwards.
            var toEdge = (isUp & lastCoordinate) + ((coordinate ^ isUp) - isUp);
            var there = here + isUp - ((stride - (Vector.Equals(toEdge, Vector<uint>.Zero) & lap)) ^ isUp);
            var isVoid = Vector.LessThan(fraction * spare, allVoidWords);
            Vector.ConditionalSelect(isVoid, spare, here).Store(picked + i);
            Vector.ConditionalSelect(isVoid, spare, there).Store(neighbours + i);
            if (thirds is null) continue;
            var third = there + isUp - ((stride - (Vector.Equals(toEdge, one) & lap)) ^ isUp);
            Vector.ConditionalSelect(isVoid, spare, third).Store(thirds + i);
        }
    }
}
