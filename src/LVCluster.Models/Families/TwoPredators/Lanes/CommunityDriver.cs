namespace LVCluster.Models.Evolving;

/// <summary>Runs that share their attempts, all at the same step. They agree on the shape and the mixing, and can be stored only between steps.</summary>
internal abstract class CommunityDriver<TLane> : LaneDriver<TLane> where TLane : CommunityLane
{
    protected CommunityDriver(IEnumerable<TLane> runs) : base(runs)
    {
        Stream = new Attempts(Runs[0].Run, Runs[0].Rule);
        Block = new AttemptBlock(Stream, Runs[0].Rule);
    }

    protected int Sites => Runs[0].Sites;

    protected Attempts Stream { get; }

    protected AttemptBlock Block { get; }

    /// <summary>Makes the attempts that <see cref="Block"/> holds.</summary>
    /// <param name="first">The number of the first.</param>
    /// <param name="unfinished">A bit for each held lane that still matters.</param>
    protected abstract void Apply(ulong first, int count, int stepsDone, ulong unfinished);

    protected sealed override bool MakeAttempts(long until)
    {
        var (stepsDone, unfinished) = (0, 0UL);
        foreach (var lane in Held)
            if (!lane.IsFinished) (stepsDone, unfinished) = (lane.NextStep - 1, unfinished | 1UL << lane.Index);

        for (var done = 0; done < Sites; done += AttemptBlock.Capacity)
        {
            var (first, count) = (Stream.FirstOf(stepsDone) + (ulong)done, Math.Min(AttemptBlock.Capacity, Sites - done));
            Block.Fill(first, count);
            Apply(first, count, stepsDone, unfinished);
        }
        AttemptsMade += Sites;
        return true;
    }
}
