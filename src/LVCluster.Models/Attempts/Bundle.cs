namespace LVCluster.Models;

/// <summary>
/// Under `noise = bundled`, 64 consecutive replicas visit the same sites in the same order, and each decides for itself
/// what happens there.
/// </summary>
internal static class Bundle
{
    public const int Replicas = 64;

    /// <summary>Under `noise = wide`.</summary>
    public const int WideReplicas = 512;

    /// <summary>The bundles that an interval for a threshold needs.</summary>
    public const int ForIntervals = 6;

    public static int Of(int replica) => replica / Replicas;

    /// <summary>A replica's place in its bundle. An engine may keep it in any lane.</summary>
    public static int MemberOf(int replica) => replica % Replicas;

    /// <summary>
    /// A member's own draw from two shared words. It is exactly uniform, and those of two members are independent but
    /// for their last five bits at most. The covariance of two runs depends on nothing else about the draws.
    /// </summary>
    public static uint Draw(uint offset, uint stride, int member) => offset + (uint)member * stride;
}
