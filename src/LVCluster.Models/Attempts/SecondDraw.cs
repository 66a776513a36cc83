namespace LVCluster.Models;

/// <summary>A second uniform number for an attempt. It comes from a hash of the attempt's words as a bundle's draw comes from the words themselves.</summary>
/// <param name="Member">Of its bundle; 0 for a run that is not bundled.</param>
internal readonly record struct SecondDraw(AttemptWords Attempt, long Burst, int Member)
{
    /// <summary>In [0, 1).</summary>
    public double Value => BundleSchedule.Draw(WordsFrom(Attempt), Burst, Member);

    public static AttemptWords WordsFrom(AttemptWords attempt)
    {
        var bits = StableHash.Mix(~attempt.Both);
        return new((uint)(bits >> 32), (uint)bits);
    }
}
