namespace LVCluster.Models.Tests.Reactions;

/// <summary>The probability of every configuration of a <see cref="RandomRule"/>. Digit i, in the base of the number of states, is what site i holds.</summary>
internal sealed class SeeingMasterEquation(RandomRule rule, double k)
{
    private readonly int[] sites = rule.Space.Sites;
    private readonly int states = rule.Species + 1;

    public int Configurations => Place(sites.Length);

    public int ConfigurationOf(Func<int, int> stateOfCell) => sites.Select((cell, digit) => stateOfCell(cell) * Place(digit)).Sum();

    public Scene SceneOf(int configuration, int time)
    {
        var cells = new int[rule.Space.Cells];
        foreach (var (digit, cell) in sites.Index()) cells[cell] = configuration / Place(digit) % states;
        return new(cells, [.. Enumerable.Range(0, states).Select(state => sites.Count(cell => cells[cell] == state) / (double)sites.Length)], time, k);
    }

    public double[] After(int steps)
    {
        var scenes = Enumerable.Range(0, Configurations).Select(configuration => SceneOf(configuration, 0)).ToList();
        var readsDensities = rule.Reactions.Exists(reaction => reaction.Rate.Text.Contains("density"));
        double[] chances = [.. scenes.Select(StartingChance)];
        for (var step = 0; step < steps; step++)
        {
            // Within a step, the rates keep the densities with which it began.
            var after = new double[Configurations];
            foreach (var alike in scenes.Index().GroupBy(scene => readsDensities ? string.Join(' ', scene.Item.Densities) : ""))
            {
                var share = new double[Configurations];
                foreach (var (configuration, _) in alike) share[configuration] = chances[configuration];
                var chain = Chain(scenes.ConvertAll(scene => scene with { Time = step, Densities = alike.First().Item.Densities }));
                after = [.. after.Zip(chain.Advance(share, 1), (sum, next) => sum + next)];
            }
            chances = after;
        }
        return chances;
    }

    private int Place(int digit) => (int)Math.Round(Math.Pow(states, digit));

    private double StartingChance(Scene scene) => sites.Aggregate(1.0, (product, cell) => product * (scene.States[cell] == 0
        ? 1 - rule.Start.Sum(chance => chance.Value(scene, cell, -1))
        : rule.Start[scene.States[cell] - 1].Value(scene, cell, -1)));

    private MarkovChain Chain(List<Scene> scenes)
    {
        var chain = new MarkovChain();
        foreach (var (before, after, rate) in rule.Reactions)
        {
            foreach (var (line, share) in sites.SelectMany(site => LinesFrom(site, before.Length)))
            {
                var change = line.Select((cell, i) => (after[i] - before[i]) * Place(Array.IndexOf(sites, cell))).Sum();
                foreach (var (from, scene) in scenes.Index())
                {
                    if (line.Index().All(site => scene.States[site.Item] == before[site.Index]))
                        chain.Add(from, from + change, share * rate.Value(scene, line[0], line.Length > 1 ? line[1] : -1));
                }
            }
        }
        return chain;
    }

    private IEnumerable<(int[] Line, double Share)> LinesFrom(int site, int length)
    {
        var next = rule.Space.Next;
        if (length == 1) return [([site], 1)];
        return next[site].Select((second, direction) => length == 2 || second < 0 ? new[] { site, second } : [site, second, next[second][direction]])
            .Where(line => !line.Contains(-1)).Select(line => (line, 1.0 / next[site].Length));
    }
}
