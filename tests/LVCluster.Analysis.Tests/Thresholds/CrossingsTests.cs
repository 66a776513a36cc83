using Xunit.Abstractions;

namespace LVCluster.Analysis.Tests;

public class CrossingsTests(ITestOutputHelper output)
{
    [Fact]
    public void A_sharp_step_is_bracketed_by_its_grid_values() =>
        Assert.Equal([new Crossing(true, new Estimate(1.5, 1, 2))], Find(16, 0, 0, 16, 16).Crossings);

    [Fact]
    public void The_value_is_interpolated_between_the_fractions()
    {
        var crossing = Assert.Single(Find(1000, 1000, 800, 400, 0).Crossings);
        Assert.Equal(new Crossing(false, new Estimate(1.75, 1, 2)), crossing);
    }

    [Fact]
    public void A_logarithmic_axis_is_interpolated_in_logarithms() =>
        Assert.Equal(10, Crossings.Find([Votes(1, 0, 8), Votes(100, 8, 8)], isExact: false, isLogarithmic: true).Crossings[0].Place.Value, 1e-12);

    [Fact]
    public void A_point_at_one_half_lies_inside_the_interval() => Assert.Equal(new Estimate(2, 1, 3), Find(16, 0, 0, 8, 16, 16).Crossings[0].Place);

    [Fact]
    public void A_window_one_point_wide_gives_both_crossings() =>
        Assert.Equal([new Crossing(true, new Estimate(1.5, 1, 2)), new Crossing(false, new Estimate(2.5, 2, 3))], Find(8, 0, 0, 8, 0, 0).Crossings);

    [Theory]
    [InlineData(0, -1)]
    [InlineData(8, 1)]
    public void A_line_on_one_side_has_no_crossing(int alive, int side)
    {
        var reading = Find(8, alive, alive, alive);
        Assert.Equal((side, 0, 0), (reading.Side, reading.Crossings.Length, reading.Doubts.Length));
    }

    [Fact]
    public void A_bump_within_noise_is_a_doubt_and_no_crossing()
    {
        var reading = Find(8, 0, 2, 5, 1, 0);
        Assert.Empty(reading.Crossings);
        Assert.Equal([2.0], reading.Doubts);
    }

    [Fact]
    public void Every_change_of_a_deterministic_model_is_a_crossing() =>
        Assert.Equal(
            [0.5, 1.5, 2.5],
            Crossings.Find(new[] { 0, 1, 0, 1 }.Select((alive, x) => Votes(x, alive, 1)), isExact: true)
                .Crossings.Select(crossing => crossing.Place.Value));

    [Fact]
    public void A_single_replica_gives_one_crossing_and_no_interval()
    {
        var crossing = Assert.Single(Find(1, 0, 0, 0, 0, 0, 1, 0, 1, 0, 1, 1, 1, 1, 1).Crossings);
        Assert.Equal(((4, 9), false), (crossing.Span, crossing.HasInterval));
    }

    [Theory]
    [InlineData(0.0, 8)]
    [InlineData(0.7, 8)]
    [InlineData(0.0, 32)]
    [InlineData(0.9, 32)]
    public void A_plateau_just_under_one_half_seldom_gives_a_crossing(double sharing, int replicas)
    {
        var fooled = Enumerable.Range(0, 1000).Count(trial => new SyntheticLine(_ => 0.4, sharing, trial).Find(40, replicas).Crossings.Length > 0);
        output.WriteLine($"{fooled} of 1000");
        Assert.InRange(fooled, 0, 25);
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.7)]
    public void A_shallow_slope_that_crosses_many_times_by_noise_gives_one_crossing(double sharing)
    {
        var lines = Enumerable.Range(0, 300).Select(trial => new SyntheticLine(SyntheticLine.Logistic(0.5, 0.15), sharing, trial));
        var single = lines.Count(line => line.Find(100, 8).Crossings.Length == 1);
        output.WriteLine($"{single} of 300");
        Assert.InRange(single, 291, 300);
    }

    [Fact]
    public void Both_ends_of_a_noisy_window_are_found()
    {
        var (rise, fall) = (SyntheticLine.Logistic(0.31, 0.02), SyntheticLine.Logistic(0.72, -0.03));
        var held = Enumerable.Range(0, 300).Count(trial => new SyntheticLine(x => Math.Min(rise(x), fall(x)), 0.5, trial).Find(32, 16).Crossings
            is [{ IsRising: true, Place: { Low: <= 0.31, High: >= 0.31 } }, { IsRising: false, Place: { Low: <= 0.72, High: >= 0.72 } }]);
        Assert.InRange(held, 270, 300);
    }

    private static Tally Votes(double x, int alive, int replicas) =>
        new(x, Enumerable.Range(0, replicas).ToArray(), Enumerable.Range(0, replicas).Select(run => (sbyte)(run < alive ? 1 : -1)).ToArray());

    private static Reading Find(int replicas, params int[] alive) =>
        Crossings.Find(alive.Select((count, x) => Votes(x, count, replicas)), isExact: false);
}
