namespace LVCluster.Models.Reactions;

/// <summary>Remedies for a rate that was written as in an equation. Each keeps what the writer meant.</summary>
internal static class RateAdvice
{
    /// <param name="hint">Another likely cause, as a sentence and a space.</param>
    public static string ForUnvalued(string name, string? hint)
    {
        const string IfYourOwn = "If it is a parameter of your own, give it its value in parameters { }.";
        return name switch
        {
            "t" or "step" => $"For the steps made so far, write time. {IfYourOwn}",
            "x" or "y" or "z" => $"For the position, write site.{name}. {IfYourOwn}",
            "inf" => $"Only a capacity can be inf, and then it is nothing else: use a large number here. {IfYourOwn}",
            "e" => $"For Euler's number write exp(1), and exp(x) for its powers. {IfYourOwn}",
            "l" => $"For the side of the lattice, write size. {IfYourOwn}",
            "n" => $"For the number of sites write size^dimensions, but do not divide by it as in beta S I / N: densities are shares already. {IfYourOwn}",
            _ => $"{hint}Give it the value that you mean, as in parameters {{ {name} = VALUE }}.",
        };
    }

    /// <summary>In a rate equation the reactants' densities stand beside the rate. Here they are implied.</summary>
    public static void RefuseSpecies(WrittenReaction reaction, IReadOnlyList<string> species)
    {
        var rate = ExpressionParser.Parse(reaction.Rate, written => written, reaction.Refuse);
        string? SpeciesOf(string written) => Spelling.Match(written, species);
        if (rate.Names.FirstOrDefault(name => SpeciesOf(name) is not null) is not { } first) return;

        var bare = rate.WithoutFactors(name => reaction.Before.Select(WrittenReaction.Bare).Contains(SpeciesOf(name)));
        var other = bare?.Names.FirstOrDefault(name => SpeciesOf(name) is not null);
        var named = other ?? first;
        var remedy = other is not null
            ? $"Write density({SpeciesOf(named)}) for its density on the whole lattice, or near({SpeciesOf(named)}) for its number among the neighbours."
            : $"A rate leaves out its reactants, whose densities count by themselves. Write the rate as {bare?.ToString() ?? "1"}.";
        throw reaction.Refuse($"{Spelling.Quote(named)} is the species {SpeciesOf(named)}, whatever its letter case. {remedy} "
            + "If you mean a parameter, give it another name.");
    }
}
