namespace LVCluster.Models.Reactions;

/// <summary>What a formula's value can change with.</summary>
[Flags]
internal enum Varies
{
    Never = 0,
    Parameters = 1,
    Densities = 2,
    Time = 4,
    Season = 8,
    Means = 16,
    Site = 32,
    Partner = 64,
    Replica = 128,
    Occupants = 256,
    Steps = Densities | Time | Season,
    Place = Site | Partner,
}

internal enum NodeKind { Constant, Parameter, Density, Time, IsLean, Mean, Coordinate, Degree, IsPoor, File, Uniform, Gaussian, Near, Count, Trait, Apply, If }

/// <summary>A number, an input, or one operation on earlier nodes.</summary>
/// <param name="A">The first operand, or which input of its kind it is.</param>
internal readonly record struct Node(NodeKind Kind, Varies Varies, int A = 0, int B = 0, int C = 0, Function? Function = null, Amount Value = default)
{
    public int[] Operands => Kind switch
    {
        NodeKind.Apply => [A, B],
        NodeKind.If => [A, B, C],
        _ => [],
    };
}

/// <summary>
/// All formulas of a rule as one list of nodes, each after its operands. Equal ones are one node, and what is known is worked out,
/// so a rate at each count of neighbours adds only what is new.
/// </summary>
internal sealed class Formulas
{
    public const int Zero = 0, One = 1;

    private static readonly Function Plus = Function.BySign["+"], Times = Function.BySign["*"], Over = Function.BySign["/"];

    /// <summary>For counts that are left open, which may turn out to be zero.</summary>
    private static readonly Function TimesACount = new((a, b) => a.Value == 0 || b.Value == 0 ? default : Times.Apply(a, b)),
        CountOver = new((a, b) => a.Value == 0 ? default : Over.Apply(a, b), Course.Quotient);

    private readonly List<Node> nodes = [];
    private readonly Dictionary<Node, int> positions = [];

    public Formulas()
    {
        Constant(Amount.Exact(0));
        Constant(Amount.Exact(1));
    }

    public List<Node> Nodes => nodes;

    public int Constant(Amount value) => Add(new Node(NodeKind.Constant, Varies.Never, Value: value));

    public int Input(NodeKind kind, Varies varies, int which = 0) => Add(new Node(kind, varies, which));

    /// <summary>Zero times anything is zero, so that a count of zero switches a factor off.</summary>
    public int Apply(Function function, int a, int b = Zero)
    {
        if (function == Times && (Is(a, 0) || Is(b, 0))) return Zero;
        if (nodes[a].Kind == NodeKind.Constant && nodes[b].Kind == NodeKind.Constant) return Constant(function.Apply(nodes[a].Value, nodes[b].Value));
        if (function == Over && Is(a, 0)) return Zero;
        if ((function == Plus && Is(a, 0)) || (function == Times && Is(a, 1))) return b;
        if ((function == Plus && Is(b, 0)) || ((function == Times || function == Over) && Is(b, 1))) return a;
        if (function == Times && (VariesWith(a, Varies.Occupants) || VariesWith(b, Varies.Occupants))) function = TimesACount;
        if (function == Over && VariesWith(a, Varies.Occupants) && !VariesWith(b, Varies.Occupants)) function = CountOver;
        return Add(new Node(NodeKind.Apply, nodes[a].Varies | nodes[b].Varies, a, b, Function: function));
    }

    public int If(int test, Func<int> yes, Func<int> no)
    {
        if (nodes[test] is { Kind: NodeKind.Constant, Value.Value: var known }) return double.IsNaN(known) ? test : known != 0 ? yes() : no();
        var (then, otherwise) = (yes(), no());
        return Add(new Node(NodeKind.If, nodes[test].Varies | nodes[then].Varies | nodes[otherwise].Varies, test, then, otherwise));
    }

    public bool Is(int node, double value) => nodes[node].Kind == NodeKind.Constant && nodes[node].Value.Value == value;

    public bool VariesWith(int node, Varies what) => (nodes[node].Varies & what) != 0;

    /// <summary>A product as the factors that are the same on all sites, and the rest.</summary>
    public (int Level, int Local) Split(int node)
    {
        if (!VariesWith(node, Varies.Place)) return (node, One);
        var (function, a, b) = (nodes[node].Function, nodes[node].A, nodes[node].B);
        if (function != Times && function != Over) return (One, node);
        var (first, second) = (Split(a), Split(b));
        return (Apply(function, first.Level, second.Level), Apply(function, first.Local, second.Local));
    }

    /// <summary>A node and those under it that differ from site to site, ascending.</summary>
    public int[] LocalNodesOf(int node)
    {
        var (found, open) = (new SortedSet<int>(), new Stack<int>([node]));
        while (open.TryPop(out var next))
            if (VariesWith(next, Varies.Place) && found.Add(next)) Array.ForEach(nodes[next].Operands, open.Push);
        return [.. found];
    }

    private int Add(Node node)
    {
        if (positions.TryAdd(node, nodes.Count)) nodes.Add(node);
        return positions[node];
    }
}
