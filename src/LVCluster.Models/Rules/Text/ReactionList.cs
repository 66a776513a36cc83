namespace LVCluster.Models.Reactions;

/// <summary>Gathers groups and reactions, and writes out a reaction for each member of the groups that it names.</summary>
internal sealed class ReactionList(IReadOnlyList<string> species)
{
    private readonly Dictionary<string, (IPlace Place, byte[] Members)> groups = [];
    private readonly List<WrittenReaction> written = [];

    public IReadOnlyList<WrittenReaction> Written => written;

    private List<string> Names => [.. species, .. groups.Keys];

    /// <summary>The state of a species or of the empty site.</summary>
    public byte StateOf(string word, IPlace place, string where)
    {
        if (DefinedNames.IsEmptySite(word)) return 0;
        var name = Spelling.Match(word, species)
            ?? throw place.Refuse($"{where} names {Spelling.Quote(word)}, which is no species. {Spelling.Suggest(word, species)}");
        return StateOf(name);
    }

    public void AddGroup(string key, IPlace place, IEnumerable<(string Word, IPlace Place)> words)
    {
        var name = DefinedNames.Read(key, "a group", place);
        if (Spelling.Match(name, Names) is { } taken) throw place.Refuse($"{taken} is already a species or group. Give this group another name.");
        byte[] members = [.. words.Select(member => StateOf(member.Word, member.Place, $"the group {name}"))];
        if (members.Length == 0) throw place.Refuse($"the group {name} is empty. Give it members, or remove it.");
        if (members.Distinct().Count() < members.Length) throw place.Refuse($"the group {name} has a member twice. Name each once.");
        groups[name] = (place, members);
    }

    public void Add(string text, IPlace place)
    {
        if (written.Count == RuleLimits.Reactions) throw TooMany(place);
        written.Add(WrittenReaction.Parse(place, text, Names));
    }

    /// <summary>Leaves out the reactions that change nothing.</summary>
    public List<(DefinedReaction Reaction, WrittenReaction Source)> WriteOut(Func<WrittenReaction, Expression> rateOf)
    {
        List<(DefinedReaction Reaction, WrittenReaction Source)> all = [];
        Dictionary<string, WrittenReaction> firstOfItsKind = [];
        foreach (var source in written)
        {
            source.Place.Try(() =>
            {
                var (rate, changes) = (rateOf(source), ChangesOf(source));
                if (changes.Count == 0) source.Place.Note($"the reaction {source} changes nothing, so it is left out.");
                if (source.WithPartnersInPlace() is { } inPlace)
                    source.Place.Note($"in {source} a partner moves to another's site, since terms are sites in order. Did you mean \"{inPlace}\"?");
                all.AddRange(changes.Select(change => (new DefinedReaction(change.Before, change.After, rate), source)));
                var kinds = changes.Select(change => Convert.ToHexString([.. change.Before, .. change.After]));
                if (kinds.Where(kind => !firstOfItsKind.TryAdd(kind, source)).ToList() is not [var repeated, ..]) return;
                var earlier = firstOfItsKind[repeated];
                source.Place.Note($"the reaction {source} does the same as {earlier} ({earlier.Place}). "
                    + "Their rates add, so one that is written twice goes twice as fast.");
            });
            if (all.Count > RuleLimits.Reactions) throw TooMany(source.Place);
        }

        foreach (var (name, (place, _)) in groups.Where(group => !written.Exists(reaction => reaction.Before.Concat(reaction.After).Contains(group.Key))))
            place.Try(() => throw place.Refuse($"no reaction names the group {name}. Use it, or remove it."));
        return all;
    }

    public static Exception TooMany(IPlace place) =>
        place.Refuse($"there are more reactions than the limit of {RuleLimits.Reactions:N0}, counting one for each member of a group. Use fewer.");

    private byte StateOf(string name) => (byte)(species.ToList().IndexOf(name) + 1);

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
