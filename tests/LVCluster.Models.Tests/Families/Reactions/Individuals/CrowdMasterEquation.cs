namespace LVCluster.Models.Tests.Reactions;

/// <summary>The probability of every configuration of a <see cref="CrowdRule"/>, by the manual. A configuration has a digit for each site and species.</summary>
internal sealed class CrowdMasterEquation(CrowdRule crowd)
{
    private readonly RandomRule rule = crowd.Rule;
    private readonly int[] sites = crowd.Rule.Space.Sites;

    public int Configurations => Place(sites.Length * rule.Species);

    private IEnumerable<int> States => Enumerable.Range(1, rule.Species);

    public int PlaceOf(int cell, int state) => Place(Array.IndexOf(sites, cell) * rule.Species + state - 1);

    public Scene SceneOf(int configuration, int time)
    {
        var cells = new int[rule.Space.Cells];
        foreach (var cell in sites) cells[cell] = configuration / PlaceOf(cell, 1) % Place(rule.Species);
        var scene = new Scene(cells, [], time, K: 1) { Base = crowd.Most + 1 };
        return scene with { Densities = [.. States.Prepend(0).Select(state => sites.Average(cell => scene.CountAt(cell, state)))] };
    }

    public double[] After(int steps)
    {
        var scenes = Enumerable.Range(0, Configurations).Select(configuration => SceneOf(configuration, 0)).ToList();
        var readsDensities = rule.Reactions.Exists(reaction => reaction.Rate.Text.Contains("density"));
        double[] chances = [.. scenes.Select(scene => sites.Aggregate(1.0, (product, cell) => product * StartingChance(scene, cell)))];
        for (var step = 0; step < steps; step++)
        {
            var after = new double[Configurations];
            foreach (var alike in scenes.Index().Where(scene => chances[scene.Index] > 0).GroupBy(scene => readsDensities ? string.Join(' ', scene.Item.Densities) : ""))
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

    private static double Factorial(int number) => number <= 1 ? 1 : number * Factorial(number - 1);

    private int Place(int digit) => digit == 0 ? 1 : (crowd.Most + 1) * Place(digit - 1);

    private int TotalAt(Scene scene, int cell) => States.Sum(state => scene.CountAt(cell, state));

    private int CapacityAt(Scene scene, int cell) => (int)crowd.Capacity.Value(scene, cell, -1);

    private double StartingChance(Scene scene, int cell)
    {
        var (places, means) = (CapacityAt(scene, cell), rule.Start.ConvertAll(mean => mean.Value(scene, cell, -1)));
        var (free, divisor) = (places - TotalAt(scene, cell), Math.Max(places, means.Sum()));
        return free < 0 ? 0 : States.Aggregate(Factorial(places) / Factorial(free) * Math.Pow(1 - means.Sum() / divisor, free),
            (chance, state) => chance * Math.Pow(means[state - 1] / divisor, scene.CountAt(cell, state)) / Factorial(scene.CountAt(cell, state)));
    }

    private MarkovChain Chain(List<Scene> scenes)
    {
        var chain = new MarkovChain();
        foreach (var (from, scene) in scenes.Index().Where(scene => sites.All(cell => TotalAt(scene.Item, cell) <= crowd.Most)))
        {
            foreach (var (reaction, site) in rule.Reactions.SelectMany(_ => sites, (reaction, site) => (reaction, site)))
            {
                var (before, after, rate) = reaction;
                int[] partners = before.Concat(after).Min() < 0 ? rule.Space.Next[site] : [site];
                foreach (var partner in partners.Where(partner => partner >= 0))
                {
                    int CellOf(int term) => term > 0 ? site : partner;
                    bool HasRoom(int cell) => after.Count(term => CellOf(term) == cell) - before.Count(term => CellOf(term) == cell) is var gain
                        && (gain <= 0 || TotalAt(scene, cell) + gain <= CapacityAt(scene, cell));
                    var ways = before.Select((term, i) => Math.Max(0, scene.CountAt(CellOf(term), Math.Abs(term)) - before.Take(i).Count(term.Equals))).Aggregate(1, (a, b) => a * b);
                    if (ways == 0 || !HasRoom(site) || !HasRoom(partner)) continue;
                    var change = after.Sum(term => PlaceOf(CellOf(term), Math.Abs(term))) - before.Sum(term => PlaceOf(CellOf(term), Math.Abs(term)));
                    chain.Add(from, from + change, ways * rate.Value(scene, site, partner) / partners.Length);
                }
            }
        }
        return chain;
    }
}
