// Layout: four arrays of 32-bit words in one buffer, a fixed distance apart: the picked sites, their neighbours, the
// sites beyond those, and the draws. Each ends in padding, so that kernels may prefetch ahead.
using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>Some consecutive attempts of one burst, in the form that kernels read.</summary>
internal sealed unsafe class DecodedBlock(Space space, bool needsThirds) : IDisposable
{
    public const int MaxCount = 1024, Lookahead = 32, Neighbours = MaxCount + Lookahead, Thirds = 2 * Neighbours, Draws = 3 * Neighbours;

    private readonly AlignedBuffer buffer = new(4 * Neighbours * sizeof(uint));

    public bool NeedsThirds => needsThirds;

    public uint* Bonds { get; private set; }

    public uint* Keys { get; private set; }

    /// <summary>The other arrays are at <see cref="Neighbours"/>, <see cref="Thirds"/> and <see cref="Draws"/> from it.</summary>
    public uint* Picked => (uint*)buffer.Start;

    public int Count { get; private set; }

    public long Burst { get; set; }

    /// <summary>From this attempt of the block on, some lane has made all of its own. It may be negative.</summary>
    public int TailStart { get; set; } = int.MaxValue;

    /// <summary>The first 16 bits of an attempt's draw, less 2¹⁵.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static short DrawOf(uint* attempt) => ((short*)(attempt + Draws))[1];

    public AttemptWords WordsOf(int attempt) => new(Bonds[attempt], Keys[attempt]);

    /// <summary>Finds the sites.</summary>
    /// <param name="bondWords">They and the keys must stay as they are while the block is used, and be padded to whole vectors.</param>
    public void Place(uint* bondWords, uint* keyWords, int count)
    {
        Bonds = bondWords;
        Keys = keyWords;
        Count = count;
        space.Place(this);
    }

    /// <summary>A draw is the key without its unused top bits, less 2³¹, so that its high half compares as a signed number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetDraws(int unusedKeyBits = 0)
    {
        uint* words = Keys, draws = Picked + Draws;
        for (nint i = 0, count = Count; i < count; i += Vector<uint>.Count)
            (Vector.Load(words + i) << unusedKeyBits ^ new Vector<uint>(1u << 31)).Store(draws + i);
    }

    public void Dispose() => buffer.Dispose();
}
