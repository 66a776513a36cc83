namespace LVCluster.Models;

/// <summary>The random bits of one attempt: a word that picks a site and a direction, and one that decides what happens.</summary>
internal readonly record struct AttemptWords(uint Bond, uint Key)
{
    public ulong Both => (ulong)Bond << 32 | Key;

    /// <summary>A block serves two attempts: its low half has their bonds, its high half their keys.</summary>
    public static AttemptWords At(Philox blocks, ulong firstBlock, long attempt)
    {
        var (bonds, keys) = blocks.At(firstBlock + (ulong)attempt / 2);
        var half = 32 * (int)(attempt % 2);
        return new AttemptWords((uint)(bonds >> half), (uint)(keys >> half));
    }

    /// <summary>
    /// A uniform number in [0, 1) that begins with the given bits. The rest, which matter only when those tie with a
    /// threshold, are hashed from the attempt, so that even the smallest rate has its right chance.
    /// </summary>
    /// <param name="occasion">Differs between all who could see the same words.</param>
    public double Draw(uint leading, int leadingBits, long occasion)
    {
        const int Bits = 53;
        var trailing = StableHash.Combine((ulong)occasion, Both) >> (64 - Bits + leadingBits);
        return (long)((ulong)leading << (Bits - leadingBits) | trailing) * (1.0 / (1L << Bits));
    }
}
