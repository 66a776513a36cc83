using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>One run of a <see cref="CrowdEngine"/>.</summary>
internal sealed unsafe class CrowdLane(RunObserver observer, ReactionRule rule, CrowdRates rates) : Lane(observer, rates.Open.Geometry.Sites), IOccupants
{
    private readonly Philox seasonDraws = observer.Run.Blocks((int)Channel.Seasons);
    private readonly CrowdJams jams = new(rates.Open, rule);

    /// <summary>As the step under way began: the empty sites, and then the individuals of each species.</summary>
    private readonly int[] populations = new int[rule.Start.Count + 1];

    private CrowdLattice lattice = null!;
    private CrowdKernel kernel = null!;
    private (int Greatest, SiteValues? Local) capacitiesInPlane = (-1, null);
    private Season season;
    private int fullest;

    public CrowdRates Rates => rates;

    public void MoveTo(CrowdLattice lattice, CrowdKernel kernel) => (this.lattice, this.kernel) = (lattice, kernel);

    public int CountAt(int cell, int state) => lattice[cell, state - 1, Index];

    public int TotalAt(int cell)
    {
        var total = 0;
        for (var species = 0; species < lattice.Species; species++) total += lattice[cell, species, Index];
        return total;
    }

    public override void ReadCounts(ReadOnlySpan<byte[]> countsBySpecies)
    {
        for (var species = 0; species < countsBySpecies.Length; species++)
            ByteColumns.CopyOne(lattice.Start + species * lattice.PlaneBytes + Index, lattice.SiteBytes, countsBySpecies[species].AsSpan(0, lattice.Geometry.Cells));
    }

    /// <summary>It then moves on to the season, the capacities and the rates of the next step.</summary>
    public override void Report()
    {
        var isLast = NextStep == Run.Steps;
        lattice.PopulationsOf(Index).CopyTo(populations);
        (season, fullest) = (Surroundings.SeasonAfter(rule.Seasons, NextStep, season, seasonDraws), lattice.FullestOf(Index));
        rates.Open.MoveTo(NextStep, season, populations);
        if (!isLast) rates.BeginStep(fullest);
        Observe<int>(populations.AsSpan(1), !isLast && !rule.Compiled!.MeasuresReadTime && jams.IsJammed(this, populations, season, rates.Most));
        if (IsFinished) return;
        if (lattice.HasCapacities) WriteCapacities();
        kernel.TakeRates(Index);
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref season);
        archive.Value(ref fullest);
        archive.Values(populations.AsSpan());
        if (!archive.IsRestoring || NextStep == 0 || IsFinished) return;
        rates.Open.MoveTo(NextStep - 1, season, populations);
        rates.BeginStep(fullest);
    }

    internal override void ReadStepMeasures(Span<double> measures) => rates.Open.ReadMeasures(this, measures);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteCapacities()
    {
        var open = rates.Open;
        if (capacitiesInPlane.Greatest == open.GreatestCapacity && ReferenceEquals(capacitiesInPlane.Local, open.LocalCapacity)) return;
        for (int cell = 0, cells = lattice.Geometry.Cells; cell < cells; cell++) lattice[cell, lattice.Species, Index] = (byte)open.CapacityAt(cell);
        capacitiesInPlane = (open.GreatestCapacity, open.LocalCapacity);
    }
}
