using System.Text.RegularExpressions;

namespace LVCluster.Models.Reactions;

/// <summary>One entry of `reactions`, cut into its terms and its rate. Terms may name groups. Sites give sides of one length, and individuals keep their primes.</summary>
internal sealed partial record WrittenReaction(IPlace Place, string Text, string[] Before, string[] After, string Rate)
{
    public const string Example = "\"a + 0 -> a + a : lambda\"";

    private const int MostSites = 3, MostProducts = 16, LongestShown = 100;

    /// <param name="names">Of the species and groups.</param>
    /// <param name="hasCapacity">Whether terms are individuals, not sites.</param>
    /// <returns>The reaction, and its reverse if the arrow points both ways.</returns>
    public static WrittenReaction[] Parse(IPlace place, string text, IReadOnlyList<string> names, bool hasCapacity)
    {
        var whole = new WrittenReaction(place, text, [], [], "");
        if (text.Length > RuleLimits.ReactionLength) throw whole.Refuse($"it is longer than the limit of {RuleLimits.ReactionLength:N0} letters. Shorten it.");
        var arrows = Arrow.Matches(text);
        if (arrows.Count == 0)
            throw whole.Refuse(Backwards.IsMatch(text) ? "a reaction goes from left to right. Turn it round, or write <-> for both ways." : $"there is no arrow. Write it like {Example}.");
        if (arrows.Count > 1) throw whole.Refuse("there is more than one arrow. Give each reaction its own quotes and its own rate.");

        var (left, rest) = (text[..arrows[0].Index], text[(arrows[0].Index + arrows[0].Length)..]);
        var separator = rest.AsSpan().IndexOfAny(":,;@");
        if (left.AsSpan().ContainsAny(":,;@")) throw whole.Refuse($"the rate comes last, and terms are joined by +. Write it like {Example}.");
        if (separator < 0 || string.IsNullOrWhiteSpace(rest[(separator + 1)..]))
            throw whole.Refuse($"there is no rate. Put it after a colon, inside the quotes, as in {Example}.");

        var (before, after) = (whole.Terms(left, names, hasCapacity), whole.Terms(rest[..separator], names, hasCapacity));
        whole = whole with { Before = before, After = after, Rate = rest[(separator + 1)..].Trim() };
        if (!hasCapacity) whole = whole with { Before = whole.Padded(before, after), After = whole.Padded(after, before) };
        WrittenReaction[] all = [whole];
        if (arrows[0].Groups["both"].Success && whole.TwoRates() is var (forth, back))
            all = [whole with { Rate = forth }, whole with { Before = whole.After, After = whole.Before, Rate = back }];
        if (hasCapacity) Array.ForEach(all, reaction => reaction.CheckIndividuals());
        return all;
    }

    public static string Bare(string term) => term.TrimEnd('\'');

    public static bool IsPrimed(string term) => term.EndsWith('\'');

    /// <summary>The reaction with each partner left on its own site, if one that does not change was written onto another's. Else null.</summary>
    public string? WithPartnersInPlace()
    {
        // Moving into an empty site, or off one's own, is a common thing to mean, and so is a plain swap.
        if (Before.Concat(After).Contains(ModelDefinition.Empty) || Before.Order().SequenceEqual(After.Order())) return null;
        var unplaced = After.Where((term, site) => term != Before[site]).ToList();
        var stays = Before.Select((term, site) => term == After[site] || unplaced.Remove(term)).ToList();
        var products = new Queue<string>(unplaced);
        string[] inPlace = [.. Before.Select((term, site) => stays[site] ? term : products.Dequeue())];
        return inPlace.SequenceEqual(After) ? null : $"{string.Join(" + ", Before)} -> {string.Join(" + ", inPlace)}";
    }

    public Exception Refuse(string problem) => Place.Refuse($"in the reaction {this}, {problem}");

    public override string ToString() => $"\"{Spelling.Show(Text, LongestShown)}\"";

    private void CheckIndividuals()
    {
        if (Before.Length > MostSites) throw Refuse($"there are more reactants than the limit of {MostSites}. Write it as several steps.");
        if (((string[][])[Before, After]).Any(side => side is not [ModelDefinition.Empty] && side.Select(Bare).Contains(ModelDefinition.Empty)))
        {
            var (together, apart) = (Spelled(term => Bare(term.Item)), Spelled(term => Bare(term.Item) + (term.Index > 0 || IsPrimed(term.Item) ? "'" : "")));
            throw Refuse("with a capacity, terms are individuals, and an empty site is none. Room is checked by itself. "
                + (together == apart ? $"Write {together}." : $"Write {together} for one site, or {apart} for a site and its neighbour."));
        }
        if (Before.Concat(After).Any(IsPrimed) && (Before is [ModelDefinition.Empty] || Array.TrueForAll(Before, IsPrimed)))
            throw Refuse("a prime marks a neighbour of the plain reactants, and there are none. Move or remove the primes.");

        string Spelled(Func<(int Index, string Item), string> write)
        {
            string Side(string[] terms) => string.Join(" + ", terms.Index().Where(term => Bare(term.Item) != ModelDefinition.Empty).Select(write).DefaultIfEmpty(ModelDefinition.Empty));
            return $"\"{Side(Before)} -> {Side(After)}\"";
        }
    }

