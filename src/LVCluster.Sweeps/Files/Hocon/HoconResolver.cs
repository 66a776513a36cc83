namespace LVCluster.Sweeps;

/// <summary>
/// Merges repeated keys and fills in substitutions. A value is first evaluated only as far as its outermost brace or
/// bracket, so that a key can refer to its neighbour in the same object, and expanded in full afterwards.
/// </summary>
internal sealed class HoconResolver(HoconObject root, Syntax syntax)
{
    /// <summary>A long text counts as one value for each so many letters.</summary>
    private const int LettersPerValue = 32;

    private const int MostKeysSearched = 1000;

    private readonly Dictionary<HoconObject, OrderedDictionary<string, Slot>> slots = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<HoconValue> expanding = new(ReferenceEqualityComparer.Instance);
    private long work;

    /// <summary>The substitutions that lead to the value at hand, and the most that any has needed, those of known values included.</summary>
    private int chain, longestChain;

    public HoconObject Resolve() => (HoconObject)Expand(root, root.Place);

    /// <summary>One top-level key alone, whatever is wrong with the others; without that key, the document as it was parsed.</summary>
    public HoconObject ResolveOnly(string id) => SlotsOf(root).TryGetValue(id, out var slot) && ValueOf(slot) is { } value
        ? root with { Fields = [slot.Layers[^1] with { Value = Expand(value, slot.Layers[^1].Place) }] }
        : root;

    private HoconValue Expand(HoconValue value, Place usedAt)
    {
        Spend(value is HoconText text ? 1 + text.Text.Length / LettersPerValue : 1, usedAt);
        if (value is HoconText) return value;
        if (!expanding.Add(value))
            throw usedAt.Refuse("this value contains itself through a substitution, which is a cycle. Give one of its keys a plain value.");
        if (expanding.Count > Limits.Nesting + 1) throw HoconScanner.TooDeep(usedAt);
        HoconValue expanded = value is HoconList list
            ? list with { Items = [.. ExpandItems(list)] }
            : new HoconObject(value.Place, [.. ExpandFields((HoconObject)value)]);
        expanding.Remove(value);
        return expanded;
    }

    private IEnumerable<HoconValue> ExpandItems(HoconList list)
    {
        foreach (var item in list.Items)
            if (Evaluate(item, NoEarlierValue) is { } value) yield return Expand(value, item.Place);
    }

    private IEnumerable<HoconField> ExpandFields(HoconObject parent)
    {
        foreach (var slot in SlotsOf(parent).Values)
        {
            if (ValueOf(slot) is not { } value) continue;
            var field = slot.Layers[value is HoconObject && !slot.Layers[^1].Replaces ? 0 : ^1];
            yield return field with { Value = Expand(value, slot.Layers[^1].Place) };
        }
    }

    private OrderedDictionary<string, Slot> SlotsOf(HoconObject parent)
    {
        if (slots.TryGetValue(parent, out var found)) return found;
        found = slots[parent] = [];
        foreach (var field in parent.Fields)
        {
            if (!found.TryGetValue(field.Id, out var slot)) found[field.Id] = slot = new Slot();
            slot.Layers.Add(field);
        }
        return found;
    }

    private HoconValue? ValueOf(Slot slot)
    {
        var before = longestChain;
        if (!slot.IsKnown)
        {
            (slot.IsPending, longestChain) = (true, chain);
            slot.Value = Merge(slot.Layers, slot.Layers.Count);
            (slot.IsPending, slot.IsKnown, slot.Chain) = (false, true, longestChain - chain);
        }
        longestChain = Math.Max(before, chain + slot.Chain);
        return slot.Value;
    }

    /// <summary>The value after the first <paramref name="count"/> layers. Those that a later one hides are never evaluated.</summary>
    private HoconValue? Merge(List<HoconField> layers, int count)
    {
        Stack<HoconObject> objects = [];
        for (var hidesEarlier = false; count > 0 && !hidesEarlier;)
        {
            var layer = layers[--count];
            var value = Evaluate(layer.Value, () =>
            {
                hidesEarlier = true;
                return Merge(layers, count);
            });
            if (value is null) continue;
            if (value is not HoconObject part) return objects.Count == 0 ? value : Join([.. objects]);
            objects.Push(part);
            hidesEarlier |= layer.Replaces;
        }
        return objects.Count == 0 ? null : Join([.. objects]);
    }

    private HoconObject Join(List<HoconObject> objects)
    {
        var first = objects[0];
        if (objects.Count == 1) return first;
        Spend(objects.Sum(part => (long)part.Fields.Count), first.Place);
        return first with { Fields = [.. objects.SelectMany(part => part.Fields)] };
    }

    /// <summary>A text, or a list or object with its insides untouched; null for an optional substitution that finds nothing.</summary>
    private HoconValue? Evaluate(HoconValue value, Func<HoconValue?> earlier) => value switch
    {
        HoconSubstitution substitution => Substitute(substitution, earlier),
        HoconConcatenation joined =>
            Concatenate([.. joined.Parts.Select((_, index) => Operand(joined.Parts, index, earlier)).OfType<HoconValue>()], joined.Place),
        _ => value,
    };

