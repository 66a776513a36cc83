using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>Runs replicas of one point and one wide bundle. The lattice has all 512, however few of them are asked for or are left.</summary>
internal sealed class WideEngine : LaneDriver<WideEngine.Member>
{
    private readonly WideLattice lattice;
    private readonly WideCensus census;

    public WideEngine(IReadOnlyList<RunObserver> runs, PointRates rates, VectorWidth width) : base(MembersOf(runs, rates))
    {
        lattice = new WideLattice(runs[0].Run, rates, width);
        census = new WideCensus(lattice, rates, width);
        foreach (var member in Runs) member.Join(lattice, census);
    }

    public override void Transfer(StateArchive archive) => lattice.Transfer(archive);

    protected override bool MakeAttempts(long until)
    {
        var hasEndedStep = lattice.MakeAttempts(lattice.Attempts + until - AttemptsMade);
        AttemptsMade = lattice.Attempts;
        return hasEndedStep;
    }

    protected override void Count() => census.Count();

    protected override void Narrow(Member[] unfinished) => Hold(unfinished);

    protected override void Release()
    {
        census.Dispose();
        lattice.Dispose();
    }

    private static IEnumerable<Member> MembersOf(IReadOnlyList<RunObserver> runs, PointRates rates)
    {
        var landscape = rates.Rule.Compiled is { } compiled ? new Landscape(compiled) : null;
        return runs.Select(observer => new Member(observer, rates, landscape is null ? null : new CompiledRun(observer.Run, rates.Rule, landscape, rates.Pace)));
    }

    internal sealed class Member(RunObserver observer, PointRates rates, CompiledRun? compiled) : Lane(observer, rates.Geometry.Sites)
    {
        private readonly JamDetector? jams = rates.Rule.Compiled?.MeasuresReadTime == true ? null : new(rates, seen: null);
        private readonly int bit = observer.Run.Replica % Bundle.WideReplicas;
        private WideLattice lattice = null!;
        private WideCensus census = null!;

        public void Join(WideLattice shared, WideCensus itsCensus)
        {
            (lattice, census) = (shared, itsCensus);
            lattice.Start(Run, compiled);
        }

        public override void ReadCounts(ReadOnlySpan<byte[]> countsBySpecies)
        {
            for (var cell = 0; cell < lattice.Geometry.Cells; cell++)
            {
                var state = lattice.StateAt(cell, bit);
                for (var species = 0; species < countsBySpecies.Length; species++) countsBySpecies[species][cell] = (byte)(state == species + 1 ? 1 : 0);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Report()
        {
            var populations = census.PopulationsOf(bit);
            compiled?.MoveTo(NextStep, Season.Lean, populations);
            Observe(populations, NextStep < Run.Steps && jams?.IsJammed(populations, lattice, bit) == true);
        }

        internal override void ReadStepMeasures(Span<double> measures)
        {
            if (compiled is not null) census.ReadMeasures(bit, compiled, measures);
        }
    }
}
