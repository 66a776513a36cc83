using System.Runtime.InteropServices;

namespace LVCluster.Sweeps;

/// <summary>Collects links by the names of their nodes, and gives the same network whatever their order and direction.</summary>
internal sealed class LinkList(DataFile file)
{
    private readonly Dictionary<string, int> numbers = [];
    private readonly List<(int From, int To)> rows = [];
    private int? firstLoopLine;

    public IReadOnlyCollection<string> Names => numbers.Keys;

    /// <summary>How often the rows have this name.</summary>
    public int Mentions(string name) => numbers.TryGetValue(name, out var node) ? rows.Sum(row => (row.From == node ? 1 : 0) + (row.To == node ? 1 : 0)) : 0;

    public void Add(int line, string from, string to)
    {
        // Each link may be there in both directions.
        if (rows.Count == 2 * Limits.NetworkLinks) throw TooMany(line, Limits.NetworkLinks, "links");
        rows.Add((Number(line, from), Number(line, to)));
        if (from == to) firstLoopLine ??= line;
    }

    /// <param name="spell">Gives the name that a node has in the end, which may join two.</param>
    public NetworkGeometry Build(Func<string, string> spell, bool withNotes)
    {
        var (spelled, order) = (numbers.Keys.Select(spell).ToArray(), numbers.Values.ToArray());
        spelled.AsSpan().Sort(order.AsSpan(), NaturalOrder.Compare);
        var (names, ranks) = (new List<string>(), new int[order.Length]);
        for (var i = 0; i < spelled.Length; i++)
        {
            if (i == 0 || spelled[i] != spelled[i - 1]) names.Add(spelled[i]);
            ranks[order[i]] = names.Count - 1;
        }
        var keys = rows.Select(row => (From: ranks[row.From], To: ranks[row.To])).Where(link => link.From != link.To)
            .Select(link => (long)Math.Min(link.From, link.To) << 32 | (uint)Math.Max(link.From, link.To)).ToArray();
        Array.Sort(keys);
        var links = keys.Where((key, i) => i == 0 || key != keys[i - 1]).Select(key => ((int)(key >> 32), (int)key)).ToArray();
        if (links.Length > Limits.NetworkLinks) throw TooMany(0, Limits.NetworkLinks, "links");
        if (links.Length == 0) throw file.Refuse(0, "no link joins two different nodes. Save one link a row.");
        if (withNotes && keys.Length < rows.Count)
            file.Note(firstLoopLine ?? 0, $"links of a node to itself ({rows.Count - keys.Length:N0}) are left out, and their nodes stay.");
        if (withNotes && links.Length < keys.Length)
            file.Note(0, $"links go both ways and count once, so rows that repeat or reverse another ({keys.Length - links.Length:N0}) add nothing.");
        return new(names, links);
    }

    private int Number(int line, string name)
    {
        ref var number = ref CollectionsMarshal.GetValueRefOrAddDefault(numbers, name, out var isKnown);
        if (isKnown) return number;
        if (name == "") throw file.Refuse(line, "a link needs two names. To keep a node without links, link it to itself.");
        if (name.Length > Limits.NodeNameLength)
            throw file.Refuse(line, $"a name is longer than the limit of {Limits.NodeNameLength} characters. Shorten it.");
        if (numbers.Count > Limits.NetworkNodes) throw TooMany(line, Limits.NetworkNodes, "nodes");
        number = numbers.Count - 1;
        return number;
    }

    private BadInputException TooMany(int line, int limit, string things) =>
        file.Refuse(line, $"there are more {things} than the limit of {limit:N0}. Use a smaller network.");
}
