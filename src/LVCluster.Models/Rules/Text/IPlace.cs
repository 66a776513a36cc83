namespace LVCluster.Models.Reactions;

/// <summary>Where a piece of a rule was written. Whoever reads the file says how to complain of it, and how to name the place.</summary>
internal interface IPlace
{
    Exception Refuse(string problem);

    void Note(string note);

    /// <summary>Keeps a refusal for later, so that one attempt reports several.</summary>
    void Try(Action read);
}

/// <summary>docs/rules.md states each.</summary>
internal static class RuleLimits
{
    public const int Species = 8, Groups = 100, OwnParameters = 50, Definitions = 100, Fields = 16, Measures = 16, Traits = 4;

    /// <summary>With groups written out.</summary>
    public const int Reactions = 1000;

    public const int NameLength = 40, ModelNameLength = 80, TermsInARate = 400, Nesting = 32, ReactionLength = 10_000;

    /// <summary>The occupants and counts that a rule's rates, or one mean, tell apart; and the entries of the table that finds them.</summary>
    public const int Cases = 1 << 18, CaseCodes = 1 << 23;

    /// <summary>The different numbers for each site that the rates, or one mean, need.</summary>
    public const int SiteFactors = 100;

    /// <summary>Of a model's canonical form.</summary>
    public const int DefinitionBytes = 60_000;

    /// <summary>The most that the rates of one pair of occupants may add up to on a lattice.</summary>
    public const double HighestRate = 1e7;

    /// <summary>For a run of `engine = events` with a capacity.</summary>
    public static long IndividualsOn(int sites) => Math.Min(4_000_000 + 32L * sites, 64_000_000);

    public static string TooFast(double busiest) => $"the rates of one pair of sites add up to {Parameter.FormatNumber(busiest)}, and the limit is "
        + $"{Parameter.FormatNumber(HighestRate)}. Divide all rates by one number, and multiply steps by it.";
}