    private (string Forth, string Back) TwoRates()
    {
        var depth = 0;
        var commas = Rate.Index().Where(entry => (depth += entry.Item switch { '(' => 1, ')' => -1, _ => 0 }) == 0 && entry.Item is ',' or ';').ToList();
        if (commas is not [var (comma, _)]) throw Refuse("an arrow that points both ways needs two rates. Write it like \"a <-> b : forth, back\".");
        if (comma > 0 && comma + 1 < Rate.Length && char.IsAsciiDigit(Rate[comma - 1]) && char.IsAsciiDigit(Rate[comma + 1]))
            throw Refuse("the comma may be a decimal one. Write decimals with a point, and put a space after the comma between the rates.");
        return (Rate[..comma].Trim(), Rate[(comma + 1)..].Trim());
    }

    private string[] Terms(string side, IReadOnlyList<string> names, bool hasCapacity)
    {
        List<string> terms = [];
        foreach (var written in side.Split('+', StringSplitOptions.TrimEntries))
        {
            if (written.Length == 0) throw Refuse("a term is missing beside a + or the arrow. Write 0 for an empty site.");
            var bare = written.TrimEnd('\'', '′', '’');
            if (hasCapacity && bare.Length + 1 < written.Length) throw Refuse("a term has two primes, and with a capacity a reaction reaches two sites at most. Remove one.");
            if (!hasCapacity && bare != written && (terms.Count != 1 || bare.Length + 1 < written.Length))
                throw Refuse("terms are sites in order, so only the second can have a prime, which marks the neighbour. Remove this one.");
            var multiple = Multiple.Match(bare);
            var (count, name) = multiple.Success ? (multiple.Groups["count"].Value[0] - '0', multiple.Groups["name"].Value) : (1, bare);
            terms.AddRange(Enumerable.Repeat(TermOf(name, names) + (hasCapacity && bare != written ? "'" : ""), count));
            if (terms.Count > MostProducts) throw Refuse($"a side has more individuals than the limit of {MostProducts}. Write it as several steps.");
            if (!hasCapacity && terms.Count > MostSites) throw Refuse($"a side has more sites than the limit of {MostSites}. Write it as several steps.");
        }
        return [.. terms];
    }

    private string TermOf(string written, IReadOnlyList<string> names)
    {
        if (DefinedNames.IsEmptySite(written)) return ModelDefinition.Empty;
        if (Spelling.Match(written, names) is { } name) return name;
        var remedy = Spelling.Nearest(written, names) is { } nearest
            ? $"Did you mean \"{nearest}\"?"
            : $"Use one of: {string.Join(", ", names)}, or 0 for an empty site, joined by +. A new species goes in species.";
        throw Refuse($"{Spelling.Quote(written)} is no species or group. {remedy}");
    }

    private string[] Padded(string[] side, string[] other)
    {
        if (side.Length >= other.Length) return side;
        var blanks = Enumerable.Repeat(ModelDefinition.Empty, other.Length - side.Length).ToArray();
        if (side is [ModelDefinition.Empty] || other.AsSpan().StartsWith(side)) return [.. side, .. blanks];
        throw Refuse($"it is not clear which sites hold {string.Join(" + ", side)}. "
            + $"Write {Spelled([.. side, .. blanks])} or {Spelled([.. blanks, .. side])}.");

        string Spelled(string[] padded)
        {
            var (before, after) = side == Before ? (padded, After) : (Before, padded);
            return $"\"{string.Join(" + ", before)} -> {string.Join(" + ", after)} : {Spelling.Show(Rate)}\"";
        }
    }

    [GeneratedRegex("(?<both><[-−–—=]{1,4}>|[↔⇌⇄⇋⟷⇔])|[-−–—=]{1,4}>|[→⟶⇒⟹➔➝]")]
    private static partial Regex Arrow { get; }

    [GeneratedRegex("^[^:]*(?:<[-−–—=]|←)")]
    private static partial Regex Backwards { get; }

    /// <summary>As in 2a, 2 a and 2*a. An empty site needs the space or the sign.</summary>
    [GeneratedRegex(@"\A(?<count>[1-9])(?:\s*[*·×]\s*|\s+|(?![0-9]))(?<name>.+)\z")]
    private static partial Regex Multiple { get; }
}
