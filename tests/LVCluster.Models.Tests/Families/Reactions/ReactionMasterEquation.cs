using LVCluster.Models.Reactions;

namespace LVCluster.Models.Tests.Reactions;

/// <summary>
/// The probability of every configuration of a tiny lattice, summed over habitats and courses of the seasons. It shares no
/// code with the engines. Digit i of a configuration, in the base of the number of states, is what site i holds.
/// </summary>
internal sealed class ReactionMasterEquation(GivenReactions model)
{
    private readonly ReactionRule rule = model.Rules[0];
    private readonly int states = model.Species.Count + 1, sites = model.Rules[0].Shape.Sites, size = model.Rules[0].Shape.Size;

    private int Configurations => Power(states, sites);

    public double[] After(int steps)
    {
        var total = new double[Configurations];
        foreach (var (isPoor, weight) in Landscapes())
        {
            MarkovChain lean = Chain(Season.Lean, isPoor), rich = Chain(Season.Rich, isPoor);
            double[] inLean = [.. Enumerable.Range(0, Configurations).Select(StartingChance)], inRich = new double[Configurations];
            for (var step = 0; step < steps; step++)
            {
                var (leanEnds, richEnds) = ChancesOfEnding(step);
                (inLean, inRich) = (lean.Advance(Mix(inLean, 1 - leanEnds, inRich, richEnds), 1), rich.Advance(Mix(inLean, leanEnds, inRich, 1 - richEnds), 1));
            }
            total = Mix(total, 1, Mix(inLean, 1, inRich, 1), weight);
        }
        return total;
    }

    private static int Power(int number, int exponent) => (int)Math.Round(Math.Pow(number, exponent));

    private static double[] Mix(double[] first, double ofFirst, double[] second, double ofSecond) =>
        [.. first.Zip(second, (one, other) => one * ofFirst + other * ofSecond)];

    private int StateOf(int configuration, int site) => configuration / Power(states, site) % states;

    private (double Lean, double Rich) ChancesOfEnding(int beforeStep)
    {
        if (rule.Seasons is not var (period, lowFraction, isRandom)) return (0, 0);
        var (lean, rich, done) = (period * lowFraction, period * (1 - lowFraction), beforeStep / period);
        if (!isRandom) return beforeStep % period < (int)((done + 1) * lean + 0.5) - (int)(done * lean + 0.5) ? (0, 1) : (1, 0);
        var shortest = Math.Min(1, Math.Min(lean, rich));
        return beforeStep == 0 ? (0, 0) : (shortest / lean, shortest / rich);
    }

    private IEnumerable<(Func<int, bool> IsPoor, double Weight)> Landscapes()
    {
        if (rule.Patches is not var (poor, areStripes)) return [(_ => false, 1)];
        if (areStripes) return [(site => site % size < (int)(poor * size + 0.5), 1)];
        return Enumerable.Range(0, 1 << sites).Select(bits =>
            ((Func<int, bool>)(site => (bits >> site & 1) == 1), Math.Pow(poor, int.PopCount(bits)) * Math.Pow(1 - poor, sites - int.PopCount(bits))));
    }

    private double StartingChance(int configuration)
    {
        var middle = Enumerable.Range(0, rule.Shape.Dimensions).Sum(axis => size / 2 * Power(size, axis));
        return Enumerable.Range(0, sites).Aggregate(1.0, (product, site) => product * StateOf(configuration, site) switch
        {
            var state when site == middle && rule.Founder is { } founder => state == founder ? 1 : 0,
            0 => 1 - rule.Start.Sum(),
            var state => rule.Start[state - 1],
        });
    }

    private MarkovChain Chain(Season season, Func<int, bool> isPoor)
    {
        var chain = new MarkovChain();
        for (var picked = 0; picked < sites; picked++)
        {
            foreach (var reaction in model.Reactions)
            {
                var lines = Lines(picked, reaction.Before.Length);
                var rate = rule.Rates[reaction.Rate].In(season, isPoor(picked) ? Habitat.Poor : Habitat.Rich) / lines.Count;
                foreach (var line in lines)
                {
                    var change = line.Select((site, i) => (reaction.After[i] - reaction.Before[i]) * Power(states, site)).Sum();
                    for (var from = 0; from < Configurations; from++)
                        if (line.Index().All(site => StateOf(from, site.Item) == reaction.Before[site.Index])) chain.Add(from, from + change, rate);
                }
            }
        }
        return chain;
    }

    /// <summary>The equally likely choices of sites for a reaction.</summary>
    private List<int[]> Lines(int picked, int length)
    {
        if (length == 1) return [[picked]];
        if (rule.IsWellMixed)
            return [.. Lines(picked, length - 1).SelectMany(line => Enumerable.Range(0, sites).Except(line).Select(next => line.Append(next).ToArray()))];
        return [.. Enumerable.Range(0, rule.Shape.Dimensions).SelectMany(axis => new[] { 1, size - 1 }.Select(step =>
        {
            var (stride, position) = (Power(size, axis), picked / Power(size, axis) % size);
            return Enumerable.Range(0, length).Select(distance => picked + ((position + distance * step) % size - position) * stride).ToArray();
        }))];
    }
}
