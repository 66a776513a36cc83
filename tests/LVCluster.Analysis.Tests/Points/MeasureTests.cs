namespace LVCluster.Analysis.Tests;

public sealed class MeasureTests : IDisposable
{
    private const int Size = 4, Sites = Size * Size, Trials = 1000;

    /// <summary>The fourth moment of a short Gaussian run is skewed, which costs its interval this much, as docs/errors.md says.</summary>
    private const double LostToSkew = 0.03;

    private static readonly MeasuredModel Mirror = new((_, _, density) => -density);

    private readonly TestFolder test = new();

    public void Dispose() => test.Dispose();

    [Fact]
    public void Moments_pool_the_defined_steps_of_all_replicas_and_errors_leave_out_one_replica_at_a_time()
    {
        static double Law(int replica, int step) => replica == 2 || step % (2 + replica) == 0 ? double.NaN : Math.Sin(replica + step * step) - 0.2 * replica;
        var model = new MeasuredModel((run, step, _) => Law(run.Replica, step));
        var points = test.RunToPoints(model.Parse($"steps = 30, discard = 10, replicas = 7, parameters.size = {Size}")).Points;

        int[] defined = [0, 1, 3, 4, 5, 6];
        foreach (var (i, name) in new[] { "m_mean", "m_susceptibility", "m_binder" }.Index())
        {
            var whole = Without(-1)[i];
            Assert.Equal(whole, points.Numbers(name)[0], 1e-12);
            Assert.Equal(Math.Sqrt(defined.Sum(replica => Math.Pow(Without(replica)[i] - whole, 2)) * 5 / 6), points.Numbers($"{name}_se")[0], 1e-12);
        }
        Assert.Equal(6, points.Numbers("m_mean_replicas")[0]);
        Assert.Equal(Enumerable.Range(0, 7).Count(replica => double.IsFinite(Law(replica, 30))) / 7.0, points.Numbers("m_survival")[0]);

        double[] Without(int left)
        {
            var values = defined.Except([left]).SelectMany(replica => Enumerable.Range(11, 20).Select(step => Law(replica, step)))
                .Where(double.IsFinite).ToList();
            double Moment(int power) => values.Average(value => Math.Pow(value, power));
            return [Moment(1), Sites * (Moment(2) - Moment(1) * Moment(1)), 1 - Moment(4) / (3 * Moment(2) * Moment(2))];
        }
    }

    [Theory]
    [InlineData(0, 0.5, 2.0 / 3)]
    [InlineData(1, 1, 1.0 / 3)]
    [InlineData(1e9, 1, 2.0 / 3)]
    public void A_measure_of_two_values_has_its_exact_moments_however_far_from_zero(double centre, double reach, double binder)
    {
        var model = new MeasuredModel((_, step, _) => centre + (step % 2 == 0 ? reach : -reach));
        var points = test.RunToPoints(model.Parse($"steps = 20, discard = 0, replicas = 5, parameters.size = {Size}")).Points;

        Assert.Equal(Sites * reach * reach, points.Numbers("m_susceptibility")[0], 1e-5);
        Assert.Equal(binder, points.Numbers("m_binder")[0], 1e-14);
        Assert.All(["m_mean_se", "m_susceptibility_se", "m_binder_se"], error => Assert.Equal(0, points.Numbers(error)[0]));
    }

    [Fact]
    public void A_measure_that_stays_zero_has_no_Binder_cumulant_and_one_run_has_no_errors()
    {
        var points = test.RunToPoints(new MeasuredModel((_, _, _) => 0).Parse("steps = 4, replicas = 1")).Points;
        string[] names = ["m_survival", "m_susceptibility", "m_binder", "m_mean_se", "m_susceptibility_se"];
        Assert.Equal([0, 0, double.NaN, double.NaN, double.NaN], names.Select(name => points.Numbers(name)[0]));
    }

    /// <summary>Steps are correlated, and under bundles so are replicas. The measure is a unit Gaussian, or its sign.</summary>
    [Theory]
    [InlineData(false, 16, false)]
    [InlineData(true, 16, false)]
    [InlineData(false, 3 * 64, true)]
    public void Intervals_hold_the_exact_moments_unless_bundles_are_taken_for_independent_runs(bool isTwoValued, int replicas, bool isBundled)
    {
        var quantities = Quantity.Of(Mirror).Where(quantity => quantity.Formula is not null).ToList();
        var (random, point) = (new Run(new(Mirror), Mirror.DefaultPoint, 0).Random(), Mirror.DefaultPoint.With("size", Size));
        var trials = Enumerable.Range(0, Trials).Select(_ => new PointRuns(new(point, replicas), MadeUp(random, replicas, isTwoValued, isBundled))).ToList();

        // The sign is shifted to the values 0 and 2.
        double[] exact = isTwoValued ? [1, Sites, 1.0 / 3] : [0, Sites, 0];
        foreach (var (quantity, truth) in quantities.Zip(exact))
        {
            double Holding(Resampler resampler) => Coverage.Of(trials.Select(runs => quantity.Formula.Estimate(runs, Mirror, resampler).Interval), truth);
            var least = Coverage.Least(Trials) - (quantity.Name == "m_binder" && !isTwoValued ? LostToSkew : 0);
            Assert.InRange(Holding(isBundled ? Resampler.OfBundles : Resampler.OfReplicas), least, isTwoValued ? 1 : 0.99);
            if (isBundled) Assert.InRange(Holding(Resampler.OfReplicas), 0, 0.8);
        }
    }

