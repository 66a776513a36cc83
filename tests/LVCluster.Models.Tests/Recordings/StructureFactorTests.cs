using System.Numerics;
using static LVCluster.Models.Tests.Recordings.SmallGeometries;

namespace LVCluster.Models.Tests.Recordings;

public class StructureFactorTests
{
    [Fact]
    public void The_structure_factor_is_the_sum_over_the_true_places()
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var lattice = Lattice(seed);
            var (model, sites) = (Filled(lattice, seed), SitesOf(lattice));
            var mean = sites.Average(site => model.Count(1, 0, site));
            var deviations = sites.ConvertAll(site => (Place: PlaceOf(lattice, CoordinatesOf(lattice, site)), Value: model.Count(1, 0, site) - mean));
            double Power(double[] wave) => Math.Pow(deviations.Aggregate(Complex.Zero, (sum, site) =>
                sum + Complex.FromPolarCoordinates(site.Value, wave.Zip(site.Place, (k, x) => k * x).Sum())).Magnitude, 2) / sites.Count;
            var waves = WavesOf(lattice);
            var shells = waves.GroupBy(wave => (int)(LengthOf(wave) / waves.Min(LengthOf) + 0.5 + 1e-9)).OrderBy(shell => shell.Key).ToList();

            var rows = model.Record("structure", 1).Where(row => row["species"] == 0).ToList();

            Assert.Equal(shells.Count, rows.Count);
            foreach (var (shell, row) in shells.Zip(rows))
            {
                Assert.Equal(shell.Average(LengthOf), row["wavenumber"], 1e-12);
                Assert.Equal(shell.Average(Power), row["structure_factor"], 1e-8);
            }
        }
    }

    /// <summary>1,009 is a prime too large for a pass of its own.</summary>
    [Theory]
    [InlineData(64, 32)]
    [InlineData(90, 35)]
    [InlineData(1009, 3)]
    public void A_wave_has_all_its_power_at_its_own_wave_vector(int width, int height)
    {
        using var transform = new LatticeTransform([width, height]);
        for (var cell = 0; cell < width * height; cell++)
            transform.Input[cell] = 2 * double.CosPi(2.0 * 5 * (cell % width) / width + 2.0 * (cell / width) / height + 0.3);

        foreach (var (place, power) in transform.Power().ToArray().Index())
            Assert.Equal(place == width + 5 ? 1 : 0, power / Math.Pow(width * height, 2), 1e-12);
    }

    /// <summary>A chain that keeps its state with the chance (1 + t) / 2 has C ∝ tʳ, and so ξ² = t / (1 − t)².</summary>
    [Fact]
    public void A_Markov_chain_has_its_second_moment_length()
    {
        const int Sites = 2048, Replicas = 12;
        double[] memories = [0.5, 0.85];
        var (random, state) = (new Random(1), 0);
        var model = new ScriptedModel(Sites) { Count = (_, species, _) => state ^= random.NextDouble() < (1 - memories[species]) / 2 ? 1 : 0 };
        var runs = Enumerable.Range(0, Replicas).Select(_ => model.Record("structure", 64, options: ("average", 1))).ToList();

        foreach (var (species, memory) in memories.Index())
        {
            var lengths = runs.ConvertAll(rows => rows.First(row => row["species"] == species)["second_moment_length"]);
            var error = Math.Sqrt(lengths.Sum(length => Math.Pow(length - lengths.Average(), 2)) / (Replicas * (Replicas - 1)));
            Assert.Equal(Math.Sqrt(memory) / (1 - memory), lengths.Average(), 4 * error);

            // The second moment without its factor 1/2.
            Assert.NotEqual(Math.Sqrt(2 * memory) / (1 - memory), lengths.Average(), 4 * error);
        }
    }

    [Theory]
    [InlineData(0.6, 0.03)]
    [InlineData(1, 1e-6)]
    [InlineData(1.5, 0.03)]
    [InlineData(2, 0.03)]
    public void The_length_does_not_depend_on_the_power_of_the_tail(double power, double bias)
    {
        var bands = new StructureFactor(LatticeGeometry.Of(new(128, 2))).Bands;
        Assert.All([0.4, 2, 8], length => Assert.Equal(
            length, SecondMoment.Length(bands, [.. bands.Select(band => 3 * Math.Pow(1 + length * length * band.Square / power, -power))]), bias * length));
    }

    [Fact]
    public void There_is_no_length_without_a_level_maximum_at_zero()
    {
        var bands = new StructureFactor(LatticeGeometry.Of(new(32, 2))).Bands;
        Func<double, double>[] shapes = [_ => 0, square => 1 / square, square => 1 / (0.05 + Math.Pow(square - 1, 2))];
        Assert.All(shapes, shape => Assert.Equal(double.NaN, SecondMoment.Length(bands, [.. bands.Select(band => shape(band.Square))])));
    }

    [Fact]
    public void The_runs_length_is_that_of_the_mean_after_discard()
    {
        var model = new ScriptedModel(512)
        {
            Count = (step, species, site) => (int)(2 * ScriptedModel.Noise(step, species, (site + step) / (step > 4 ? 6 : 2))),
        };
        var (each, mean) = (model.Record("structure", 12, 4, options: ("every", 1)), model.Record("structure", 12, 4, options: ("average", 1)));

        Assert.Equal(
            each.Where(row => row["step"] > 4).GroupBy(row => (row["species"], row["wavenumber"])).Select(rows => rows.Average(row => row["structure_factor"])),
            mean.Select(row => row["structure_factor"]));
        Assert.Equal(mean[0]["second_moment_length"], each[0]["second_moment_length"]);
        Assert.InRange(each[0]["second_moment_length"], 1, 3);
    }

    private static double LengthOf(double[] wave) => Math.Sqrt(wave.Sum(k => k * k));

    /// <summary>Those up to a length of π that fit the box a whole number of times, each once though it may be written two ways.</summary>
    private static List<double[]> WavesOf(LatticeGeometry lattice)
    {
        var (sides, height) = (lattice.Sides, Math.Sqrt(0.75));
        var turns = sides.Aggregate((IEnumerable<int[]>)[[]], (shorter, side) =>
            shorter.SelectMany(start => Enumerable.Range(-side, 2 * side + 1).Select(m => (int[])[.. start, m])));
        double[] WaveOf(int[] m) => lattice.Tiling switch
        {
            Tiling.Triangular => [Math.Tau * m[0] / sides[0], Math.Tau * ((double)m[1] / sides[1] - m[0] / (2.0 * sides[0])) / height],
            Tiling.Honeycomb => [Math.Tau * m[0] / (sides[0] * height), Math.Tau * m[1] / (sides[1] * 1.5)],
            _ => [.. m.Zip(sides, (whole, side) => Math.Tau * whole / side)],
        };
        return [.. turns.Where(m => LengthOf(WaveOf(m)) is > 0 and < Math.PI + 1e-9)
            .DistinctBy(m => string.Join(' ', lattice.Tiling == Tiling.Honeycomb ? m : m.Zip(sides, (whole, side) => (whole + side) % side))).Select(WaveOf)];
    }
}
