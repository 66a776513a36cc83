using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>How a try finds its sites from the cell at which it begins.</summary>
internal enum Reach
{
    /// <summary>That cell is the only one.</summary>
    Alone,

    /// <summary>It is the picked site of a pair.</summary>
    Forth,

    /// <summary>It is the partner, on a lattice.</summary>
    Back,

    /// <summary>Any other way, which <see cref="Wayfinder"/> has.</summary>
    Far,
}

/// <summary>A reactant, by its position among the reaction's.</summary>
internal readonly record struct Participant(Kind Kind, int Reactant, int Site);

/// <summary>One way to try a reaction: from an individual of one species, or from any cell.</summary>
internal sealed unsafe class Route
{
    /// <summary>Stands for a reactant, where a try begins next to the picked site.</summary>
    public const int FromACause = -1;

    /// <summary>Stands for a reactant, where a try begins at any cell.</summary>
    public const int FromACell = -2;

    // Fields, since every try reads them.
    public readonly OpenRate Rate;
    public readonly Mechanism Mechanism;
    public readonly Reach Reach;

    /// <summary>The reactant at which it begins, and that one's site.</summary>
    public readonly int Anchor, AnchorSite;

    /// <summary>The reactants that are still to be found, and those that leave their sites.</summary>
    public readonly Participant[] Others, Departures;

    public readonly (Arrival Arrival, Kind Kind)[] Arrivals;

    /// <summary>With a capacity: whether a first look finds all its sites, and it has at most one of each of those three.</summary>
    public readonly bool IsShort;

    /// <summary>Of a short one, the kinds of those three, or null.</summary>
    public readonly Kind? Met, Leaving, Coming;

    public readonly Arrival Arrival;

    /// <summary>Of a short one: whether the anchor leaves, the newcomer goes to the anchor's site, and it takes the slot of the one that leaves.</summary>
    public readonly bool AnchorLeaves, ComesToAnchor, Replaces;

    /// <summary>As <see cref="Mechanism.Gains"/>.</summary>
    public readonly int OwnGain, PartnersGain;

    /// <summary>The species at which it begins; null for any cell.</summary>
    public readonly Kind? Kind;

    /// <summary>All ones if it looks at a neighbour before all else, and otherwise zero.</summary>
    public readonly int LooksNext;

    /// <summary>Without a capacity, what the cell that it looks at must hold, under <see cref="Mask"/>.</summary>
    public readonly int OtherState;

    /// <summary>With a capacity, the hint for the first of <see cref="Others"/> in the first slot. Zero if a first look tells nothing.</summary>
    public readonly int Mask;

    /// <summary>Whether it needs more than its reactants to be accepted.</summary>
    public readonly bool IsWeighed;

    /// <summary>Without a capacity, for one that a first look settles and that changes one site: what that holds before and after.</summary>
    public readonly int From, To;

    /// <summary>The kinds of those two states.</summary>
    public readonly Kind Left, Joined;

    /// <summary>All ones if that site is the neighbour.</summary>
    public readonly int ChangesNext;

    /// <summary>Of its tries, for each anchor.</summary>
    public double RateForEach;

    /// <summary>The anchors among which its tries choose. Some may not exist.</summary>
    public uint Anchors;

    /// <summary>Those of its <see cref="Kind"/>.</summary>
    public int* Cells;

    public Route(OpenRate rate, int anchor, Kind? kind, Kind[] kinds, bool hasCapacity, Wayfinder ways)
    {
        (Rate, Mechanism, Anchor, Kind) = (rate, rate.Mechanism, anchor, kind);
        AnchorSite = anchor >= 0 ? Mechanism.Reactants[anchor].Site : 0;
        Others = [.. Enumerable.Range(0, Mechanism.Reactants.Length).Where(reactant => reactant != anchor).Select(PartOf)];
        (Departures, Arrivals) = (Array.ConvertAll(Mechanism.Departures, PartOf), Array.ConvertAll(Mechanism.Arrivals, arrival => (arrival, kinds[arrival.State])));
        (OwnGain, PartnersGain) = (Mechanism.Gains[0], Mechanism.Gains[1]);
        Reach = anchor < 0 || Mechanism.Sites == 3 ? Reach.Far
            : Mechanism.Sites == 1 ? Reach.Alone
            : ways.IsWellMixed || (ways.IsNetwork && AnchorSite == 1) ? Reach.Far
            : AnchorSite == 0 ? Reach.Forth : Reach.Back;
        LooksNext = Reach is Reach.Forth or Reach.Back ? -1 : 0;
        OtherState = hasCapacity || Reach == Reach.Far ? 0 : Mechanism.Reaction.Before[Reach == Reach.Alone ? 0 : 1 - AnchorSite];
        Mask = Reach == Reach.Far ? 0 : !hasCapacity ? byte.MaxValue
            : Others is [var first, ..] && (Reach == Reach.Alone || first.Site != AnchorSite) ? SharedSites.HintOf(first.Kind.State) : 0;
        IsWeighed = !rate.Formula.IsUniform;

        IsShort = hasCapacity && Reach != Reach.Far && Departures.Length <= 1 && Arrivals.Length <= 1 && (Others is [] || (Others is [_] && Mask != 0));
        (Met, Leaving, (Arrival, Coming)) = (Others.FirstOrDefault().Kind, Departures.FirstOrDefault().Kind, Arrivals.FirstOrDefault());
        (AnchorLeaves, ComesToAnchor) = (Departures is [var only] && only.Reactant == anchor, Arrival.Site == AnchorSite);
        Replaces = Departures is [var leaving] && Arrivals is [_] && leaving.Site == Arrival.Site;

        var (before, after, _) = Mechanism.Reaction;
        if (!hasCapacity && !IsWeighed && Reach != Reach.Far && before.Index().Where(site => site.Item != after[site.Index]).ToList() is [var (changed, _)])
            (From, To, ChangesNext) = (before[changed], after[changed], changed == AnchorSite ? 0 : -1);
        (Left, Joined) = (kinds[From], kinds[To]);

        Participant PartOf(int reactant) => new(kinds[Mechanism.Reactants[reactant].State], reactant, Mechanism.Reactants[reactant].Site);
    }

    public bool IsSingleChange => From != To;

    /// <param name="place">In <see cref="Cells"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public nuint AnchorAt(int* place) => (nuint)((byte*)place - (byte*)Cells) / sizeof(int);
}
