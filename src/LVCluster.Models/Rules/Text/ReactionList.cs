namespace LVCluster.Models.Reactions;

/// <summary>Gathers groups and reactions, and writes out a reaction for each member of the groups that it names.</summary>
/// <param name="hasCapacity">Whether terms are individuals, not sites.</param>
internal sealed class ReactionList(IReadOnlyList<string> species, bool hasCapacity)
{
    private readonly Dictionary<string, (IPlace Place, byte[] Members)> groups = [];
    private readonly List<WrittenReaction> written = [];
    private readonly HashSet<string> counted = [];

    public IReadOnlyList<WrittenReaction> Written => written;

    public bool HasCapacity => hasCapacity;

    public List<string> Names => [.. species, .. groups.Keys];

    /// <summary>The state of a species or of the empty site.</summary>
    public byte StateOf(string word, IPlace place, string where)
    {
        if (DefinedNames.IsEmptySite(word)) return 0;
        var name = Spelling.Match(word, species)
            ?? throw place.Refuse($"{where} names {Spelling.Quote(word)}, which is no species. {Spelling.Suggest(word, species)}");
        return StateOf(name);
    }

    /// <summary>The name of the species, empty site or group that an expression counts.</summary>
    public string Counted(string word, Func<string, Exception> refuse)
    {
        if (DefinedNames.IsEmptySite(word)) return ModelDefinition.Empty;
        var name = Spelling.Match(word, Names) ?? throw refuse($"{Spelling.Quote(word)} is no species or group. {Spelling.Suggest(word, Names)}");
        counted.Add(name);
        return name;
    }

    /// <param name="chosen">The member that each group of a reaction stands for.</param>
    public IEnumerable<byte> StatesOf(string name, IReadOnlyDictionary<string, byte>? chosen) =>
        chosen?.TryGetValue(name, out var member) == true ? [member] : groups.TryGetValue(name, out var group) ? group.Members.Order() : [StateOf(name)];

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
        if (written.Count >= RuleLimits.Reactions) throw TooMany(place);
        written.AddRange(WrittenReaction.Parse(place, text, Names, hasCapacity));
    }

    /// <summary>Leaves out the reactions that change nothing.</summary>
    public List<(DefinedReaction Reaction, WrittenReaction Source)> WriteOut(Func<WrittenReaction, IReadOnlyDictionary<string, byte>, Expression> rateOf)
    {
        List<(DefinedReaction Reaction, WrittenReaction Source)> all = [];
        Dictionary<string, WrittenReaction> firstOfItsKind = [];
        foreach (var source in written)
        {
            source.Place.Try(() =>
            {
                var changes = ChangesOf(source);
                if (changes.Count == 0) source.Place.Note($"the reaction {source} changes nothing, so it is left out.");
                if (!hasCapacity && source.WithPartnersInPlace() is { } inPlace)
                    source.Place.Note($"in {source} a partner moves to another's site, since terms are sites in order. Did you mean \"{inPlace}\"?");
                all.AddRange(changes.Select(change => (new DefinedReaction(change.Before, change.After, rateOf(source, change.Chosen)), source)));
                var kinds = changes.Select(change => $"{Convert.ToHexString(change.Before)} {Convert.ToHexString(change.After)}");
                if (kinds.Where(kind => !firstOfItsKind.TryAdd(kind, source)).ToList() is not [var repeated, ..]) return;
                var earlier = firstOfItsKind[repeated];
                source.Place.Note($"the reaction {source} does the same as {earlier} ({earlier.Place}). "
                    + "Their rates add, so one that is written twice goes twice as fast.");
            });
            if (all.Count > RuleLimits.Reactions) throw TooMany(source.Place);
        }

        var named = written.SelectMany(reaction => reaction.Before.Concat(reaction.After)).Select(WrittenReaction.Bare).Concat(counted).ToHashSet();
        foreach (var (name, (place, _)) in groups.Where(group => !named.Contains(group.Key)))
            place.Try(() => throw place.Refuse($"no reaction names the group {name}. Use it, or remove it."));
        return all;
    }

    public static Exception TooMany(IPlace place) =>
        place.Refuse($"there are more reactions than the limit of {RuleLimits.Reactions:N0}, counting one for each member of a group. Use fewer.");

    private byte StateOf(string name) => (byte)(species.ToList().IndexOf(name) + 1);

    private List<(byte[] Before, byte[] After, Dictionary<string, byte> Chosen)> ChangesOf(WrittenReaction reaction)
    {
        var reactants = Array.ConvertAll(reaction.Before, WrittenReaction.Bare);
        if (reaction.After.Select(WrittenReaction.Bare).FirstOrDefault(term => groups.ContainsKey(term) && !reactants.Contains(term)) is { } unbound)
            throw reaction.Refuse($"the group {unbound} is only on the right, so nothing says which member is made. Write a reaction for each member.");

        IEnumerable<Dictionary<string, byte>> choices = [[]];
        foreach (var group in reactants.Where(groups.ContainsKey).Distinct())
        {
            if (hasCapacity && groups[group].Members.Contains((byte)0))
                throw reaction.Refuse($"the group {group} holds the empty site, and with a capacity terms are individuals. Take 0 out of the group.");
            choices = choices.SelectMany(chosen => groups[group].Members.Select(member => new Dictionary<string, byte>(chosen) { [group] = member }));
        }
        return
        [
            .. choices.Select(chosen => (Before: States(reaction.Before, chosen), After: States(reaction.After, chosen), Chosen: chosen))
                .Where(change => hasCapacity ? !change.Before.Order().SequenceEqual(change.After.Order()) : !change.Before.SequenceEqual(change.After)),
        ];

        byte[] States(string[] terms, Dictionary<string, byte> chosen) => Array.ConvertAll(terms, term =>
        {
            var name = WrittenReaction.Bare(term);
            return (byte)(chosen.GetValueOrDefault(name, StateOf(name)) + (WrittenReaction.IsPrimed(term) ? DefinedReaction.OnPartner : 0));
        });
    }
}