    [Theory]
    [InlineData(5)]
    [InlineData(64)]
    [InlineData(200)]
    public void The_jackknife_of_a_mean_is_the_error_of_any_other_mean(int replicas) => Assert.All([Resampler.OfReplicas, Resampler.OfBundles], resampler =>
    {
        double[] cells = [.. Enumerable.Range(0, replicas).Select(replica => replica == 3 ? double.NaN : Math.Sin(replica) + replica / 64)];
        var jackknifed = resampler.FunctionOf(Array.ConvertAll(cells, cell => double.IsNaN(cell) ? default : new Samples(1, cell, 0)), all => all.Mean);
        Assert.Equal(resampler.MeanOf(cells).Error, jackknifed.Error, 1e-12);
    });

    [Theory]
    [InlineData("tolerance = 0.02", "thresholds", "low")]
    [InlineData("extrapolate = true, max_updates = 4e8", "size_scaling", "size")]
    public void A_measure_that_dies_with_a_species_has_its_threshold_and_lifetimes(string keys, string table, string filled)
    {
        var text = $"steps = 16, replicas = 16, parameters {{ size = 8, x = {{ from = 0.1, to = 0.9, step = 0.2 }} }}, threshold {{ axis = x, {keys} }}";
        var (ofMeasure, ofSpecies) = (Findings("m"), Findings("predator"));
        Assert.Contains(ofMeasure.Numbers(filled), double.IsFinite);
        Assert.All(ofSpecies.Columns.Where(column => column.Type != ColumnType.Text), column =>
            Assert.Equal(ofSpecies.Numbers(column.Name), ofMeasure.Numbers(column.Name)));

        Table Findings(string of)
        {
            var sweep = Mirror.Parse(text, $"threshold.of={of}");
            var points = test.RunToPoints(sweep).Points;
            Assert.Equal(points.Numbers("predator_survival_low"), points.Numbers("m_survival_low"));

            var runs = new RunIndex(test.Folder, sweep.Settings);
            var search = new ThresholdSearch(sweep, sweep.Threshold, runs);
            Assert.True(search.HasLifetimes);
            ThresholdsTable.Write(test.Folder, search);
            if (sweep.Threshold.Extrapolation is not null) SizesTable.Write(test.Folder, new SizeSearch(search, runs, test.Folder, new()));
            LifetimeTables.Write(test.Folder, search.Extent, runs);
            Assert.NotEmpty(Medians("m", "extinction"));
            Assert.Equal(Medians("predator", "extinction"), Medians("m", "extinction"));
            Assert.Empty(Medians("m", "decay"));
            return test.Read(table);
        }

        double[] Medians(string species, string kind)
        {
            var times = test.Read("lifetimes");
            return times.Where(row => (times.Texts("species")[row], times.Texts("kind")[row]) == (species, kind)).Numbers("median");
        }
    }

    [Fact]
    public void A_measure_cannot_persist() => Assert.Contains(
        "whether a species would grow when rare, and m is a measure",
        Assert.Throws<BadInputException>(() => Mirror.Parse("parameters.x = [0.1, 0.2], threshold { of = m, by = persistence }")).Message);

    [Fact]
    public void The_first_measure_leads_the_figures_and_each_of_its_moments_has_a_curve_for_each_size()
    {
        var sweep = Mirror.Parse("steps = 16, replicas = 4, parameters { size = [4, 8], x = [0.2, 0.5, 0.8] }");
        var (points, map, _) = test.RunToPoints(sweep);
        var maps = new MapFigures(map, null, null, CancellationToken.None);
        Assert.Equal(("phase-map", "Mean of m"), (maps.All().First().Name, maps.All().First().Cells.Title));
        Assert.All(["m_mean", "m_susceptibility", "m_binder"], name =>
        {
            var curves = maps.BySize().Single(figure => figure.Name == $"{name}-by-size").Traces;
            Assert.Equal(["size = 4", "size = 8"], curves.Select(curve => curve.Name));
            Assert.Equal(points.Where(row => points.Numbers("size")[row] == 8).Numbers(name).Select(value => (double)(float)value), curves[1].Y);
        });

        var line = test.WritePoints(Mirror.Parse("steps = 16, replicas = 4, parameters { size = 8, x = [0.2, 0.5, 0.8] }")).Map;
        var figures = new MapFigures(line, null, null, CancellationToken.None).All().ToList();
        Assert.Equal("Mean of m", figures[0].Y.Title);
        Assert.Equal(["phase-map", "curve-density", "curve-survival", "curve-m_susceptibility", "curve-m_binder"], figures.Select(figure => figure.Name));
    }

    /// <summary>The columns of a <see cref="Formula"/>. The members of a bundle repeat its first few.</summary>
    private static ReadOnlyMemory<double>[] MadeUp(RandomStream random, int replicas, bool isTwoValued, bool isBundled)
    {
        const double Memory = 0.6;
        const int Steps = 100, DistinctInABundle = 4;
        var runs = new double[replicas][];
        for (var replica = 0; replica < replicas; replica++)
            runs[replica] = isBundled && replica % 64 >= DistinctInABundle ? runs[replica - DistinctInABundle] : Run();
        return [.. Enumerable.Range(0, 4).Select(column => new ReadOnlyMemory<double>(Array.ConvertAll(runs, run => run[column])))];

        double[] Run()
        {
            var (gaussian, values, squares) = (random.Gaussian(), default(Samples), default(Samples));
            for (var step = 0; step < Steps; step++)
            {
                gaussian = Memory * gaussian + Math.Sqrt(1 - Memory * Memory) * random.Gaussian();
                var value = isTwoValued ? 1 + Math.Sign(gaussian) : gaussian;
                (values, squares) = (values + new Samples(1, value, 0), squares + new Samples(1, value * value, 0));
            }
            return [Steps, values.Mean, Math.Sqrt(values.Variance), Math.Sqrt(squares.Variance)];
        }
    }
}
