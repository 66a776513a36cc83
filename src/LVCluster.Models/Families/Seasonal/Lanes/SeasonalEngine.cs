namespace LVCluster.Models.Seasonal;

/// <summary>
/// Runs of one size and one stream. Each ends its steps at its own places in that stream, so a recording of sites takes a pass over the batch for each.
/// No site's total can pass the larger of K and its start, so storage is chosen once. About 60 vector instructions an attempt bound the speed,
/// which falls with `cull`, below size 32, and with crowded sites.
/// </summary>
internal sealed class SeasonalEngine : LaneDriver<SeasonalLane>
{
    private const long Never = 1L << 62;

    private readonly VectorWidth width;
    private readonly LaneLattice lattice;
    private Site[] founders;
    private (Kernel Kernel, SeasonalLane[] Lanes)[] columns = [];

    /// <summary>One for all columns, or one for each.</summary>
    private AttemptBlock[] blocks;
    private long nextStart;

    public SeasonalEngine(IReadOnlyList<RunObserver> runs, VectorWidth width)
        : base(runs.Select(observer => new SeasonalLane(observer, new SeasonalRule(observer.Run.Point))))
    {
        (this.width, founders) = (width, new Site[Runs[0].Sites]);
        lattice = Found(LaneLayout.CountBitsFor(Runs.Max(lane => lane.Rule.LargestCapacity)));
        blocks = BlocksFor(Runs, Layout);
    }

    public LaneLayout Layout => lattice.Layout;

    protected override bool IsAtStart => false;

    public override void Transfer(StateArchive archive)
    {
        var position = AttemptsMade;
        archive.Value(ref position);
        AttemptsMade = position;
        foreach (var lane in Runs) lane.Transfer(archive);
        lattice.Transfer(archive, [.. Runs.Where(lane => !lane.IsFinished).Select(lane => lane.Index)]);
    }

    protected override bool MakeAttempts(long until)
    {
        if (AttemptsMade >= nextStart) StartLanes();
        if (!Array.Exists(Held, static lane => lane.IsRunning)) AttemptsMade = nextStart;

        // Attempts on crowded sites take longer, so a slice has fewer of them. On a small lattice it ends soon after a run does.
        until = Math.Min(Math.Min(until, nextStart), AttemptsMade + Math.Min(Layout.CountBits == 4 ? int.MaxValue : 1 << 15, 4L * lattice.Sites));
        for (; AttemptsMade < until; AttemptsMade += AttemptBlock.Length)
        {
            foreach (var block in blocks) block.Draw((ulong)AttemptsMade);
            foreach (var (kernel, lanes) in columns)
                if (Array.Exists(lanes, static lane => lane.IsRunning)) kernel.React();
        }
        return false;
    }

    protected override void Narrow(SeasonalLane[] unfinished)
    {
        var layout = LaneLayout.For(unfinished.Length, Layout.CountBits, width);
        if (layout == Layout) return;
        lattice.Narrow(Hold(unfinished), layout);
        foreach (var block in blocks) block.Dispose();
        blocks = BlocksFor(unfinished, layout);
        StartKernels();
    }

    protected override void Release()
    {
        lattice.Dispose();
        foreach (var block in blocks) block.Dispose();
    }

    private static AttemptBlock[] BlocksFor(SeasonalLane[] lanes, LaneLayout layout)
    {
        if (lanes[0].Member is null) return [new RankedBlock(lanes, layout, member: null)];
        if (layout.ColumnLanes > 1) return [new BundleBlock(lanes, layout)];
        return [.. lanes.Select(lane => new RankedBlock(lanes, layout, lane.Member))];
    }

    private static IEnumerable<SeasonalLane[]> WithSameFounders(IEnumerable<SeasonalLane> lanes) =>
        lanes.GroupBy(lane => (lane.Run.Replica, lane.Rule.StartPredators, lane.Rule.StartPrey)).Select(alike => alike.ToArray());

    /// <summary>Starts the lanes whose time has come. Until then a member's lattice is empty, so that attempts do nothing to it.</summary>
    private void StartLanes()
    {
        var due = Array.FindAll(Held, lane => lane.IsWaiting && lane.FirstAttempt == AttemptsMade);
        foreach (var alike in WithSameFounders(due.Where(lane => lane.FirstAttempt > 0)))
        {
            Array.Clear(founders);
            alike[0].Rule.PlaceFounders(alike[0].Run, founders);
            lattice.Fill([.. alike.Select(lane => lane.Index)], founders);
        }
        foreach (var lane in due) lane.Start();

        nextStart = Held.Where(lane => lane.IsWaiting).Select(lane => lane.FirstAttempt).DefaultIfEmpty(Never).Min();
        if (nextStart == Never) founders = [];
        StartKernels();
    }

    /// <summary>Places the founders of runs that do not wait, and starts again with wider counts if any run has too crowded a site.</summary>
    private LaneLattice Found(int countBits)
    {
        var founded = new LaneLattice(founders.Length, LaneLayout.For(Runs.Length, countBits, width));
        foreach (var lane in Runs) lane.Lattice = founded;

        foreach (var alike in WithSameFounders(Runs))
        {
            Array.Clear(founders);
            alike[0].Rule.PlaceFounders(alike[0].Run, founders);
            var largestTotal = 0;
            foreach (var site in founders) largestTotal = Math.Max(largestTotal, site.Total);
            if (LaneLayout.CountBitsFor(largestTotal) > countBits)
            {
                founded.Dispose();
                return Found(LaneLayout.CountBitsFor(largestTotal));
            }

            foreach (var lane in alike) lane.LargestTotal = Math.Max(largestTotal, lane.Rule.LargestCapacity);
            if (alike[0].FirstAttempt == 0) founded.Fill([.. alike.Select(lane => lane.Index)], founders);
        }
        return founded;
    }

    private void StartKernels() => columns =
    [
        .. Held.Chunk(Layout.ColumnLanes)
            .Select((lanes, column) => (Kernel.For(lattice, blocks[column % blocks.Length], column, lanes), lanes)),
    ];
}
