namespace LVCluster.Models.Reactions;

/// <summary>What a look at a few sites and moments shows of a point, before it is run.</summary>
/// <param name="Pace">
/// The busiest rate that was seen, which sets the schedule of attempts. A step that is busier takes several passes, so the law
/// does not rest on it. Stored numbers do.
/// </param>
internal sealed record Survey(double Pace, Objection? Objection)
{
    private const int Times = 32;

    /// <summary>A rate that is huge only at densities far from the start must not slow every step.</summary>
    private const double MostAboveUsual = 8;

    public static Survey Of(CompiledRule rule, ReactionRule numbers, ParameterSet point, int cycle)
    {
        var (run, sample) = (new Evaluator(rule, point, numbers.Patches, run: null), new Sample(rule));
        var chances = Array.ConvertAll(rule.Start, node => sample.ValuesOf(node, run).Values);
        var (start, present) = (new double[chances.Length + 1], numbers.Founder is { } founder ? 1 << founder : 0);
        for (var place = 0; place < chances[0].Length; place++)
        {
            var here = Array.ConvertAll(chances, chance => chance[place]);
            if (rule.Rule.CheckStart(here, point) is { } objection) return new(0, objection);
            foreach (var (state, chance) in here.Prepend(DefinedRule.ChanceOfEmpty(here)).Index())
                (start[state], present) = (start[state] + chance / chances[0].Length, present | (chance > 0 ? 1 << state : 0));
        }
        return rule.Rates is null ? new(0, null) : OfRates(new RunRates(run, sample), run, numbers, point, start, present, cycle);
    }

    private static Survey OfRates(RunRates rates, Evaluator run, ReactionRule numbers, ParameterSet point, double[] start, int present, int cycle)
    {
        var varies = rates.Table.Varies;
        var possible = Enumerable.Range(0, start.Length).Where(state => (run.Rule.Rule.StatesFrom(present) >> state & 1) == 1).ToList();
        double[] Mixing(List<int> states) => [.. start.Select((_, state) => states.Contains(state) ? 1.0 / states.Count : 0)];

        var length = cycle > 0 ? cycle : point[Model.Steps];
        var times = varies.HasFlag(Varies.Time) ? Enumerable.Range(0, Times + 1).Select(i => (int)((length - 1L) * i / Times)).Distinct() : [0];
        List<(int Time, double[] Densities, bool IsUsual)> moments = [.. times.Select(time => (time, start, true))];
        if (varies.HasFlag(Varies.Densities)) moments.AddRange([(0, Mixing(possible), true), .. possible.Select(state => (0, Mixing([state]), false))]);

        double usual = 0, most = 0;
        foreach (var (time, densities, isUsual) in moments)
        {
            foreach (var season in Enum.GetValues<Season>().Where(numbers.EverHas))
            {
                run.MoveTo(time, season, densities);
                if (rates.Update(present) is { ReadsDensities: false } fault && Occurs(time, season)) return new(0, fault.ToObjection(run, point));
                (usual, most) = (isUsual ? Math.Max(usual, rates.Busiest) : usual, Math.Max(most, rates.Busiest));
            }
        }
        return new(usual > 0 ? Math.Min(most, MostAboveUsual * usual) : most > 0 ? most : 1, null);

        bool Occurs(int time, Season season) => !varies.HasFlag(Varies.Time) || (time < point[Model.Steps]
            && (numbers.Seasons is not { IsRandom: false } seasons || seasons.Calendar.IsLean(time) == (season == Season.Lean)));
    }

    /// <summary>A few sites in place of all. Their draws are mostly extreme ones.</summary>
    private sealed class Sample(CompiledRule rule) : Landscape(rule)
    {
        private const int MostDirections = 8;

        private readonly int[] sites = rule.SampleSites;

        protected override IEnumerable<(int Place, int Site, int Partner)> Places(bool isByDirection, out int count)
        {
            var pairs = sites.SelectMany(site => isByDirection ? Geometry.NeighboursOf(site).Take(MostDirections) : [site], (site, partner) => (site, partner)).ToList();
            count = pairs.Count;
            return pairs.Select((pair, place) => (place, pair.site, pair.partner));
        }

        protected override Func<int, double> DrawsOf(Node input, Run? run)
        {
            // About the most extreme draw among all sites of a few runs.
            var rare = 0.1 / Geometry.Sites;
            var (middle, reach) = input.Kind == NodeKind.Gaussian ? (0, Math.Sqrt(-2 * PortableMath.Log(rare))) : (0.5, 0.5 - rare);
            var made = StableHash.Combine((ulong)input.A, (ulong)input.Varies);
            return _ => middle + reach * ((int)(StableHash.Mix(made++) % 3) - 1);
        }
    }
}
