// Layout: one buffer holds the individuals of each run in turn, so that huge pages serve them all.
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace LVCluster.Models.Evolving;

/// <summary>
/// The bundled engine of `evolving`. A <see cref="BundleScreen"/> rules out most attempts in all runs at once, and the plain
/// rule makes the rest. The screen narrows as runs end.
/// </summary>
internal sealed unsafe class EvolvingBundle : CommunityDriver<EvolvingRun>
{
    /// <summary>Fewer runs share a huge lattice, to keep their individuals and checkpoints within 512 MiB.</summary>
    private const int MostIndividuals = 1 << 26;

    private readonly VectorWidth width;
    private readonly AlignedBuffer individuals;
    private readonly ulong[] trailingWords = new ulong[AttemptBlock.Capacity], seedWords = new ulong[AttemptBlock.Capacity];
    private BundleScreen? screen;

    /// <summary>The runs that the screen lets through.</summary>
    private ulong screened;

    public EvolvingBundle(IReadOnlyList<RunObserver> runs, CommunityRule[] rules, VectorWidth width)
        : base(runs.Zip(rules, (observer, rule) => new EvolvingRun(observer, rule)))
    {
        this.width = width;
        individuals = new AlignedBuffer((long)runs.Count * Sites * sizeof(Individual));
        foreach (var run in Runs) run.PlaceFounders((Individual*)individuals.Start + (long)run.Index * Sites);
    }

    /// <summary>A power of two.</summary>
    public static int LanesFor(int sites) => Math.Min(Bundle.Replicas, 1 << BitOperations.Log2((uint)(MostIndividuals / sites)));

    public static long BytesFor(int sites, int runs) =>
        AlignedBuffer.Reserved((long)runs * sites * sizeof(Individual)) + AlignedBuffer.Reserved(Sketches.BytesFor(sites, runs));

    public override void Transfer(StateArchive archive)
    {
        foreach (var run in Runs.Where(run => !run.IsFinished)) run.Transfer(archive);
        if (!archive.IsRestoring) return;
        screen?.Dispose();
        screen = null;
    }

    protected override void Release()
    {
        screen?.Dispose();
        individuals.Dispose();
    }

    protected override void Apply(ulong first, int count, int stepsDone, ulong unfinished)
    {
        if (screen is null || unfinished != screened) screen = ScreenFor(Array.FindAll(Runs, run => !run.IsFinished));
        screened = unfinished;
        Stream.Details.Fill(first, trailingWords.AsSpan(0, count), seedWords.AsSpan(0, count));
        for (var start = 0; start < count; start += screen.Window)
            Make(screen, screen.Candidates(Block, start, Math.Min(screen.Window, count - start)), stepsDone);
    }

    private BundleScreen ScreenFor(EvolvingRun[] unfinished)
    {
        if (screen is not null && Sketches.RowBytesFor(unfinished.Length) == screen.Sketches.RowBytes)
        {
            screen.KeepOnly(unfinished);
            return screen;
        }
        screen?.Dispose();
        return new BundleScreen(unfinished, width);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Make(BundleScreen source, ReadOnlySpan<Candidate> candidates, int stepsDone)
    {
        var (runs, sketches) = (source.Runs, source.Sketches);
        fixed (int* heres = Block.Here, theres = Block.There, patterns = Block.Channels, keys = Block.Draws)
        {
            if (Sse.IsSupported)
            {
                foreach (var candidate in candidates)
                {
                    var start = runs[candidate.Lane].Start;
                    Sse.Prefetch1(start + heres[candidate.Attempt]);
                    Sse.Prefetch1(start + theres[candidate.Attempt]);
                }
            }

            foreach (var candidate in candidates)
            {
                int attempt = candidate.Attempt, lane = candidate.Lane, here = heres[attempt], there = theres[attempt];
                var run = runs[lane];
                var draw = MemberDraws.Draw(keys[attempt], trailingWords[attempt], run.Member);
                switch (run.Rule.OutcomeOf(MemberDraws.ChannelOf(patterns[attempt], run.Member), run.Start[here], run.Start[there], draw))
                {
                    case Outcome.Dies:
                        run.Put(here, Individual.Nobody);
                        sketches.Write(here, lane, Individual.Nobody);
                        break;
                    case Outcome.Spreads:
                        sketches.Write(there, lane, run.Reproduce(here, there, stepsDone, seedWords[attempt]));
                        break;
                    case Outcome.IsReplaced:
                        sketches.Write(here, lane, run.Reproduce(there, here, stepsDone, seedWords[attempt]));
                        break;
                }
            }
        }
    }
}
