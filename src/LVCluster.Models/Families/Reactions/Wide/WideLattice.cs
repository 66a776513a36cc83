using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

// Layout: for each cell, a row of 512 bits for each bit of its state, with a bit for each replica. The spare cell follows, which void attempts pick
// and which stands for what is beyond an edge, and then enough empty cells for the counting to read whole groups.
/// <summary>The lattices of a wide bundle at one point, and the attempts that they have made.</summary>
internal sealed unsafe class WideLattice : ILaneSites, IDisposable
{
    public const int Words = Bundle.WideReplicas / 64;

    private readonly PointRates rates;
    private readonly WideSchedule schedule;
    private readonly WideAttempts source;
    private readonly WideAttempting kernel;
    private readonly AlignedBuffer buffer;
    private readonly bool isStartCertain;
    private long burst, attempts;

    /// <param name="run">Any of the bundle.</param>
    public WideLattice(Run run, PointRates rates, VectorWidth width)
    {
        (this.rates, schedule, kernel) = (rates, new WideSchedule(run, rates.Space, rates.Pace), WideKernel.For(rates.Pairs, width));
        (Planes, source) = (WideKernel.PlanesOf(rates.Pairs), new WideAttempts(schedule, rates));
        buffer = new AlignedBuffer(AlignedBuffer.OnAHugePage(BytesFor(rates.Pairs, Geometry.Cells)));
        isStartCertain = rates.Rule.Compiled?.Rule.StartSees != true && rates.Rule.Start.All(chance => chance is 0 or 1);
        var everywhere = isStartCertain ? Surroundings.StartingState([.. rates.Rule.Start], 0) : 0;
        for (var cell = 0; cell <= Geometry.Cells; cell++) Fill(cell, Geometry.IsSite(cell) ? everywhere : rates.Pairs.Wall);
        if (rates.Rule.Founder is { } founder) Fill(Geometry.MiddleSite, founder);
    }

    public Geometry Geometry => rates.Geometry;

    public int Planes { get; }

    public long Attempts => attempts;

    /// <param name="countings">How often every replica is counted.</param>
    public static Cost CostOf(PairTable pairs, ReactionRule rule, int steps, double countings, int replicas)
    {
        const double PerAttempt = 2.2, PerPlaneAndSum = 0.5, PerStep = 40, PerCountedSite = 0.6, PerStartedSite = 3, PerSiteOfAMean = 100, PerMeasure = 150, Setting = 50_000;
        var (bytes, planes) = (BytesFor(pairs, rule.Cells), WideKernel.PlanesOf(pairs));
        var measuring = rule.Compiled is { Measures.Length: > 0 } compiled ? PerSiteOfAMean * compiled.Means.Length * rule.Cells + PerMeasure * replicas : 0;
        var starting = rule.Start.All(chance => chance is 0 or 1) ? 1 : replicas;
        return Cost.OfLattice(bytes) + Cost.OfAttempts(WideSchedule.RateFor(pairs.BusiestRate(rule)) * rule.Cells * steps, PerAttempt + PerPlaneAndSum * planes * pairs.Sums.Count, bytes)
            + new Cost(Setting + PerStartedSite * rule.Cells * starting + (PerStep + PerCountedSite * rule.Cells * pairs.Species) * steps + measuring * countings,
                measuring > 0 ? ByteLattice.BytesFor(rule.Cells, 64) : 0);
    }

    /// <summary>The words of a cell's first plane. Those of the next follow.</summary>
    public ulong* BitsOf(int cell) => (ulong*)buffer.Start + (nint)cell * Planes * Words;

    /// <summary>Gives a replica its own start, as the plain engine draws it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(Run run, CompiledRun? compiled)
    {
        if (isStartCertain) return;

        var (local, draws, chances) = (compiled?.LocalStart(new Landscape(rates.Rule.Compiled!)), run.Random((int)Channel.Start), rates.Rule.Start.ToArray());
        var (geometry, member, founded) = (Geometry, run.Replica % Bundle.WideReplicas, rates.Rule.Founder is null ? -1 : Geometry.MiddleSite);
        for (var cell = 0; cell < geometry.Cells; cell++)
        {
            for (var species = 0; local is not null && species < chances.Length; species++) chances[species] = local[species][cell];
            ulong state = Surroundings.StartingState(chances, draws.Uniform());
            if (cell == founded || !geometry.IsSite(cell)) continue;
            for (var plane = 0; plane < Planes; plane++) BitsOf(cell)[plane * Words + member / 64] |= (state >> plane & 1) << member;
        }
    }

    /// <summary>Goes on to the end of the step, or of the first burst that ends past so many <see cref="Attempts"/>.</summary>
    /// <returns>Whether the step has ended.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool MakeAttempts(long until)
    {
        do
        {
            for (var end = attempts + schedule.Length(burst++); attempts < end;)
            {
                var position = source.Reach(attempts);
                var count = (int)Math.Min(end - attempts, WideAttempts.Count - position);
                kernel(buffer.Start, source.Sites, source.Rows, WideAttempts.Masks, position, position + count);
                attempts += count;
            }

            if (schedule.BurstsPerStep > 1 && burst % schedule.BurstsPerStep != 0) continue;
            Fill(Geometry.Outside, rates.Pairs.Wall);
            return true;
        }
        while (attempts < until);
        return false;
    }

    public int StateAt(int site, int lane)
    {
        var state = 0;
        for (var plane = 0; plane < Planes; plane++) state |= (int)(BitsOf(site)[plane * Words + lane / 64] >> lane & 1) << plane;
        return state;
    }

    public Habitat HabitatAt(int site, int lane) => Habitat.Rich;

    /// <summary>Clears the bit of each replica that has a state on no site.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void KeepThoseWith(int state, Span<ulong> replicas)
    {
        var stride = Planes * Words;
        for (var word = 0; word < Words; word += Vector<ulong>.Count)
        {
            var found = Vector<ulong>.Zero;
            for (ulong* cell = BitsOf(0) + word, end = BitsOf(Geometry.Cells); cell < end; cell += stride) found |= Holding(cell, state, Planes);
            (found & new Vector<ulong>(replicas[word..])).CopyTo(replicas[word..]);
        }
    }

    /// <summary>Of some words of a cell, the replicas that have a state there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<ulong> Holding(ulong* words, int state, int planes)
    {
        var holding = Vector.Load(words) ^ new Vector<ulong>((ulong)((state & 1) - 1L));
        for (var plane = 1; plane < planes; plane++) holding &= Vector.Load(words + plane * Words) ^ new Vector<ulong>((ulong)((state >> plane & 1) - 1L));
        return holding;
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref burst);
        archive.Value(ref attempts);
        archive.Values(new Span<ulong>(BitsOf(0), Geometry.Cells * Planes * Words));
    }

    public void Dispose()
    {
        source.Dispose();
        buffer.Dispose();
    }

    public static long BytesFor(PairTable pairs, int cells) => (cells + WideCensus.CellsAtOnce + 1L) * WideKernel.PlanesOf(pairs) * WideAttempts.RowBytes;

    private void Fill(int cell, int state)
    {
        for (var plane = 0; plane < Planes; plane++) new Span<ulong>(BitsOf(cell) + plane * Words, Words).Fill((ulong)-(long)(state >> plane & 1));
    }
}
