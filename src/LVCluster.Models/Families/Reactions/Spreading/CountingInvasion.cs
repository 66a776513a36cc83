using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>
/// For any written rule with a background. A reaction needs something that the background lacks: a reactant, room, or a neighbour that its rate counts.
/// It is tried from the sites that have that, at the most that its rate can be, and accepted in proportion.
/// </summary>
internal sealed unsafe class CountingInvasion : Invasion
{
    private readonly Background background;
    private readonly EndlessRates rates;
    private readonly CountingSites sites;
    private readonly Way[] ways;
    private readonly int[] line = new int[3];
    private readonly int directions;
    private int boundsMadeFor;

    public CountingInvasion(Background background, int growths)
    {
        (this.background, rates, sites) = (background, new EndlessRates(background.Rule, background.Point, background.Reachable), new CountingSites(background, growths));
        directions = sites.Arena.Window.Directions;
        var happening = background.HappeningAmong(background.Reachable);
        ways = [.. rates.Open.Rates.Where(rate => happening.Contains(rate.Mechanism)).SelectMany(WaysOf)];
    }

    public override bool HasSeasons => rates.Moments.Length > 1;

    public override void BeginStep(int step)
    {
        rates.MoveTo(rates.Arrival + step);
        boundsMadeFor = -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Pause RunUntil(double time, long events)
    {
        var (draws, pause) = (Draws, Pause.AsAsked);
        for (; Events < events && pause == Pause.AsAsked; Events++)
        {
            TakeBounds();
            double rate = 0;
            foreach (var way in ways) way.End = rate += sites.Lists[way.List].Count * way.RateForEach;
            Time += Exponential(draws.Bits()) / rate;
            if (!(Time < time))
            {
                Time = time;
                break;
            }

            var (choice, chosen) = (draws.Uniform() * rate, 0);
            while (chosen < ways.Length - 1 && choice >= ways[chosen].End) chosen++;
            if (Accepts(ways[chosen], ref draws) && !sites.HasSeenTheRim) React(ways[chosen].Rate.Mechanism);
            pause = sites.HasSeenTheRim ? Pause.AtTheRim : sites.Added[background.Invader] > 0 || CanReturn() ? Pause.AsAsked : Pause.Extinct;
        }

        Draws = draws;
        return pause;
    }

    public override (long Individuals, double SquaredDistances) Census()
    {
        double distances = 0;
        foreach (var cell in sites.Lists[background.Invader].All) distances += sites.CountsOf(cell)[background.Invader] * sites.Arena.SquaredDistanceOf(cell);
        return (sites.Added[background.Invader], distances);
    }

    public override void Dispose() => sites.Dispose();

    /// <summary>On a full site, the founder takes the place of one of the others, each as likely.</summary>
    protected override void Reseed()
    {
        var (draws, centre) = (Draws, sites.Arena.Centre);
        sites.Clear(draws.Bits());
        var total = sites.TotalOf(centre);
        for (int state = 1, place = total < background.Capacity ? -1 : draws.Below(total); place >= 0; state++)
            if ((place -= sites.CountsOf(centre)[state]) < 0) sites.Change(centre, state, -1);
        sites.Change(centre, background.Invader, 1);
        sites.List(centre);
        Draws = draws;
        BeginStep(0);
    }

    private IEnumerable<Way> WaysOf(OpenRate rate)
    {
        var mechanism = rate.Mechanism;
        Party[] needed = background.HasCapacity ? mechanism.Reactants : [.. mechanism.Reaction.Before.Select((state, site) => new Party(state, site))];
        var lacking = needed.Where(party => !Background.Has(background.States, party.State)).OrderBy(party => party.State != background.Invader).ToList();
        if (lacking is [var anchor, ..]) return [new Way(rate, anchor.State, anchor.Site)];
        if (background.HasCapacity && background.IsFull && Array.FindIndex(mechanism.Gains, gain => gain > 0) is >= 0 and var site) return [new Way(rate, sites.Room, site)];

        var counted = mechanism.Reaction.Rate.Parts.OfType<Expression.Reading>().Where(reading => reading.Sense is Sense.Near or Sense.Count)
            .Aggregate(0, (states, reading) => states | 1 << background.Rule.Definition.StateOf(reading.Subject));
        var telling = ((counted & background.States) == 0 ? counted : background.Reachable) & ~background.States;
        int[] causes = [.. Enumerable.Range(0, sites.Room).Where(state => Background.Has(telling, state))];
        var radius = mechanism.Reaction.Rate.Parts.Any(part => part is Expression.Primed) ? 2 : 1;
        int[][] balls = [BallAbout(0, radius), BallAbout(1, radius)];
        return causes.Select(cause => new Way(rate, cause, Site: 0) { Causes = causes, Balls = balls });
    }

    private int[] BallAbout(int parity, int radius)
    {
        var (arena, origin) = (sites.Arena, sites.Arena.OriginFor(parity));
        var cells = Enumerable.Range(0, radius).Aggregate((IEnumerable<int>)[origin], (ball, _) => ball.Union(ball.SelectMany(arena.Window.NeighboursOf)));
        return [.. cells.Select(cell => arena.OffsetOf(cell) - arena.OffsetOf(origin))];
    }

    private void TakeBounds()
    {
        var fullest = 0;
        foreach (var most in sites.Most) fullest += most;
        if (fullest == boundsMadeFor) return;

        boundsMadeFor = fullest;
        foreach (var way in ways)
        {
            var mechanism = way.Rate.Mechanism;
            way.MostWays = 1;
            for (var i = 0; background.HasCapacity && i < mechanism.Reactants.Length; i++) way.MostWays *= Math.Max(0, sites.Most[mechanism.Reactants[i].State] - mechanism.Repeats[i]);
            way.RateForEach = way.MostWays * way.Rate.BoundFor(Math.Min(fullest, background.Capacity)) * (way.Balls?[0].Length ?? 1);
        }
    }

    /// <summary>It also finds the line.</summary>
    private bool Accepts(Way way, ref SeededDraws draws)
    {
        var (list, mechanism) = (sites.Lists[way.List], way.Rate.Mechanism);
        var slot = draws.Below(list.Count);
        var anchor = list.Cells[slot];
        if (!sites.Has(anchor, way.List))
        {
            sites.Unlist(way.List, slot);
            return false;
        }

        if (way.Balls?[anchor & 1] is { } ball) anchor += ball[draws.Below(ball.Length)];
        var step = sites.Arena.Steps[(anchor & 1) * directions + draws.Below(directions)] * (way.Site > 0 ? -1 : 1);
        for (var site = 0; site < line.Length; site++) line[site] = anchor + (site - way.Site) * step;

        var share = background.HasCapacity ? ShareOfWays(way) : Holds(mechanism.Reaction.Before) ? 1 : 0;
        if (share > 0 && way.Balls is not null) share /= CausesAbout(anchor, way);
        if (share > 0 && !way.Rate.Formula.IsUniform)
        {
            var origin = sites.Show(line[0]);
            var direction = Array.IndexOf(sites.Arena.Steps, step, (line[0] & 1) * directions) % directions;
            share *= way.Rate.ShareAt(sites, origin, sites.Arena.Window.Neighbour(origin, direction), []);
        }

        return draws.Uniform() < share;
    }

    private bool Holds(byte[] states)
    {
        for (var site = 0; site < states.Length; site++)
            if (!sites.Has(line[site], states[site])) return false;
        return true;
    }

    private double ShareOfWays(Way way)
    {
        var (mechanism, share) = (way.Rate.Mechanism, 1 / way.MostWays);
        for (var site = 0; site < mechanism.Sites; site++)
            if (mechanism.Gains[site] > 0 && sites.TotalOf(line[site]) + mechanism.Gains[site] > rates.Open.GreatestCapacity) return 0;
        for (var i = 0; i < mechanism.Reactants.Length; i++)
            share *= Math.Max(0, sites.CountsOf(line[mechanism.Reactants[i].Site])[mechanism.Reactants[i].State] - mechanism.Repeats[i]);
        return share;
    }

    /// <summary>Each of them tries the same site, so they share its rate.</summary>
    private int CausesAbout(int cell, Way way)
    {
        var count = 0;
        foreach (var offset in way.Balls![cell & 1])
            foreach (var cause in way.Causes) count += sites.Has(cell + offset, cause) ? 1 : 0;
        return count;
    }

    private void React(Mechanism mechanism)
    {
        foreach (var (state, site) in mechanism.Reactants) sites.Change(line[site], state, -1);
        foreach (var (state, site) in mechanism.Products) sites.Change(line[site], state, 1);
        for (var site = 0; site < mechanism.Sites; site++) sites.List(line[site]);
    }

    private bool CanReturn()
    {
        var present = sites.Lists[0].Count > 0 ? 1 : 0;
        for (var state = 1; state < sites.Added.Length; state++) present |= sites.Added[state] > 0 ? 1 << state : 0;
        return background.CanReturn(present);
    }

    /// <param name="List">Of the sites from which it is tried.</param>
    /// <param name="Site">The position of such a site in the reaction's line.</param>
    private sealed record Way(OpenRate Rate, int List, int Site)
    {
        /// <summary>Null unless it is tried from what its rate counts. Then, for an even and an odd cell, the offsets to those from which that is seen.</summary>
        public int[][]? Balls { get; init; }

        public int[] Causes { get; init; } = [];

        public double MostWays { get; set; }

        public double RateForEach { get; set; }

        /// <summary>The rate of all tries up to these.</summary>
        public double End { get; set; }
    }
}
