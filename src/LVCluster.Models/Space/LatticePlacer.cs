using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>
/// Does <see cref="GeneralSpace.Place"/> a vector of attempts at a time. A word times the number of directions leaves a fraction,
/// whose digits in the bases of the sides are the cell's coordinates, x last.
/// </summary>
internal sealed class LatticePlacer(LatticeGeometry lattice, uint voidWords)
{
    /// <summary>From the last to x.</summary>
    private readonly Axis[] axes = [.. Enumerable.Range(0, lattice.Dimensions).Reverse().Select(axis => new Axis(lattice, axis))];

    /// <summary>A vector must have room for a step in each direction. The honeycomb has a fourth, which odd cells take for their third.</summary>
    public static bool Suits(LatticeGeometry lattice) => lattice.Directions <= Vector<uint>.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Place(DecodedBlock block)
    {
        uint* words = block.Bonds, picked = block.Picked;
        var (count, needsThirds, isHoneycomb, allAxes) = (block.Count, block.NeedsThirds, lattice.Tiling == Tiling.Honeycomb, axes);
        Vector<uint> directions = new((uint)lattice.Directions), outside = new((uint)lattice.Cells), voids = new(voidWords), one = Vector<uint>.One;
        for (nint i = 0; i < count; i += Vector<uint>.Count)
        {
            var word = Vector.Load(words + i);
            Vector<uint> direction = WordVectors.High(word, directions), fraction = word * directions, here = WordVectors.High(fraction, outside);
            if (isHoneycomb) direction += direction >> 1 & (WordVectors.High(fraction, allAxes[0].Side) + WordVectors.High(fraction * allAxes[0].Side, allAxes[1].Side)) & one;

            Vector<uint> isVoid = Vector.LessThan(fraction * outside, voids), second = here, third = here, lacksSecond = isVoid, lacksThird = isVoid;
            foreach (ref readonly var axis in allAxes.AsSpan())
            {
                var step = WordVectors.LookUp(axis.Steps, direction);
                Vector<uint> moved = WordVectors.High(fraction, axis.Side) + step, jump = WordVectors.LookUp(axis.Jumps, direction), lap = WordVectors.LookUp(axis.Laps, direction);
                var crosses = Vector.GreaterThanOrEqual(moved, axis.Side);
                (second, lacksSecond, fraction) = (second + jump - (crosses & lap), lacksSecond | (crosses & axis.IsClosed), fraction * axis.Side);
                if (!needsThirds) continue;
                crosses = Vector.GreaterThanOrEqual(moved + step, axis.Side);
                (third, lacksThird) = (third + jump + jump - (crosses & lap), lacksThird | (crosses & axis.IsClosed));
            }
            Vector.ConditionalSelect(isVoid, outside, here).Store(picked + i);
            Vector.ConditionalSelect(lacksSecond, outside, second).Store(picked + DecodedBlock.Neighbours + i);
            if (needsThirds) Vector.ConditionalSelect(lacksThird, outside, third).Store(picked + DecodedBlock.Thirds + i);
        }
    }

    private readonly struct Axis
    {
        public readonly Vector<uint> Side, IsClosed;

        /// <summary>By direction: what it adds to the coordinate, what that adds to the cell, and what is too much if it crosses the edge.</summary>
        public readonly Vector<uint> Steps, Jumps, Laps;

        public Axis(LatticeGeometry lattice, int axis)
        {
            var steps = new int[Vector<int>.Count];
            for (var direction = 0; direction < lattice.Directions; direction++) steps[direction] = lattice.StepOf(0, direction)[axis];
            if (lattice.Tiling == Tiling.Honeycomb) steps[3] = -steps[2];
            (Side, IsClosed) = (new((uint)lattice.Sides[axis]), lattice.IsClosed(axis) ? Vector<uint>.AllBitsSet : Vector<uint>.Zero);
            Steps = Vector.AsVectorUInt32(new Vector<int>(steps));
            Jumps = Steps * (uint)lattice.StrideOf(axis);
            Laps = Jumps * Side;
        }
    }
}
