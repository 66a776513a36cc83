using System.Runtime.CompilerServices;

namespace LVCluster.Models.Seasonal;

/// <summary>One run of a batch. It keeps its own clock: its steps end at their own places in the shared stream of attempts.</summary>
internal sealed class SeasonalLane(RunObserver observer, SeasonalRule rule) : Lane(observer, rule.Shape.Sites), ILatticeState
{
    private readonly RandomStream culling = observer.Run.Random(Channels.Cull);
    private long predators, prey, picksLeft = long.MaxValue;

    // Without predators sites only fill, so the search for room need never go back.
    private int fullSites;

    public LaneLattice Lattice { get; set; } = null!;

    public SeasonalRule Rule => rule;

    public Member? Member { get; } = Member.Of(observer.Run);

    public long FirstAttempt => (long)(Member?.FirstAttempt ?? 0);

    /// <summary>The most that one of its sites can ever hold.</summary>
    public int LargestTotal { get; set; }

    public override bool HasSmallCounts => LargestTotal <= SmallCounts.Most;

    public int Capacity { get; private set; }

    /// <summary>Counted picks until the step ends. Unless the run is under way they never run out.</summary>
    public long PicksLeft => picksLeft;

    public bool IsWaiting => NextStep == 0;

    public bool IsRunning { get; private set; }

    /// <summary>Reports the founders and begins the first step.</summary>
    public void Start()
    {
        (predators, prey) = (Rule.StartPredators, Rule.StartPrey);
        Report();
    }

    /// <summary>Takes in what a kernel has done to this lane, at most <see cref="PicksLeft"/> picks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Account(int picks, int eaten, int deaths, int births)
    {
        predators += eaten - deaths;
        prey += births - eaten;
        picksLeft -= picks;
        if (picksLeft == 0 || predators + prey == 0) Report();
    }

    public override void ReadCounts(ReadOnlySpan<byte[]> countsBySpecies) => Lattice.ReadCounts(Index, countsBySpecies[0], countsBySpecies[1]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReadSites(int species, Span<int> counts)
    {
        for (var site = 0; site < Sites; site++) counts[site] = species == 0 ? Lattice[site, Index].Predators : Lattice[site, Index].Prey;
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref predators);
        archive.Value(ref prey);
        archive.Value(ref picksLeft);
        culling.Transfer(archive);
        IsRunning = !IsWaiting && !IsFinished;
        Capacity = Rule.CapacityAt(Math.Max(0, NextStep - 1));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public override void Report()
    {
        // A cull can empty the lattice, and a step of no picks ends as it begins.
        do
        {
            var step = NextStep;
            Observe([predators, prey], IsSettled());
            IsRunning = !IsFinished;
            Capacity = Rule.CapacityAt(step);
            if (!IsFinished && Rule.CullsBefore(step)) Cull();
            picksLeft = IsFinished ? long.MaxValue : predators + prey;
        }
        while (picksLeft == 0);
    }

    private bool IsSettled()
    {
        if (predators + prey == 0) return true;
        if (Rule.Culls) return false;
        if (predators > 0) return prey == 0 && Rule.Mu == 0;
        if (Rule.Sigma == 0) return true;

        while (fullSites < Sites && Lattice[fullSites, Index].Total >= Rule.LargestCapacity) fullSites++;
        return fullSites == Sites;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cull()
    {
        for (var site = 0; site < Sites; site++)
        {
            var before = Lattice[site, Index];
            if (before.Total <= Capacity) continue;
            var after = Lattice[site, Index] = SeasonalRule.Cull(before, Capacity, culling);
            predators += after.Predators - before.Predators;
            prey += after.Prey - before.Prey;
        }
    }
}
