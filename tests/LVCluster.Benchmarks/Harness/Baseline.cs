using LVCluster.Models;
using LVCluster.Models.Reactions;

namespace LVCluster.Benchmarks;

/// <summary>One run of the plain C program for a model: byhand.c if that has it, reactions.c for other reactions, and otherwise textbook.c.</summary>
internal static class Baseline
{
    public static Command CommandFor(Workbench bench, Workload work, ParameterSet point, int seed)
    {
        string[] common = [$"size={work.Size}", $"steps={work.Steps}", $"replicas={work.ReplicasOfC}", $"seed={seed}", .. work.OptionsOfC];
        var command = work.Model is ReactionLatticeModel model && !work.IsByHand
            ? new Command(bench.Reactions, [.. ArgumentsOf(model, model.RuleAt(point)), .. common])
            : new Command(work.IsByHand ? bench.ByHand : bench.Textbook, [work.ModelName, .. common, .. work.Axes.Select(axis => $"{axis.Name}={point.Number(axis.Name)}")]);
        return command with { Cores = [0] };
    }

    /// <param name="species">For reactions.c, species must be named a, b, c and so on.</param>
    public static double Density(string output, string species) =>
        double.Parse(output.Split('\n').Select(line => line.Split(' ')).First(words => words[0] == species)[1], null);

    private static IEnumerable<string> ArgumentsOf(ReactionLatticeModel model, ReactionRule rule)
    {
        string Letters(byte[] states) => string.Concat(states.Select(state => state == 0 ? "0" : model.Species[state - 1]));
        foreach (var (before, after, position) in model.Reactions)
        {
            var rate = rule.Rates[position];
            yield return $"{Letters(before)}>{Letters(after)}:{rate.LeanPoor},{rate.LeanRich},{rate.RichPoor},{rate.RichRich}";
        }
        foreach (var (species, chance) in model.Species.Zip(rule.Start)) yield return $"{species}={chance}";
    }
}
