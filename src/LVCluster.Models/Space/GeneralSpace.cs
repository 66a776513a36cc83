using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>
/// Any lattice or network. On a lattice one word picks a direction and a cell, as on a <see cref="Hypercube"/>. On a network it
/// picks a node, and a hash of the attempt picks one of that node's links.
/// </summary>
internal sealed class GeneralSpace : Space
{
    private const long Words = 1L << 32;

    private readonly Geometry geometry;
    private readonly LatticePlacer? inVectors;
    private readonly bool isNetwork;
    private readonly uint directionsInWord, voidWords;

    public GeneralSpace(Geometry geometry)
    {
        (this.geometry, isNetwork) = (geometry, geometry is NetworkGeometry);
        directionsInWord = isNetwork ? 1 : (uint)geometry.DirectionsAt(0);
        voidWords = (uint)(Words % ((long)directionsInWord * geometry.Cells));
        inVectors = geometry is LatticeGeometry lattice && LatticePlacer.Suits(lattice) ? new LatticePlacer(lattice, voidWords) : null;
    }

    public override int Sites => geometry.Cells;

    /// <summary>A node without links has one that leads nowhere, since it can still react alone.</summary>
    public override int DirectionsAt(int site) => Math.Max(1, geometry.DirectionsAt(site));

    public override double AttemptsPerStep(double rate) => rate * geometry.Cells * ((double)Words / (Words - voidWords));

    public override int DirectionOf(AttemptWords words, int picked) =>
        isNetwork ? LinkOf(words, picked < Sites ? geometry.DirectionsAt(picked) : 0) : (int)((ulong)words.Bond * directionsInWord >> 32);

    public override Line LineFrom(int site, int direction)
    {
        var second = direction < geometry.DirectionsAt(site) ? geometry.Neighbour(site, direction) : geometry.Outside;
        return new(site, second, isNetwork || second == geometry.Outside ? geometry.Outside : geometry.Neighbour(second, direction), direction);
    }

    public override Line? Pick(AttemptWords words)
    {
        var scaled = (ulong)(words.Bond * directionsInWord) * (uint)geometry.Cells;
        return (uint)scaled < voidWords ? null : LineFrom((int)(scaled >> 32), DirectionOf(words, (int)(scaled >> 32)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override unsafe void Place(DecodedBlock block)
    {
        if (inVectors is not null)
        {
            inVectors.Place(block);
            return;
        }
        var (rows, cells, directions, voids) = (geometry.Adjacency.Pointers, (uint)geometry.Cells, directionsInWord, voidWords);
        var (needsThirds, picksLinks) = (block.NeedsThirds, isNetwork);
        uint* words = block.Bonds, picked = block.Picked;
        for (int attempt = 0, count = block.Count; attempt < count; attempt++)
        {
            var word = (ulong)words[attempt] * directions;
            var scaled = (ulong)(uint)word * cells;
            var cell = (uint)scaled < voids ? cells : (uint)(scaled >> 32);
            var offsets = rows.Of(cell, out var end);
            var direction = picksLinks ? LinkOf(block.WordsOf(attempt), (int)(end - offsets)) : (int)(word >> 32);
            var second = offsets == end ? cells : rows.From(cell, offsets[direction]);
            picked[attempt] = cell;
            picked[attempt + DecodedBlock.Neighbours] = second;
            if (needsThirds) picked[attempt + DecodedBlock.Thirds] = rows.From(second, rows.Of(second, out _)[direction]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int LinkOf(AttemptWords words, int links) => (int)Math.BigMul(StableHash.Mix(words.Both), (ulong)links, out _);
}
