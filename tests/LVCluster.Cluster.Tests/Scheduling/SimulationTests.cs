using System.Collections.Concurrent;
using System.Globalization;
using Xunit.Abstractions;

namespace LVCluster.Cluster.Tests;

/// <summary>SIMULATION_SEEDS sets the number of seeds, and SIMULATION_FIRST the first.</summary>
public sealed class SimulationTests(ITestOutputHelper output)
{
    [Fact]
    public void Every_run_is_stored_once_and_in_good_time_whatever_befalls_the_cluster()
    {
        var (first, count) = (Setting("SIMULATION_FIRST", 0), Setting("SIMULATION_SEEDS", 240));
        var failures = new ConcurrentDictionary<int, string>();
        var ratios = new ConcurrentBag<(string Name, double Whole, double Factor)>();
        Parallel.For(first, first + count, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, seed =>
        {
            var simulator = new Simulator(Scenarios.Of(seed), seed);
            try
            {
                simulator.Run();
                var (taken, ideal) = (simulator.Time.Seconds, simulator.IdealSeconds);
                ratios.Add((simulator.Scenario.Name, taken / ideal, (taken - simulator.Allowance) / ideal));
            }
            catch (Exception failure)
            {
                var what = failure is SimulationFailure ? failure.Message : failure.ToString();
                failures[seed] = $"seed {seed} ({simulator.Scenario.Name}), at {simulator.Time.Seconds:0} s: {what}";
            }
            if (count == 1) output.WriteLine($"{simulator.Scenario}\n{string.Join('\n', simulator.Log)}");
        });

        foreach (var kind in ratios.GroupBy(entry => entry.Name).OrderBy(kind => kind.Key))
        {
            var median = kind.Select(entry => entry.Whole).Order().ElementAt(kind.Count() / 2);
            var worst = kind.Max(entry => entry.Factor);
            output.WriteLine($"{kind.Key}: {kind.Count()} seeds; median {median:0.00} times the ideal; at most {worst:0.00} plus the allowance");
        }
        var firstFailures = failures.OrderBy(entry => entry.Key).Take(40).Select(entry => entry.Value);
        Assert.True(failures.IsEmpty, $"{failures.Count} of {count} seeds fail:\n{string.Join('\n', firstFailures)}");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(25)]
    [InlineData(300)]
    public void A_head_that_froze_before_any_of_its_changes_and_was_replaced_changes_nothing(double freezeSeconds)
    {
        for (var changes = 0; ; changes++)
        {
            using var disk = new ContestedFolder(changes);
            new Simulator(Scenarios.HeadFreezes(freezeSeconds), seed: changes) { Disk = disk }.Run();
            if (disk.HasFrozen) continue;
            Assert.InRange(changes, 20, 100);
            return;
        }
    }

    [Fact]
    public void A_seed_decides_everything()
    {
        IEnumerable<string> Course(int seed)
        {
            var simulator = new Simulator(Scenarios.Of(seed), seed);
            simulator.Run();
            return [.. simulator.Log, $"{simulator.Time.Now}"];
        }

        Assert.Equal(Course(4), Course(4));
        Assert.NotEqual(Course(4), Course(5));
    }

    private static int Setting(string name, int usual) =>
        Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : usual;
}
