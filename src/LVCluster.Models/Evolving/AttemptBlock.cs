// Layout: one array for each field of Attempt, decoded a vector at a time. Entries past the end of a block hold valid
// sites too, so that a kernel can prefetch Lookahead attempts ahead without a test.
using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Evolving;

/// <summary>Consecutive <see cref="Attempts"/>, decoded together for the fast engines.</summary>
internal sealed class AttemptBlock(Attempts attempts, CommunityRule rule)
{
    public const int Capacity = 480, Lookahead = 32;

    private const int Length = Capacity + Lookahead;

    private readonly ulong[] places = new ulong[Length], actions = new ulong[Length];

    public int[] Here { get; } = new int[Length];

    /// <summary>For a death, which has no partner, this is the site itself: there is then nothing more to fetch.</summary>
    public int[] There { get; } = new int[Length];

    public int[] Channels { get; } = new int[Length];

    public int[] Draws { get; } = new int[Length];

    /// <summary>Decodes <paramref name="count"/> attempts and at least <see cref="Lookahead"/> more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(ulong first, int count)
    {
        var length = (count + 2 * Lookahead - 1) / Lookahead * Lookahead;
        var size = new Vector<int>(rule.Shape.Size);
        attempts.Picks.Fill(first, places.AsSpan(0, length), actions.AsSpan(0, length));
        for (var i = 0; i < length; i += Vector<int>.Count)
        {
            var (x, y) = Coordinates(i);
            var (low, high) = (new Vector<ulong>(actions, i), new Vector<ulong>(actions, i + Vector<ulong>.Count));
            var word = Vector.AsVectorInt32(Vector.Narrow(low, high));
            var channel = Scale(low >> 32, high >> 32, Attempts.Channels);

            // The direction's high bit is the axis, and its low bit says down.
            Vector<int> vertical = word >> 31, moved = Vector.ConditionalSelect(vertical, y, x) + (word << 1 >> 31 | Vector<int>.One);
            moved = Vector.AndNot(moved + (moved >> 31 & size), Vector.Equals(moved, size));
            var here = x + size * y;
            var there = Vector.ConditionalSelect(vertical, x + size * moved, here - x + moved);

            here.CopyTo(Here, i);
            PartnerOf(channel, here, there).CopyTo(There, i);
            channel.CopyTo(Channels, i);
            (word & new Vector<int>(Units.One - 1)).CopyTo(Draws, i);
        }
        if (!rule.WellMixed) return;

        attempts.Partners.Fill(first, places.AsSpan(0, length), actions.AsSpan(0, length));
        for (var i = 0; i < length; i += Vector<int>.Count)
        {
            var (x, y) = Coordinates(i);
            PartnerOf(new Vector<int>(Channels, i), new Vector<int>(Here, i), x + size * y).CopyTo(There, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> PartnerOf(Vector<int> channel, Vector<int> here, Vector<int> there) =>
        Vector.ConditionalSelect(Vector.Equals(channel, new Vector<int>((int)Channel.Death)), here, there);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Scale(Vector<ulong> low, Vector<ulong> high, int bound) =>
        Vector.AsVectorInt32(Vector.Narrow(low * (ulong)bound >> 32, high * (ulong)bound >> 32));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector<int> X, Vector<int> Y) Coordinates(int i)
    {
        Vector<ulong> low = new(places, i), high = new(places, i + Vector<ulong>.Count), word = new(uint.MaxValue);
        return (Scale(low & word, high & word, rule.Shape.Size), Scale(low >> 32, high >> 32, rule.Shape.Size));
    }
}
