using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>A lattice's sites, picked as they are there, whose partners are any two others. With only two sites, the third is the picked one.</summary>
internal sealed class WellMixed(LatticeShape shape) : Hypercube(shape)
{
    public override int DirectionsAt(int site) => 0;

    public override Line? Pick(AttemptWords words)
    {
        if (base.Pick(words) is not { } line) return null;
        AnyPartners(words, line.Picked, Sites, out var second, out var third);
        return line with { Second = second, Third = third };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override unsafe void Place(DecodedBlock block)
    {
        base.Place(block);
        var picked = (int*)block.Picked;
        for (int attempt = 0, count = block.Count, spare = Sites; attempt < count; attempt++)
        {
            var sites = picked + attempt;
            if (*sites != spare) AnyPartners(block.WordsOf(attempt), *sites, spare, out sites[DecodedBlock.Neighbours], out sites[DecodedBlock.Thirds]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AnyPartners(AttemptWords words, int picked, int sites, out int second, out int third)
    {
        var bits = StableHash.Mix(words.Both);
        var partner = (int)Math.BigMul(bits, (ulong)(sites - 1), out _);
        partner += partner >= picked ? 1 : 0;

        // Math.Min and Max would branch here, and no branch on a random site can be predicted.
        var shortfall = (picked - partner) & ((picked - partner) >> 31);
        var (lower, higher) = (partner + shortfall, picked - shortfall);
        var other = (int)Math.BigMul(StableHash.Mix(bits), (ulong)(sites - 2), out _);
        other += other >= lower ? 1 : 0;
        other += other >= higher ? 1 : 0;
        (second, third) = (partner, sites == 2 ? picked : other);
    }
}
