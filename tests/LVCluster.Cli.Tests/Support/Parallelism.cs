using Xunit.Abstractions;

// These tests mostly wait for timers and sleeping models, so more run at once than a small machine has cores.
[assembly: CollectionBehavior(MaxParallelThreads = 4)]
[assembly: TestCollectionOrderer("LVCluster.Cli.Tests.LongestFirst", "LVCluster.Cli.Tests")]

namespace LVCluster.Cli.Tests;

/// <summary>The tests of a class run one after another, so a long class that started late would end alone.</summary>
public sealed class LongestFirst : ITestCollectionOrderer
{
    private static readonly string[] Longest =
    [
        nameof(CheckpointPathTests), nameof(LargeNodeTests), nameof(ResumeTests), nameof(SameNumbersTests), nameof(WorkerFaultTests), nameof(HeadFaultTests),
        nameof(LatticeFaultTests), nameof(NetworkDiskTests), nameof(AdmissionTests), nameof(DamagedFolderTests),
    ];

    public IEnumerable<ITestCollection> OrderTestCollections(IEnumerable<ITestCollection> testCollections) =>
        testCollections.OrderBy(collection => Longest.TakeWhile(name => !collection.DisplayName.EndsWith($".{name}", StringComparison.Ordinal)).Count());
}
