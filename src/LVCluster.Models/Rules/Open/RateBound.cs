namespace LVCluster.Models.Reactions;

/// <summary>Finds how great a reaction's rate can be. It halves the ranges of the counts, traits and fields where its bound is highest, until a real value comes near that.</summary>
/// <param name="possible">A bit for each state that the run can have.</param>
internal sealed class RateBound(OpenValue value, Mechanism mechanism, Evaluator run, int possible)
{
    /// <summary>A bound that is this much too high costs as much in attempts that fail.</summary>
    private const double NearEnough = 1.03;

    /// <summary>A search may be made at every step, so only one that has found no finite bound goes on for long.</summary>
    private const int UsualHalvings = 60, MostHalvings = 2000;

    private readonly OpenFormula formula = value.Formula;
    private readonly List<Node> nodes = run.Rule.Formulas.Nodes;
    private readonly Dictionary<int, Interval> known = [];
    private readonly bool hasCapacity = run.Rule.Definition.Capacity is not null;

    /// <param name="most">Individuals on one site.</param>
    /// <returns>Infinite if there is none to be found.</returns>
    public double Greatest(int most) => Search(most, sign: 1, (bound, seen, halvings) =>
        double.IsFinite(bound) ? halvings >= UsualHalvings || bound <= NearEnough * Math.Max(0, seen) : halvings >= MostHalvings).Bound;

    /// <summary>A value below zero, if a short search finds one. Two fields are taken as unrelated, so with several it proves nothing.</summary>
    public double? NegativeValue(int most) =>
        -Search(most, sign: -1, (bound, seen, halvings) => bound <= 0 || seen > 0 || halvings >= UsualHalvings).Seen is < 0 and var found ? found : null;

    private (double Bound, double Seen) Search(int most, int sign, Func<double, double, int, bool> isDone)
    {
        foreach (var node in formula.Shared) known[node] = new(run[node], run[node]);
        var (boxes, seen) = (new PriorityQueue<(Interval[] Box, int Turn), (double, int)>(), double.NegativeInfinity);
        Offer([.. formula.Inputs.Select(input => RangeOf(nodes[input], most)), .. value.Locals.Select(local => new Interval(local.Least, local.Greatest))], 0);
        for (var halvings = 0; boxes.TryDequeue(out var next, out var priority); halvings++)
        {
            var (box, bound) = (next.Box, -priority.Item1);
            var turn = Enumerable.Range(next.Turn, box.Length).FirstOrDefault(turn => !box[turn % box.Length].IsPoint, -1);
            if (turn < 0 || isDone(bound, seen, halvings)) return (bound, seen);
            var (lower, upper) = box[turn % box.Length].Halves();
            foreach (var half in (ReadOnlySpan<Interval>)[lower, upper]) Offer([.. box.Select((range, i) => i == turn % box.Length ? half : range)], turn + 1);
        }
        return (0, seen);

        void Offer(Interval[] box, int turn)
        {
            if (HighestIn(box, sign) is not { } bound) return;

            // Of equal bounds the narrowest goes first, so that a real value is soon reached.
            boxes.Enqueue((box, turn), (-bound, -turn));
            if (HighestIn(Array.ConvertAll(box, range => range with { Low = range.Middle, High = range.Middle }), sign) is { } real) seen = Math.Max(seen, real);
        }
    }

    /// <returns>Null if the counts cannot occur, or the formula has no value.</returns>
    private double? HighestIn(Interval[] box, int sign)
    {
        if (!hasCapacity && (!CanSurround(box, Varies.Site) || !CanSurround(box, Varies.Partner))) return null;
        foreach (var (node, range) in formula.Inputs.Concat(formula.Locals).Zip(box)) known[node] = range;
        foreach (var position in formula.Operations)
        {
            var node = nodes[position];
            known[position] = node.Kind == NodeKind.If ? Interval.If(known[node.A], known[node.B], known[node.C]) : Interval.Of(node.Function!, known[node.A], known[node.B]);
        }
        return (sign > 0 ? known[formula.Node].High : -known[formula.Node].Low) is var highest && double.IsNaN(highest) ? null : highest;
    }

    /// <summary>With one individual a site, the counts around one add up to its neighbours.</summary>
    private bool CanSurround(Interval[] box, Varies place)
    {
        var (least, most, counted, degrees) = (0.0, 0.0, 0, run.Rule.Geometry.Degrees);
        foreach (var (input, range) in formula.Inputs.Select(input => nodes[input]).Zip(box).Where(entry => entry.First.Kind == NodeKind.Near && entry.First.Varies.HasFlag(place)))
            (least, most, counted) = (least + range.Low, most + range.High, counted | 1 << input.A);
        return least <= degrees[^1] && ((possible & ~counted) != 0 || most >= degrees[0]);
    }

    private Interval RangeOf(Node input, int most)
    {
        if (input.Kind == NodeKind.Trait)
        {
            var trait = run.Rule.Open!.Traits[input.A % RuleLimits.Traits];
            return new(run[trait.Low], run[trait.High]);
        }

        // The other site of a pair is among the neighbours.
        var own = input.Varies.HasFlag(Varies.Partner) ? 1 : 0;
        var site = input.Kind == NodeKind.Count ? own : 1 - own;
        var there = mechanism.Reactants.Where(party => party.Site == site).ToList();
        var least = input.A > 0 ? there.Count(party => party.State == input.A) : !hasCapacity && site < mechanism.Sites && there.Count == 0 ? 1 : 0;
        var onOneSite = (possible >> input.A & 1) * (input.A > 0 ? most : 1);
        var highest = input.Kind == NodeKind.Near ? (double)onOneSite * run.Rule.Geometry.Degrees[^1] : !hasCapacity || (input.A == 0 && there.Count > 0) ? least : onOneSite;
        return new(least, Math.Max(least, highest), IsWhole: true);
    }
}
