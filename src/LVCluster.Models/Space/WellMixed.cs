using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>A lattice's sites, picked as they are there, whose partners are any two others. With only two sites, the third is the picked one.</summary>
internal sealed class WellMixed(LatticeShape shape) : Hypercube(shape)
{
    public override int Directions => 0;

    public override Line? Pick(AttemptWords words) => base.Pick(words) is { } line ? AnyPartners(words, line.Picked, Sites) : null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override unsafe void Place(DecodedBlock block)
    {
        base.Place(block);
        var picked = (int*)block.Picked;
        for (int attempt = 0, spare = Sites; attempt < block.Count; attempt++)
        {
            if (picked[attempt] == spare) continue;
            var line = AnyPartners(block.WordsOf(attempt), picked[attempt], spare);
            (picked[attempt + DecodedBlock.Neighbours], picked[attempt + DecodedBlock.Thirds]) = (line.Second, line.Third);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Line AnyPartners(AttemptWords words, int picked, int sites)
    {
        var bits = StableHash.Mix(words.Both);
        var second = (int)Math.BigMul(bits, (ulong)(sites - 1), out _);
        second += second >= picked ? 1 : 0;
        if (sites == 2) return new(picked, second, picked, 0);

        var third = (int)Math.BigMul(StableHash.Mix(bits), (ulong)(sites - 2), out _);
        third += third >= Math.Min(picked, second) ? 1 : 0;
        third += third >= Math.Max(picked, second) ? 1 : 0;
        return new(picked, second, third, 0);
    }
}
