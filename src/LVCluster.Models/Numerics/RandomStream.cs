using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>A run's random numbers, one after another. They are the same on every machine.</summary>
public sealed class RandomStream
{
    private const int BlocksPerFill = 64, WordsPerFill = 2 * BlocksPerFill;

    private readonly Philox blocks;
    private readonly ulong[] words = new ulong[WordsPerFill];
    private ulong fills;
    private int used = WordsPerFill;

    internal RandomStream(Philox blocks) => this.blocks = blocks;

    /// <summary>64 random bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Bits()
    {
        if (used == WordsPerFill)
        {
            Fill(fills++);
            used = 0;
        }
        return words[used++];
    }

    /// <summary>Uniform in [0, 1).</summary>
    public double Uniform() => (long)(Bits() >> 11) * (1.0 / (1L << 53));

    /// <summary>Uniform among 0 to bound − 1.</summary>
    public int Below(int bound) => (int)Math.BigMul(Bits(), (ulong)bound, out _);

    /// <summary>True with the given probability.</summary>
    public bool Chance(double probability) => Uniform() < probability;

    /// <summary>Exponential with mean 1.</summary>
    public double Exponential() => -PortableMath.Log(1 - Uniform());

    /// <summary>Gaussian with mean 0 and variance 1, by the polar method.</summary>
    public double Gaussian()
    {
        while (true)
        {
            double x = 2 * Uniform() - 1, y = 2 * Uniform() - 1, square = x * x + y * y;
            if (square is > 0 and < 1) return x * Math.Sqrt(-2 * PortableMath.Log(square) / square);
        }
    }

    /// <summary>Saves or restores the position in the stream.</summary>
    public void Transfer(StateArchive archive)
    {
        archive.Value(ref fills);
        archive.Value(ref used);
        if (archive.IsRestoring && fills > 0) Fill(fills - 1);
    }

    private void Fill(ulong fill) => blocks.Fill(fill * BlocksPerFill, words.AsSpan(0, BlocksPerFill), words.AsSpan(BlocksPerFill));
}