    /// <summary>Arithmetic that is substituted into more arithmetic is computed first: with n = 1 + 2, ${n} * 2 is 6. With n = -2, ${n}^2 is 4.</summary>
    private HoconValue? Operand(IReadOnlyList<HoconValue> parts, int index, Func<HoconValue?> earlier)
    {
        var value = Evaluate(parts[index], earlier);
        if (syntax == Syntax.Hocon || parts[index] is not HoconSubstitution) return value;
        if (value is not HoconText text || Arithmetic.AsPlainNumber(text.Text) is not { } number) return value;

        // Whether 2k is clear depends on the model, so it stays as it was written.
        if (NumberDoubts.Suffix.IsMatch(text.Text)) return text with { Text = $"({text.Text})" };
        var next = parts.Skip(index + 1).FirstOrDefault(part => part is not HoconText { IsSpace: true });
        var needsParentheses = number.StartsWith('-') && next is HoconText following && Arithmetic.BeginsWithPower(following.Text);
        return text with { Text = needsParentheses ? $"({number})" : number };
    }

    private HoconValue? Concatenate(List<HoconValue> parts, Place place)
    {
        var solid = parts.FindAll(part => part is not HoconText { IsSpace: true });
        if (solid.Count <= 1) return solid.FirstOrDefault();
        if (solid.Exists(part => part.GetType() != solid[0].GetType()))
            throw place.Refuse("a word, list or block stands next to one of another kind. Look for a missing comma, = or line break. A list takes no arithmetic.");
        if (solid[0] is HoconObject) return Join([.. solid.Cast<HoconObject>()]);

        Spend(solid.Sum(part => part is HoconList list ? list.Items.Count : 1L + ((HoconText)part).Text.Length), place);
        if (solid[0] is HoconList) return new HoconList(place, [.. solid.Cast<HoconList>().SelectMany(list => list.Items)]);
        var texts = parts.Cast<HoconText>().ToList();
        var joined = string.Concat(texts.Select(text => text.Text));
        return new HoconText(place, joined, texts.Exists(text => text.IsQuoted));
    }

    private HoconValue? Substitute(HoconSubstitution wanted, Func<HoconValue?> earlier)
    {
        Spend(1, wanted.Place);
        longestChain = Math.Max(longestChain, ++chain);
        RequireShortChain(wanted);
        var value = wanted.IsOwnKey ? earlier() : Find(wanted, [.. wanted.Scope, .. wanted.Path]);
        if (wanted.Scope.Length > 0 && !wanted.IsOwnKey) value ??= Find(wanted, wanted.Path);
        RequireShortChain(wanted);
        chain--;

        if (value is not (null or HoconObject) && wanted.UnlessObject is { } twice) throw twice;
        if (value is not null) return value;
        if (!wanted.IsOwnKey && Environment.GetEnvironmentVariable(wanted.Name) is not null)
        {
            throw wanted.Place.Refuse(
                $"{wanted} is an environment variable, and those are not read. Define it in the file, or pass the value with --set.");
        }
        if (wanted.IsOptional) return null;
        throw wanted.IsOwnKey ? Cycle(wanted) : wanted.Place.Refuse($"{wanted} is not defined. {Remedy(wanted)}");
    }

    private void RequireShortChain(HoconSubstitution wanted)
    {
        if (longestChain <= Limits.SubstitutionChain) return;
        throw wanted.Place.Refuse($"substitutions lead to one another more than the limit of {Limits.SubstitutionChain} times. Refer to the value directly.");
    }

    private HoconValue? Find(HoconSubstitution wanted, string[] path)
    {
        HoconValue? value = root;
        foreach (var id in path)
        {
            if (value is not HoconObject parent || !SlotsOf(parent).TryGetValue(id, out var slot)) return null;
            value = slot.IsPending ? throw Cycle(wanted) : ValueOf(slot);
        }
        return value;
    }

    private string Remedy(HoconSubstitution wanted)
    {
        static IEnumerable<(string Path, string Id)> KeysIn(HoconField outer) =>
            ((outer.Value as HoconObject)?.Fields ?? []).Select(field => ($"{outer.Key}.{field.Key}", field.Id));

        var inner = root.Fields.SelectMany(KeysIn).Take(MostKeysSearched).ToList();
        var paths = root.Fields.Take(MostKeysSearched).Select(field => field.Key).Concat(inner.Select(field => field.Path));
        var meant = inner.Find(field => field.Id == wanted.Path[^1]).Path ?? Spelling.Nearest(wanted.Name, paths);
        return meant is null || meant == wanted.Name
            ? "Define it, or give its whole path from the top of the file."
            : $"Did you mean ${{{Spelling.Show(meant)}}}?";
    }

    private static BadInputException Cycle(HoconSubstitution wanted) =>
        wanted.Place.Refuse($"{wanted} leads back to itself, which is a substitution cycle. Give one of its keys a plain value.");

    private static HoconValue? NoEarlierValue() => null;

    private void Spend(long values, Place place)
    {
        if ((work += values) > Limits.Values)
            throw place.Refuse($"with its substitutions filled in, the file has more values than the limit of {Limits.Values:N0}. Use fewer copies.");
    }

    /// <summary>Everything that is given to one key of one object, in order.</summary>
    private sealed class Slot
    {
        public List<HoconField> Layers { get; } = new(1);

        public HoconValue? Value { get; set; }

        /// <summary>The longest chain of substitutions behind its value.</summary>
        public int Chain { get; set; }

        public bool IsPending { get; set; }

        public bool IsKnown { get; set; }
    }
}
