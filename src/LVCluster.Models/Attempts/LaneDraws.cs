using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>A block's draws as the lanes of a vector kernel have them. `members` is a strip's <see cref="AttemptSource.OwnDraws"/>, or null.</summary>
internal static unsafe class LaneDraws
{
    /// <summary>The first 16 bits of each lane's draw, in the form of a row of <see cref="LaneRows"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (T First, T Second) Of<T>(uint* draw, byte* members) where T : struct, ILaneVector<T>
    {
        var offset = T.Repeat(((short*)draw)[1]);
        if (members is null) return (offset, offset);
        var stride = T.Repeat(((short*)draw)[0]);
        return (T.MultiplyAddShorts(stride, T.Load(members), offset), T.MultiplyAddShorts(stride, T.Load(members + T.Count), offset));
    }

    /// <summary>Zero in the lanes that have made all their attempts, and as it is in the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T WhileInTail<T>(T lanes, short attemptsIntoTail, byte* members) where T : struct, ILaneVector<T>
    {
        var made = T.Repeat(attemptsIntoTail);
        return T.IfNegative(T.Compare(made, made, members + AttemptSource.TailRow * 2 * T.Count), lanes, T.All(0));
    }
}
