namespace LVCluster.Models.Reactions;

/// <summary>Where a piece of a rule was written. Whoever reads the file says how to complain of it, and how to name the place.</summary>
internal interface IPlace
{
    Exception Refuse(string problem);

    void Note(string note);

    /// <summary>Keeps a refusal for later, so that one attempt reports several.</summary>
    void Try(Action read);
}

/// <summary>docs/reactions.md states each.</summary>
internal static class RuleLimits
{
    public const int Species = 8, Groups = 100, OwnParameters = 50;

    /// <summary>With groups written out.</summary>
    public const int Reactions = 1000;

    public const int NameLength = 40, ModelNameLength = 80, TermsInARate = 100, Nesting = 32, ReactionLength = 10_000;

    /// <summary>Of a model's canonical form.</summary>
    public const int DefinitionBytes = 60_000;
}
