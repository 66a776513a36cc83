namespace LVCluster.Sweeps;

/// <summary>Finds the parameter that a paper's symbol stands for.</summary>
internal static class Symbols
{
    /// <summary>Like <see cref="Spelling.Fold"/>, but K, K- and K+ differ, and a single letter keeps its case: D and d are two symbols.</summary>
    public static string Fold(string key)
    {
        key = key.Replace('−', '-').Replace('–', '-').Replace('₋', '-').Replace('₊', '+').Replace('ₖ', 'k').Replace('ϵ', 'ε');
        return key switch
        {
            [var letter] when char.IsAsciiLetter(letter) => key,
            [.. var stem, '+'] => Spelling.Fold(stem) + "plus",
            [.. var stem, '-'] => Spelling.Fold(stem) + "minus",
            _ => Spelling.Fold(key),
        };
    }

    /// <summary>Gives a symbol the id of its parameter, so that either replaces the other and both together are refused.</summary>
    public static Func<string, string> IdsOf(Model model)
    {
        static string IdOf(Symbol symbol) => symbol.Parameter is { } name ? Spelling.Fold(name) : Fold(symbol.Text);
        var ids = model.Symbols.ToDictionary(symbol => Fold(symbol.Text), IdOf);
        return key => ids.GetValueOrDefault(Fold(key)) ?? Spelling.Fold(key);
    }

    public static Symbol? Find(Model model, string key) => model.Symbols.FirstOrDefault(symbol => Fold(symbol.Text) == Fold(key));

    /// <summary>The remedy for a key that is none of <paramref name="names"/>.</summary>
    public static string Suggest(Model model, string key, IReadOnlyList<string> names)
    {
        if (Find(model, key)?.Advice is { } advice) return advice;
        var alike = model.Symbols.Where(symbol => symbol.Parameter is not null)
            .FirstOrDefault(symbol => symbol.Text.Equals(key, StringComparison.OrdinalIgnoreCase));
        if (alike is not null) return $"Did you mean \"{alike.Text}\", which is {alike.Parameter}?";

        // The nearest name to mu is mu_a, but setting it alone would leave mu_b as it was.
        bool HasKeyAsStem(string name) => name.LastIndexOf('_') is > 0 and var end && Spelling.Fold(name[..end]) == Spelling.Fold(key);
        var ofEachSpecies = names.Where(HasKeyAsStem).ToList();
        return ofEachSpecies.Count > 1 ? $"Set each of: {string.Join(", ", ofEachSpecies)}." : Spelling.Suggest(key, names);
    }

    public static IEnumerable<string> Of(Model model, Parameter parameter) =>
        model.Symbols.Where(symbol => symbol.Parameter == parameter.Name).Select(symbol => symbol.Text);

    /// <summary>As in "L = size, D = diffusion"; empty for a model with none.</summary>
    public static string Describe(Model model) =>
        string.Join(", ", model.Parameters.SelectMany(parameter => Of(model, parameter).Select(symbol => $"{symbol} = {parameter}")));
}
