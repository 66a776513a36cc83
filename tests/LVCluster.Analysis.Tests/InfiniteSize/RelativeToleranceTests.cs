using static LVCluster.Analysis.Tests.MadeUpLifetimes;

namespace LVCluster.Analysis.Tests;

public class RelativeToleranceTests
{
    [Fact]
    public void A_relative_tolerance_asks_for_that_share_of_the_threshold()
    {
        const double Share = 0.0005;
        static EdgeSearch Search(string key) => new MadeUpLifetimes(Critical()) { Tolerance = Share, ToleranceKey = key }.Search("max_updates = 1e15");
        var (relative, absolute) = (Search("relative_tolerance"), Search("tolerance"));
        var place = relative.Result.Place.Value;

        Assert.Equal(SearchEnding.Decided, relative.Ending);
        Assert.InRange(place.High - place.Low, Share, Share * Threshold);
        Assert.True(relative.Budget.Updates < absolute.Budget.Updates);
    }
}
