using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

// Layout: a cell's word has its code in the low bits, and above them its slot in that code's list. A code is a state, with the background's and the empty
// site's exchanged, so that the background is zero.
/// <summary>
/// For one individual a site, rates that do not see, and a background of one state. Each reaction is tried from one of its reactants that the background lacks.
/// </summary>
internal sealed unsafe class SiteInvasion : Invasion
{
    private const int CodeBits = 4;
    private const uint CodeMask = (1 << CodeBits) - 1;

    private readonly Background background;
    private readonly ReactionRule numbers;
    private readonly EndlessRates calendar;
    private readonly Arena arena;
    private readonly CellList[] lists;
    private readonly Way[] ways;
    private readonly CellList invaders;
    private readonly int directions;

    public SiteInvasion(Background background, ReactionRule numbers, IReadOnlyList<Reaction> reactions, int growths)
    {
        (this.background, this.numbers, calendar) = (background, numbers, new EndlessRates(background.Rule, background.Point, possible: 0));
        arena = new Arena((LatticeGeometry)background.Rule.Geometry, wordsOfACell: 1, growths);
        (lists, directions) = ([.. Enumerable.Range(0, background.Means.Length + 1).Select(_ => new CellList())], arena.Window.Directions);
        invaders = lists[CodeOf(background.Invader)];
        ways = [.. reactions.Where(reaction => reaction.Before.Any(state => CodeOf(state) != 0)).Select(WayOf)];
        HasSeasons = numbers.SeasonCycle > 0;
        BeginStep(0);
    }

    public override bool HasSeasons { get; }

    public override void BeginStep(int step)
    {
        var season = calendar.SeasonOf(calendar.Arrival + step);
        foreach (var way in ways) way.Rate = numbers.Rates[way.RateIndex].In(season, Habitat.Rich);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Pause RunUntil(double time, long events)
    {
        var (draws, now, made, pause) = (Draws, Time, Events, Pause.AsAsked);
        for (var all = ways; made < events && pause == Pause.AsAsked; made++)
        {
            double rate = 0;
            foreach (var way in all) way.End = rate += way.Anchors.Count * way.Rate;
            now += Exponential(draws.Bits()) / rate;
            if (!(now < time))
            {
                now = time;
                break;
            }

            var (choice, chosen) = (draws.Uniform() * rate, 0);
            for (var i = 0; i < all.Length - 1; i++) chosen += choice >= all[i].End ? 1 : 0;
            pause = Try(all[chosen], draws.Bits());
        }

        (Draws, Time, Events) = (draws, now, made);
        return pause;
    }

    public override (long Individuals, double SquaredDistances) Census()
    {
        double distances = 0;
        foreach (var cell in invaders.All) distances += arena.SquaredDistanceOf(cell);
        return (invaders.Count, distances);
    }

    public override void Dispose() => arena.Dispose();

    protected override void Reseed()
    {
        foreach (var list in lists)
        {
            foreach (var cell in list.All) arena.Words[cell] = 0;
            list.Count = 0;
        }

        Put(arena.Centre, CodeOf(background.Invader));
    }

    /// <summary>It is its own inverse.</summary>
    private int CodeOf(int state) => int.Log2(background.States) is var filling && state == filling ? 0 : state == 0 ? filling : state;

    /// <summary>A line that ends at its anchor is read backwards, which is as likely. The honeycomb has no other way back.</summary>
    private Way WayOf(Reaction reaction)
    {
        var anchor = Array.IndexOf(reaction.Before, (byte)background.Invader) is >= 0 and var own ? own : Array.FindIndex(reaction.Before, state => CodeOf(state) != 0);
        var sign = anchor == reaction.Before.Length - 1 ? -1 : 1;
        var sites = reaction.Before.Select((state, site) => new Site(sign * (site - anchor), CodeOf(state), CodeOf(reaction.After[site]))).ToList();
        return new Way(lists[CodeOf(reaction.Before[anchor])], reaction.Rate, [.. sites.Where(site => site.Distance != 0)], [.. sites.Where(site => site.From != site.To)]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Pause Try(Way way, ulong bits)
    {
        var count = (uint)way.Anchors.Count;
        var anchor = way.Anchors.Cells[SeededDraws.High(bits, count)];
        var step = arena.Steps[(anchor & 1) * directions + (int)SeededDraws.High(bits * count, (uint)directions)];
        foreach (var site in way.Others)
        {
            var word = arena.Words[anchor + site.Distance * step];
            if (word == Arena.Rim) return Pause.AtTheRim;
            if ((word & CodeMask) != site.From) return Pause.AsAsked;
        }

        foreach (var site in way.Changes)
        {
            var cell = anchor + site.Distance * step;
            if (site.From != 0) Take(cell, lists[site.From]);
            if (site.To != 0) Put(cell, site.To);
        }

        return invaders.Count > 0 || CanReturn() ? Pause.AsAsked : Pause.Extinct;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Take(int cell, CellList list)
    {
        var (word, last) = (arena.Words[cell], list.Cells[--list.Count]);
        (list.Cells[word >> CodeBits], arena.Words[last]) = (last, word);
        arena.Words[cell] = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Put(int cell, int code)
    {
        arena.Words[cell] = (uint)(lists[code].Count << CodeBits | code);
        lists[code].Add(cell);
    }

    private bool CanReturn()
    {
        var present = 0;
        for (var code = 1; code < lists.Length; code++) present |= lists[code].Count > 0 ? 1 << CodeOf(code) : 0;
        return background.CanReturn(present);
    }

    /// <param name="Distance">From the anchor, in steps of the try's direction.</param>
    private readonly record struct Site(int Distance, int From, int To);

    private sealed record Way(CellList Anchors, int RateIndex, Site[] Others, Site[] Changes)
    {
        public double Rate { get; set; }

        /// <summary>The rate of all tries up to these.</summary>
        public double End { get; set; }
    }
}
