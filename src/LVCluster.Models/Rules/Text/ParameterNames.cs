using System.Text;

namespace LVCluster.Models.Reactions;

/// <summary>Gathers the parameters that a block's expressions name, and gives all spellings of each one name.</summary>
internal sealed class ParameterNames(IReadOnlyList<string> species)
{
    private readonly Dictionary<string, List<Use>> byId = [];

    /// <summary>Every name must be seen before any is looked up.</summary>
    public void See(string written, Func<string, Exception> refuse, IPlace place)
    {
        var (name, id) = (DefinedNames.Canonical(written), Spelling.Fold(written));
        if (Spelling.Match(name, species) is { } match)
            throw refuse($"{Spelling.Quote(written)} is the species {match}, whatever its letter case, and stands for no number. "
                + $"Write density({match}) for its density, or give the parameter another name.");
        if (DefinedNames.Collision(name, species, isSpecies: false) is { } collision) throw refuse($"{collision}. Give the parameter another name.");
        if (byId.TryAdd(id, []) && byId.Count > RuleLimits.OwnParameters)
            throw refuse($"the model has more parameters than the limit of {RuleLimits.OwnParameters}. Write some as numbers.");
        if (!byId[id].Exists(use => use.Written == written)) byId[id].Add(new Use(written, place, refuse));
    }

    /// <summary>A built-in parameter's own spelling, or else the one with most underscores, whatever the order in which they came.</summary>
    public string NameOf(string written) => Spelling.Match(written, DefinedRule.BuiltInParameters.Select(parameter => parameter.Name))
        ?? byId[Spelling.Fold(written)].Select(use => DefinedNames.Canonical(use.Written))
            .OrderByDescending(name => name.Length).ThenBy(name => name, StringComparer.Ordinal).First();

    /// <summary>Refuses a parameter where it is first named.</summary>
    public Exception Refuse(Parameter parameter, string problem) => byId[Spelling.Fold(parameter.Name)][0].Refuse(problem);

    public void Check(IReadOnlyList<Parameter> parameters)
    {
        foreach (var parameter in parameters.Where(parameter => parameter is FlagParameter or ChoiceParameter))
        {
            if (byId.GetValueOrDefault(Spelling.Fold(parameter.Name)) is [var first, ..])
                first.Place.Try(() => throw first.Refuse($"{parameter} is a built-in setting and no number. Use a parameter of your own."));
        }

        // Papers often use D and d, or k1 and k_1, for two things. λ and lambda are surely one.
        foreach (var uses in byId.Values)
        {
            var other = uses.Find(use => Ascii.IsValid(use.Written) == Ascii.IsValid(uses[0].Written) && use != uses[0]);
            if (other is null) continue;
            other.Place.Note($"{other.Written} and {uses[0].Written} are one parameter, since letter case and _ do not count. "
                + "If they are two, rename one.");
        }
    }

    private sealed record Use(string Written, IPlace Place, Func<string, Exception> Refuse);
}
