using LVCluster.Models.Reactions;

namespace LVCluster.Analysis;

/// <summary>The note on a search by sizes: what its answer rests on, or why it has none.</summary>
internal static class SizeReasons
{
    public static string On(EdgeSearch edge, Model model, ThresholdRequest request)
    {
        if (edge.Result is not { Fit.Probes: var probes } result)
            return edge.Verdict != Verdict.TooFewSizes && model is ReactionModel written && OfTheRule(written.Rule, request.Of) is { } reason ? reason : Reason(edge, request);

        return CriticalResult.NoteOf($"sizes {edge.Ladder.Sizes[probes[0].Rung]} to {edge.Ladder.Sizes[probes[^1].Rung]}", result.IsOfClass switch
        {
            true => "assumes directed percolation, with which the data agree",
            false => "the data disagree with directed percolation, so no class is assumed",
            null => null,
        })!;
    }

    /// <summary>Why the lifetime of a species cannot show a threshold that the rule may well have. It would otherwise seem to have none.</summary>
    public static string? OfTheRule(DefinedRule rule, string of)
    {
        var (state, reactions) = (rule.Definition.StateOf(of), rule.Reactions);
        if (state == 0 || rule.Definition.Capacity is not null) return null;

        // A state is spent if reactions can only use it up, once those that use up spent states have stopped.
        var lasting = reactions.Where(reaction => reaction.Before.Any(one => Change(reaction, one) < 0)).ToList();
        while (lasting.RemoveAll(reaction => reaction.Before.Any(one => Change(reaction, one) < 0 && !lasting.Exists(other => Change(other, one) > 0))) > 0)
        {
        }

        if (reactions.Any(reaction => Change(reaction, state) > 0) && !lasting.Exists(reaction => Change(reaction, state) > 0))
        {
            return $"no steady state: {of} uses up what nothing renews, so every finite lattice comes to rest, on both sides of a threshold. "
                + "Use by = spreading if one individual can start it, or else by = survival at several sizes";
        }

        return reactions.Any(reaction => Change(reaction, state) < 0 && reaction.Before.Count(one => one != 0) == 1) ? null
            : $"{of} can outlive its activity: a lone {of} never dies, so a lattice can freeze with {of} still there. "
                + $"Set of to a measure of what can still react, such as \"mean(count({of}) * near({of}))\" for pairs";

        static int Change(Reaction reaction, byte state) => reaction.After.Count(state) - reaction.Before.Count(state);
    }

    private static string Reason(EdgeSearch edge, ThresholdRequest request)
    {
        if (edge.Verdict == Verdict.TooFewSizes) return "too few sizes: an estimate needs four";
        var stage = edge.Stages[^1];
        var (size, near) = (edge.Ladder.Sizes[stage.Top], $"{request.Axis} = {Words.Number(stage.Place, 3)}");
        var end = $"{request.Axis} = {Words.Number((stage.Bracket.Dying ?? stage.Bracket.Active)!.X)}";
        return stage.Verdict switch
        {
            Verdict.Crash => $"crash from the start: near {near} whole lattices are lost in a first transient, up to size {size}. "
                + "Start nearer the steady state",
            Verdict.Discontinuous => $"discontinuous transition, as it seems: near {near} "
                + $"the lifetime jumps, or outgrows a power of the size, up to size {size}. A habitat of random patches looks the same",
            Verdict.PowerLaw => $"power law over a range: up to size {size} the lifetime grows like a power of the size, and no value stands out",
            Verdict.NeverLives => $"no transition on this axis: up to size {size} the lifetime outgrows no power of the size, even at {end}. "
                + "A crash from the start at every value looks the same",
            Verdict.NeverDies => $"no transition on this axis: at size {size} the lifetime outgrows a power of the size, even at {end}",
            Verdict.FewSeasons => $"seasons too long: up to size {size} the smaller lattices live through only a few periods",
            _ => $"sizes do not settle: up to size {size} the local exponent still drifts, or is too noisy to tell",
        };
    }
}
