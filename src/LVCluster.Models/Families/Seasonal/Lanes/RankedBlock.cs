// Layout: that of AttemptBlock, with the ranks of the death and birth draws (see ChanceRanks).
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Seasonal;

/// <summary>Attempts for lanes that all take the same draws.</summary>
/// <param name="member">Whose attempts these are, if they are of a bundle.</param>
internal sealed unsafe class RankedBlock(IReadOnlyList<SeasonalLane> lanes, LaneLayout layout, Member? member)
    : AttemptBlock(lanes[0], PredationRows.Of(lanes, layout))
{
    public ChanceRanks Deaths { get; } = new(lanes.Select(lane => lane.Rule.Mu));

    public ChanceRanks Births { get; } = new(lanes.Select(lane => lane.Rule.Sigma));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Interpret(int* entries)
    {
        if (member is not null) MakeOwn(entries, member);
        Deaths.Rank(entries + Death, Length);
        Births.Rank(entries + Birth, Length);
    }

    protected override int DrawForRows(int draw) => member?.Predation.Own(draw) ?? draw;

    /// <summary><see cref="Member.Own"/> without its branch, which cannot be predicted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MakeOwn(int* entries, Member member)
    {
        var (predation, death, birth) = (member.Predation, member.Death, member.Birth);
        for (var entry = entries; entry < entries + Length; entry++)
        {
            var exchange = (entry[There] - entry[Here]) * (member.Reverses(entry[Row]) ? 1 : 0);
            entry[Here] += exchange;
            entry[There] -= exchange;
            entry[Row] = predation.Own(entry[Row]);
            entry[Death] = death.Own(entry[Death]);
            entry[Birth] = birth.Own(entry[Birth]);
        }
    }
}
