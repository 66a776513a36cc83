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

/// <summary>One way to try a reaction: from an individual of one species, or from any cell.</summary>
internal sealed class Route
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

    /// <summary>The reactants that are still to be found.</summary>
    public readonly int[] Others;

    /// <summary>Without a capacity, what the other site of a pair must hold.</summary>
    public readonly byte OtherState;

    /// <summary>Whether it needs more than its reactants to be accepted.</summary>
    public readonly bool IsWeighed;

    /// <summary>Of its tries for each anchor, added to those of the routes before it from the same.</summary>
    public double End;

    public Route(OpenRate rate, int anchor, bool hasCapacity, Wayfinder ways)
    {
        (Rate, Mechanism, Anchor) = (rate, rate.Mechanism, anchor);
        AnchorSite = anchor >= 0 ? Mechanism.Reactants[anchor].Site : 0;
        Others = [.. Enumerable.Range(0, Mechanism.Reactants.Length).Where(reactant => reactant != anchor)];
        Reach = anchor < 0 || Mechanism.Sites == 3 ? Reach.Far
            : Mechanism.Sites == 1 ? Reach.Alone
            : ways.IsWellMixed || (ways.IsNetwork && AnchorSite == 1) ? Reach.Far
            : AnchorSite == 0 ? Reach.Forth : Reach.Back;
        OtherState = !hasCapacity && (Reach is Reach.Forth or Reach.Back) ? Mechanism.Reaction.Before[1 - AnchorSite] : default;
        IsWeighed = !rate.Formula.IsUniform;
    }
}

/// <summary>The routes that begin at one species, or at any cell.</summary>
/// <param name="Kind">Null for any cell.</param>
internal sealed record Origin(Kind? Kind, Route[] Routes)
{
    /// <summary>Of all its tries, for each anchor.</summary>
    public double Rate;
}
