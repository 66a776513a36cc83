// Layout: a site is two cache lines. The first holds Individual.Kind of all 16 lanes and the second Individual.Mu.
// After the last site come three rows of counts, one for each species, and three rows of each lane's settings.
namespace LVCluster.Models.Evolving;

/// <summary>The lattices of up to 16 runs, side by side. A lane without a run is empty, so nothing happens in it.</summary>
internal sealed unsafe class LaneLattice : IDisposable
{
    public const int Lanes = 16, WordsPerSite = 2 * Lanes;

    private const int CountRows = 3, SettingRows = 3;

    private readonly AlignedBuffer buffer;
    private readonly int sites;

    /// <summary>Of one lane, in the plain engine's layout.</summary>
    private readonly Individual[] copy;
    private int? copiedLane;
    private uint vacated;

    public LaneLattice(int sites)
    {
        (this.sites, copy) = (sites, new Individual[sites]);
        buffer = new AlignedBuffer(BytesFor(sites));
        Counts = Words + (nint)sites * WordsPerSite;
        for (var site = Words; site < Counts; site += WordsPerSite) new Span<int>(site, Lanes).Fill(Individual.Nobody.Kind);
    }

    public int* Words => (int*)buffer.Start;

    public int* Counts { get; }

    public int* Birth => Counts + CountRows * Lanes;

    /// <summary>All ones in the lanes where a predator can replace a weaker one that it picks.</summary>
    public int* Attacks => Birth + Lanes;

    /// <summary>All ones in the lanes where a predator can be replaced by a stronger one that it picks.</summary>
    public int* Counterattacks => Attacks + Lanes;

    public static long BytesFor(int sites) =>
        AlignedBuffer.Reserved(((long)sites * WordsPerSite + (CountRows + SettingRows) * Lanes) * sizeof(int));

    public void PlaceFounders(int lane, Run run, CommunityRule rule)
    {
        Community.PlaceFounders(run, rule, copy);
        Write(lane, rule, copy);
    }

    public void Vacate(int lane)
    {
        if ((vacated >> lane & 1) != 0) return;
        for (var site = Words + lane; site < Counts; site += WordsPerSite) (site[0], site[Lanes]) = Individual.Nobody;
        vacated |= 1u << lane;
    }

    public void Write(int lane, CommunityRule rule, ReadOnlySpan<Individual> individuals)
    {
        Birth[lane] = rule.Birth;
        Attacks[lane] = rule.Competition ? -1 : 0;
        Counterattacks[lane] = rule.Competition && rule.Counterattack ? -1 : 0;

        Span<int> counts = [0, 0, 0, 0];
        var word = Words + lane;
        foreach (var individual in individuals)
        {
            (word[0], word[Lanes]) = individual;
            counts[(int)individual.Occupant]++;
            word += WordsPerSite;
        }
        for (var species = 0; species < CountRows; species++) Counts[species * Lanes + lane] = counts[species];
    }

    /// <summary>Valid until another lane is read. It may be called only between <see cref="ReadCounts"/> and the next attempt.</summary>
    public Span<Individual> Read(int lane)
    {
        if (copiedLane == lane) return copy;
        var word = Words + lane;
        for (var site = 0; site < sites; site++, word += WordsPerSite) copy[site] = new Individual(word[0], word[Lanes]);
        copiedLane = lane;
        return copy;
    }

    public void ReadSiteCounts(int lane, ReadOnlySpan<byte[]> countsBySpecies) =>
        Survey.ReadCounts(Words + lane, WordsPerSite * sizeof(int), sites, countsBySpecies);

    public void ReadCounts(int lane, Span<int> counts)
    {
        copiedLane = null;
        for (var species = 0; species < CountRows; species++) counts[species] = Counts[species * Lanes + lane];
    }

    public void Dispose() => buffer.Dispose();
}
