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

    /// <summary>The greatest that was seen.</summary>
    public int Capacity { get; init; } = 1;

    /// <summary>The individuals on a site at first.</summary>
    public double Density { get; init; }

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
        if (rule.Open is not null) return OfOpenRule(new OpenRun(run, sample, rule.Rule.StatesFrom(present)), numbers, start, present, cycle);
        if (rule.Rates is null) return new(0, null);
        var rates = new RunRates(run, sample);
        return OfMoments(run, numbers, rates.Table.Varies, start, present, cycle,
            () => (rates.Update(present) is { ReadsDensities: false } fault ? fault.ToObjection(run, point) : null, rates.Busiest));
    }

    /// <summary>The pace of events is the rate at which one individual is tried.</summary>
    private static Survey OfOpenRule(OpenRun open, ReactionRule numbers, double[] start, int present, int cycle)
    {
        const int FullestOfThinSites = 8;
        var (rule, capacity, density) = (open.Values.Rule, 0, start.Skip(1).Sum());
        var varies = open.Rates.Aggregate(rule.Formulas.Nodes[rule.Open!.Capacity].Varies, (all, rate) => all | rate.Formula.Varies);
        var survey = OfMoments(open.Values, numbers, varies, start, present, cycle, () =>
        {
            try
            {
                open.BeginStep(present);
                capacity = Math.Max(capacity, open.GreatestCapacity);
                if (!rule.Definition.UsesEvents) return (CrowdRates.ObjectionTo(open.GreatestCapacity), open.BusiestPick(open.GreatestCapacity));
                var most = (int)Math.Clamp(FullestOfThinSites + 2 * density, 1, Math.Max(1, open.GreatestCapacity));
                return (null, open.BusiestPick(most) / most);
            }
            catch (RateException fault)
            {
                return (fault.ReadsDensities ? null : fault.Objection, 0);
            }
        });
        density = Math.Min(density, capacity);
        var (individuals, limit) = (density * rule.Geometry.Sites, RuleLimits.IndividualsOn(rule.Geometry.Sites));
        var tooMany = rule.Definition is { UsesEvents: true, Capacity: not null } && individuals > limit
            ? new Objection(DefinedRule.StartKey, $"the start has {individuals:N0} individuals, and the limit on {rule.Geometry.Sites:N0} sites is {limit:N0}. Start with fewer.")
            : null;
        return survey with { Capacity = capacity, Density = density, Objection = survey.Objection ?? tooMany };
    }

    /// <param name="varies">What the rates change with.</param>
    /// <param name="look">At the moment that the evaluator has been moved to.</param>
    private static Survey OfMoments(
        Evaluator run, ReactionRule numbers, Varies varies, double[] start, int present, int cycle, Func<(Objection? Objection, double Busiest)> look)
    {
        var point = run.Point;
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
                var (objection, busiest) = look();
                if (objection is not null && Occurs(time, season)) return new(0, objection);
                (usual, most) = (isUsual ? Math.Max(usual, busiest) : usual, Math.Max(most, busiest));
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
