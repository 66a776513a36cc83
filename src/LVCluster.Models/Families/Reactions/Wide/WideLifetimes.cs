using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>
/// The errand of one wide bundle's lifetimes. Its cells are the `extinct_at` that its replicas would have in `runs`.
/// A reading costs time, so a long run is read at intervals, and a replica is taken to have died in the middle of one.
/// </summary>
internal sealed class WideLifetimes : ErrandEngine
{
    private const int AttemptsPerSlice = 1 << 20, ReadingsOfASpecies = 256, ReadingsOfAMeasure = 64;

    private readonly WideLattice lattice;
    private readonly WideCensus census;
    private readonly CompiledRun?[] compiled = new CompiledRun?[Bundle.WideReplicas];
    private readonly int[] states;
    private readonly double[] measures, deaths = new double[Bundle.WideReplicas];
    private readonly ulong[] living = new ulong[WideLattice.Words];
    private readonly int steps, measure, interval;
    private int step = -1, lastRead = -1;

    public WideLifetimes(Run run, Errand errand, VectorWidth width)
    {
        var (model, point) = ((ReactionLatticeModel)run.Model, run.Point.WithErrand(null));
        var rates = model.RatesAt(point);
        (steps, measure, measures) = (run.Steps, errand.Of - model.Species.Count, new double[model.StepMeasures.Count]);
        interval = Math.Max(1, steps / (measure < 0 ? ReadingsOfASpecies : ReadingsOfAMeasure));
        states = errand.Of == Errand.AllSpecies ? [.. Enumerable.Range(1, model.Species.Count)] : [errand.Of + 1];

        var first = run.Replica * Bundle.WideReplicas;
        lattice = new WideLattice(new Run(run.Settings, point, first), rates, width);
        census = new WideCensus(lattice, rates, width);
        var landscape = rates.Rule.Compiled is { } rule && (measure >= 0 || rule.Rule.StartSees) ? new Landscape(rule) : null;
        for (var member = 0; member < compiled.Length; member++)
        {
            var own = new Run(run.Settings, point, first + member);
            lattice.Start(own, compiled[member] = landscape is null ? null : new CompiledRun(own, rates.Rule, landscape, rates.Pace));
        }
    }

    public override double[]? Cells => step == steps ? deaths : null;

    public override double? RunsDone => (step + 1.0) / (steps + 2.0);

    public static Cost CostOf(Model model, ParameterSet point, Errand errand)
    {
        var rates = ((ReactionLatticeModel)model).RatesAt(point);
        var readings = errand.Of < model.Species.Count ? 0 : Math.Min(point[Model.Steps], ReadingsOfAMeasure);
        return WideLattice.CostOf(rates.Pairs, rates.Rule, point[Model.Steps], readings, Bundle.WideReplicas);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Advance()
    {
        var until = lattice.Attempts + AttemptsPerSlice;
        for (var left = AttemptsPerSlice; left > 0 && step < steps && lattice.Attempts < until; left--)
        {
            if (step >= 0 && !lattice.MakeAttempts(until)) return;
            if (++step % interval == 0 || step == steps) Read();
        }
    }

    public override void Transfer(StateArchive archive)
    {
        archive.Value(ref step);
        archive.Value(ref lastRead);
        archive.Values(living.AsSpan());
        archive.Values(deaths.AsSpan());
        lattice.Transfer(archive);
    }

    protected override void Release()
    {
        census.Dispose();
        lattice.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Read()
    {
        Span<ulong> now = stackalloc ulong[WideLattice.Words];
        now.Fill(ulong.MaxValue);
        if (measure >= 0) KeepThoseWithTheMeasure(now);
        else foreach (var state in states) lattice.KeepThoseWith(state, now);

        for (var word = 0; word < now.Length; living[word] = now[word], word++)
        {
            for (var turned = now[word] ^ living[word]; turned != 0; turned &= turned - 1)
            {
                var bit = BitOperations.TrailingZeroCount(turned);
                deaths[64 * word + bit] = (now[word] >> bit & 1) == 1 ? double.NaN : (lastRead + 1.0 + step) / 2;
            }
        }

        lastRead = step;
    }

    private void KeepThoseWithTheMeasure(Span<ulong> replicas)
    {
        census.Count();
        for (var member = 0; member < compiled.Length; member++)
        {
            compiled[member]!.MoveTo(step, Season.Lean, census.PopulationsOf(member));
            census.ReadMeasures(member, compiled[member]!, measures);
            if (!(Math.Abs(measures[measure]) > 0)) replicas[member / 64] &= ~(1UL << member);
        }
    }
}
