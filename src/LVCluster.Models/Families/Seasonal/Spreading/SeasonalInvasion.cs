using System.Runtime.CompilerServices;

namespace LVCluster.Models.Seasonal;

// Layout: a cell's word has its predators, then what it lacks of the greater capacity, and then a bit for each of the two lists of sites that lack any.
/// <summary>
/// A predator among prey that fill every site to the greater capacity. A step then makes that many picks for each site, so on an endless lattice each site
/// is picked at that rate. A site with predators makes its whole pick. The births of any other are made by the site that has room for them.
/// </summary>
internal sealed unsafe class SeasonalInvasion : Invasion
{
    private const int LackShift = 14;
    private const uint CountMask = (1 << LackShift) - 1, Lack = 1 << LackShift, IsOpen = 1 << 28, IsDormant = 1 << 29;

    private readonly SeasonalRule rule;
    private readonly PickOutcomes outcomes;
    private readonly Arena arena;

    /// <summary>Those with predators; those that may have room now; and those that will have room in the better season.</summary>
    private readonly CellList hunting = new(), open = new(), dormant = new();

    private readonly int capacity, arrival;

    /// <summary>A site has room if it lacks more than this.</summary>
    private int shortfall;

    public SeasonalInvasion(SeasonalRule rule, int growths)
    {
        (this.rule, outcomes, arena) = (rule, new PickOutcomes(rule), new Arena(Arena.WindowOf(Tiling.Square, 2), wordsOfACell: 1, growths));
        capacity = rule.LargestCapacity;
        HasSeasons = rule.SmallestCapacity < rule.LargestCapacity;

        // A founder in a long lean season mostly dies, which costs trials and changes no threshold.
        while (rule.CapacityAt(arrival) < rule.LargestCapacity) arrival++;
    }

    public override bool HasSeasons { get; }

    public override void BeginStep(int step)
    {
        (var before, shortfall) = (shortfall, rule.LargestCapacity - rule.CapacityAt(arrival + step));
        if (shortfall >= before) return;
        foreach (var cell in dormant.All)
        {
            if ((arena.Words[cell] & IsOpen) == 0) open.Add(cell);
            arena.Words[cell] = arena.Words[cell] & ~IsDormant | IsOpen;
        }

        dormant.Count = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Pause RunUntil(double time, long events)
    {
        var (draws, now, made, pause) = (Draws, Time, Events, Pause.AsAsked);
        double rateOfAHunter = rule.LargestCapacity * outcomes.Chance, rateOfRoom = rule.LargestCapacity * rule.Sigma;
        for (var steps = arena.Steps; made < events && pause == Pause.AsAsked; made++)
        {
            var hunts = hunting.Count * rateOfAHunter;
            var all = hunts + open.Count * rateOfRoom;
            now += Exponential(draws.Bits()) / all;
            if (!(now < time))
            {
                now = time;
                break;
            }

            var (choice, place) = (draws.Uniform() * all, draws.Bits());
            pause = choice < hunts
                ? Hunt((int)SeededDraws.High(place, (uint)hunting.Count), steps[place & 3], draws.Bits())
                : Breed((int)SeededDraws.High(place, (uint)open.Count), steps[place & 3]);
        }

        (Draws, Time, Events) = (draws, now, made);
        return pause;
    }

    public override (long Individuals, double SquaredDistances) Census()
    {
        var (individuals, distances) = (0L, 0.0);
        foreach (var cell in hunting.All)
        {
            individuals += PredatorsOf(arena.Words[cell]);
            distances += PredatorsOf(arena.Words[cell]) * arena.SquaredDistanceOf(cell);
        }

        return (individuals, distances);
    }

    public override void Dispose() => arena.Dispose();

    protected override void Reseed()
    {
        foreach (var list in (ReadOnlySpan<CellList>)[hunting, open, dormant])
        {
            foreach (var cell in list.All) arena.Words[cell] = 0;
            list.Count = 0;
        }

        (arena.Words[arena.Centre], shortfall) = (1, 0);
        hunting.Add(arena.Centre);
    }

    private static int PredatorsOf(uint word) => (int)(word & CountMask);

    private static int LackOf(uint word) => (int)(word >> LackShift & CountMask);

    private int PreyOf(uint word) => capacity - LackOf(word) - PredatorsOf(word);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Pause Hunt(int slot, int step, ulong bits)
    {
        var (here, outcome) = (hunting.Cells[slot], outcomes.Draw(bits));
        var (own, other) = (arena.Words[here], arena.Words[here + step]);
        if (other == Arena.Rim) return Pause.AtTheRim;

        var place = outcome >> PickOutcomes.PlaceShift;
        if (place <= PreyOf(other))
        {
            if (PredatorsOf(other) == 0) hunting.Add(here + step);
            arena.Words[here + step] = other += 1 + (uint)((outcome & PickOutcomes.MoreVictims) == 0 ? 0 : outcomes.LaterVictims(place, PreyOf(other), StableHash.Mix(bits)));
        }

        if ((outcome & PickOutcomes.Birth) != 0 & LackOf(other) > shortfall & PreyOf(own) > 0) arena.Words[here + step] = other - Lack;
        if ((outcome & PickOutcomes.Death) == 0) return Pause.AsAsked;

        if ((own & IsOpen) == 0) open.Add(here);
        arena.Words[here] = own + Lack - 1 | IsOpen;
        if (PredatorsOf(own) == 1) hunting.RemoveAt(slot);
        return hunting.Count == 0 ? Pause.Extinct : Pause.AsAsked;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Pause Breed(int slot, int step)
    {
        var here = open.Cells[slot];
        var (own, other) = (arena.Words[here], arena.Words[here + step]);
        if (other == Arena.Rim) return Pause.AtTheRim;

        if (LackOf(own) > shortfall & PreyOf(other) > 0 & PredatorsOf(other) == 0) arena.Words[here] = own -= Lack;
        if (LackOf(own) > shortfall) return Pause.AsAsked;

        var sleeps = LackOf(own) > 0 && (own & IsDormant) == 0;
        if (sleeps) dormant.Add(here);
        open.RemoveAt(slot);
        arena.Words[here] = own - IsOpen | (sleeps ? IsDormant : 0);
        return Pause.AsAsked;
    }
}
