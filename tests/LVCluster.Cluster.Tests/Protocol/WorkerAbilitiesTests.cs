using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Cluster.Tests;

public sealed class WorkerAbilitiesTests
{
    [Theory]
    [InlineData("model = seasonal")]
    [InlineData("model = exclusion, noise = bundled")]
    [InlineData("""model { name = decay, species = [a], reactions = ["a -> 0 : 1"], start { a = 1 } }""")]
    public void A_worker_of_an_earlier_release_is_refused_since_it_lacks_the_corrections(string sweep)
    {
        var own = WorkerAbilities.Of(ModelCatalog.BuiltIn);
        var earlier = own.ToDictionary(ability => ability.Key, ability => ability.Value[ability.Value.IndexOf("engine version", StringComparison.Ordinal)..]);

        Assert.Contains("Give it the head's lvcluster", WorkerAbilities.Objection(earlier, SettingsOf(sweep)));
        Assert.Null(WorkerAbilities.Objection(own, SettingsOf(sweep)));
    }

    private static RunSettings SettingsOf(string sweep) => SweepFile.Parse(sweep, "sweep.conf", [], ModelCatalog.BuiltIn).Settings;
}
