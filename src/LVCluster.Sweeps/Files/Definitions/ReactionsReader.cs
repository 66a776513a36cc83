using LVCluster.Models.Reactions;

namespace LVCluster.Sweeps;

/// <summary>Reads `groups` and `reactions`, and writes out a reaction for each member of the groups that it names.</summary>
internal sealed class ReactionsReader(IReadOnlyList<string> species, Problems problems)
{
    private readonly Dictionary<string, (Place Place, byte[] Members)> groups = [];
    private readonly List<WrittenReaction> written = [];

    public IReadOnlyList<WrittenReaction> Written => written;

    private List<string> Names => [.. species, .. groups.Keys];

    /// <summary>The state of a species or of the empty site.</summary>
    public byte StateOf(string word, Place place, string where)
    {
        if (DefinedNames.IsEmptySite(word)) return 0;
        var name = Spelling.Match(word, species)
            ?? throw place.Refuse($"{where} names {Spelling.Quote(word)}, which is no species. {Spelling.Suggest(word, species)}");
        return StateOf(name);
    }

    public void ReadGroups(HoconValue value)
    {
        var fields = Block.Of(value, "groups", "groups { x = [a, b, 0] }").Others([]).ToList();
        if (fields.Count > Limits.Groups) throw value.Place.Refuse($"there are more groups than the limit of {Limits.Groups}. Use fewer.");
        foreach (var field in fields) problems.Try(() => ReadGroup(field));
    }

    public void ReadReactions(HoconValue value)
    {
        var items = (value as HoconList)?.Items ?? [value];
        if (items.Count > Limits.Reactions) throw TooMany(value.Place);
        var names = Names;
        foreach (var item in items)
        {
            problems.Try(() =>
            {
                foreach (var (place, line) in LinesOf(item))
                {
                    if (written.Count == Limits.Reactions) throw TooMany(place);
                    written.Add(WrittenReaction.Parse(place, line, names));
                }
            });
        }
    }

    /// <summary>Leaves out the reactions that change nothing.</summary>
    public List<(DefinedReaction Reaction, WrittenReaction Source)> WriteOut(Func<WrittenReaction, Expression> rateOf)
    {
        List<(DefinedReaction Reaction, WrittenReaction Source)> all = [];
        Dictionary<string, WrittenReaction> firstOfItsKind = [];
        foreach (var source in written)
        {
            problems.Try(() =>
            {
                var (rate, changes) = (rateOf(source), ChangesOf(source));
                if (changes.Count == 0) problems.Note(source.Place, $"the reaction {source} changes nothing, so it is left out.");
                if (source.WithPartnersInPlace() is { } inPlace)
                    problems.Note(source.Place, $"in {source} a partner moves to another's site, since terms are sites in order. Did you mean \"{inPlace}\"?");
                all.AddRange(changes.Select(change => (new DefinedReaction(change.Before, change.After, rate), source)));
                var kinds = changes.Select(change => Convert.ToHexString([.. change.Before, .. change.After]));
                if (kinds.Where(kind => !firstOfItsKind.TryAdd(kind, source)).ToList() is not [var repeated, ..]) return;
                var earlier = firstOfItsKind[repeated];
                problems.Note(source.Place, $"the reaction {source} does the same as {earlier} ({earlier.Place}). "
                    + "Their rates add, so one that is written twice goes twice as fast.");
            });
            if (all.Count > Limits.Reactions) throw TooMany(source.Place);
        }

        foreach (var (name, (place, _)) in groups.Where(group => !written.Exists(reaction => reaction.Before.Concat(reaction.After).Contains(group.Key))))
            problems.Add(place, $"no reaction names the group {name}. Use it, or remove it.");
        return all;
    }

    private static BadInputException TooMany(Place place) =>
        place.Refuse($"there are more reactions than the limit of {Limits.Reactions:N0}, counting one for each member of a group. Use fewer.");

    /// <summary>A text in triple quotes may have a reaction on each line.</summary>
    private static IEnumerable<(Place Place, string Line)> LinesOf(HoconValue item)
    {
        var text = Scalars.Text(item, "each entry of reactions", $"Write it like {WrittenReaction.Example}.");
        if (item is not HoconText { IsQuoted: true } quoted) throw WrittenReaction.Unquoted(item.Place, text);
        if (text.Length == 0) throw item.Place.Refuse($"a reaction is empty. Write it like {WrittenReaction.Example}, or remove it.");
        return quoted.Text.Split('\n', StringSplitOptions.TrimEntries).Index().Where(line => line.Item.Length > 0)
            .Select(line => (item.Place.IsOverride ? item.Place : item.Place with { Line = item.Place.Line + line.Index }, line.Item));
    }

    private byte StateOf(string name) => (byte)(species.ToList().IndexOf(name) + 1);

    private void ReadGroup(HoconField field)
    {
        var name = DefinedNames.Read(field.Key, "a group", field.Place);
        if (Spelling.Match(name, Names) is { } taken) throw field.Place.Refuse($"{taken} is already a species or group. Give this group another name.");
        var items = (field.Value as HoconList)?.Items ?? [field.Value];
        groups[name] = (field.Place, []);
        byte[] members = [.. items.Select(item =>
            StateOf(Scalars.Text(item, $"each member of {name}", "Name a species, or 0."), item.Place, $"the group {name}"))];
        if (members.Length == 0) throw field.Place.Refuse($"the group {name} is empty. Give it members, or remove it.");
        if (members.Distinct().Count() < members.Length) throw field.Place.Refuse($"the group {name} has a member twice. Name each once.");
        groups[name] = (field.Place, members);
    }

    private List<(byte[] Before, byte[] After)> ChangesOf(WrittenReaction reaction)
    {
        if (reaction.After.FirstOrDefault(term => groups.ContainsKey(term) && !reaction.Before.Contains(term)) is { } unbound)
            throw reaction.Refuse($"the group {unbound} is only on the right, so nothing says which member is made. Write a reaction for each member.");

        IEnumerable<Dictionary<string, byte>> choices = [[]];
        foreach (var group in reaction.Before.Where(groups.ContainsKey).Distinct())
            choices = choices.SelectMany(chosen => groups[group].Members.Select(member => new Dictionary<string, byte>(chosen) { [group] = member }));
        byte[] States(string[] terms, Dictionary<string, byte> chosen) => [.. terms.Select(term => chosen.GetValueOrDefault(term, StateOf(term)))];
        return
        [
            .. choices.Select(chosen => (Before: States(reaction.Before, chosen), After: States(reaction.After, chosen)))
                .Where(change => !change.Before.SequenceEqual(change.After)),
        ];
    }
}
