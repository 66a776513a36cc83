using LVCluster.Models.Reactions;
using MathNet.Numerics;

namespace LVCluster.Models.Tests.Reactions;

public class ReactionLawTests
{
    private const int Steps = 3;

    private static readonly Features Everything = Features.ThreeSites | Features.Seasons | Features.Patches;

    /// <summary>The bits of the seed are the rule's <see cref="Features"/>, and then whether it is bundled.</summary>
    public static TheoryData<int> Seeds => [0, 1, 2, 4, 7, 9, 14, 17, 23, 32, 33, 38, 39, 47, 52, 66, 68, 71];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Random_rule_follows_its_master_equation(int seed)
    {
        var (random, features) = (new Random(seed), (Features)(seed % 32));
        var (species, shape) = (features.HasFlag(Features.ThreeSites), features.HasFlag(Features.Patches), seed % 3) switch
        {
            (true, false, _) when seed % 16 == 1 => (1, new LatticeShape(3, 2)),
            (false, _, 0) => (2, new LatticeShape(2, 2)),
            (_, _, 1) => (2, new LatticeShape(4, 1)),
            _ => (3, new LatticeShape(3, 1)),
        };
        var model = GivenReactions.Random(random, species, reactionCount: 8, shape, ruleCount: 1, features);
        Assert.InRange(ChanceOfFit(model, model, seed / 32 % 2 == 1 ? Noise.Bundled : Noise.Common), MarkovChain.Significance, 1);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    [InlineData(16)]
    public void So_does_each_replica_of_a_wide_bundle(int seed)
    {
        var model = GivenReactions.Random(new Random(seed), species: 2, reactionCount: 8, new LatticeShape(4, 1), ruleCount: 1, (Features)seed);
        Assert.InRange(ChanceOfFit(model, model, Noise.Wide), MarkovChain.Significance, 1);
    }

    [Theory]
    [InlineData("rates")]
    [InlineData("seasons")]
    [InlineData("habitats")]
    [InlineData("partners")]
    public void Master_equation_tells_a_wrong_rule(string wrong)
    {
        var model = GivenReactions.Random(new Random(5), species: 2, reactionCount: 8, new LatticeShape(4, 1), ruleCount: 1, Everything)
            .With(rule => rule with { Patches = new(0.5, AreStripes: true) });
        var changed = model.With(rule => wrong switch
        {
            "rates" => rule with { Rates = [rule.Rates[0] with { LeanRich = rule.Rates[0].LeanRich + 0.7 }, .. rule.Rates.Skip(1)] },
            "seasons" => rule with { Seasons = rule.Seasons with { IsRandom = !rule.Seasons.IsRandom } },
            "habitats" => rule with { Patches = new(0.5, AreStripes: false) },
            _ => rule with { IsWellMixed = true },
        });
        Assert.InRange(ChanceOfFit(changed, model, Noise.Common), 0, MarkovChain.Significance);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Rate_far_below_the_first_bits_of_the_draw_has_its_right_chance(bool isBundled)
    {
        const double Rare = 2e-6;
        var model = GivenReactions.Of(new LatticeShape(64, 2), [1, 0], ("a>b", Rare), ("ab>ba", 0.99));
        var settings = new RunSettings(model) { Noise = isBundled ? Noise.Bundled : Noise.Common };
        var runs = isBundled
            ? BatchExecution.Complete([.. Enumerable.Range(0, 64).Select(replica => new Run(settings, model.At(steps: 500), replica))])
            : settings.Replicas(model.At(steps: 500), 64);
        runs.Mean(model, "b_final").AssertAgreesWith(new(1 - Math.Exp(-500 * Rare), 0));
        runs.Mean(model, "b_final").AssertDiffersFrom(new(2 * 500 * Rare, 0));
    }

    [Theory]
    [InlineData(1, 10_000, 0.8646647167633873)]
    [InlineData(2, 100, 0.906823)]
    public void Dimers_jam_at_the_known_coverage(int dimensions, int size, double coverage)
    {
        var model = GivenReactions.Of(new LatticeShape(size, dimensions), [0], ("00>aa", 1));
        var covered = new RunSettings(model).Replicas(model.At(steps: 1000), 40).Mean(model, "a_final");
        covered.AssertAgreesWith(new(coverage, 0));
        covered.AssertDiffersFrom(new(coverage + 0.005, 0));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(50)]
    public void Annihilation_on_a_ring_decays_as_the_exact_solution(int time)
    {
        var model = GivenReactions.Of(new LatticeShape(20_000, 1), [1], ("a0>0a", 2), ("aa>00", 2));
        var density = new RunSettings(model).Replicas(model.At(time), 20).Mean(model, "a_final");
        density.AssertAgreesWith(new(Exact(time), 0));
        density.AssertDiffersFrom(new(Exact(1.2 * time), 0));

        static double Exact(double time) => SpecialFunctions.BesselIScaled(0, 4 * time);
    }

    [Fact]
    public void Voter_wins_with_the_chance_of_its_starting_share()
    {
        var model = GivenReactions.Of(new LatticeShape(5, 2), [0.3, 0.7], ("ab>aa", 1), ("ba>bb", 1));
        var runs = new RunSettings(model).Replicas(model.At(steps: 1000), 1500);
        Assert.All(runs, run => Assert.True(run.Cell(model, "a_final") is 0 or 1));
        runs.Mean(model, "a_final").AssertAgreesWith(new(0.3, 0));
        runs.Mean(model, "a_final").AssertDiffersFrom(new(0.4, 0));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Exclusion_written_as_reactions_has_that_model_s_densities(bool isBundled)
    {
        var model = GivenReactions.Of(new LatticeShape(64, 2), [0.3, 0.3], ("ab>aa", 0.25), ("b0>bb", 4), ("a>0", 0.1));
        var settings = new RunSettings(model) { Discard = 200, Noise = isBundled ? Noise.Bundled : Noise.Common };
        var runs = isBundled
            ? BatchExecution.Complete([.. Enumerable.Range(0, 64).Select(replica => new Run(settings, model.At(steps: 700), replica))])
            : settings.Replicas(model.At(steps: 700), 12);
        runs.Mean(model, "a_mean").AssertAgreesWith(new(0.44332, 0.00039));
        runs.Mean(model, "b_mean").AssertAgreesWith(new(0.50383, 0.00047));
    }

    /// <summary>At the critical point the density decays as t^−δ, with δ = 0.159464 on a ring and 0.4505 on a square lattice.</summary>
    [Theory]
    [InlineData(1, 20_000, 3.29785, 0.159464)]
    [InlineData(2, 200, 1.64877, 0.4505)]
    public void Contact_process_is_critical_at_the_known_rate(int dimensions, int size, double critical, double exponent)
    {
        const int Early = 50, Late = 400;
        DecayExponent(1.02 * critical).AssertDiffersFrom(new(exponent, 0));
        DecayExponent(0.98 * critical).AssertDiffersFrom(new(exponent, 0));

        // The local exponent has a correction of order 1/t, so the rates on either side bracket it rather than one rate meeting it.
        Assert.InRange(exponent, DecayExponent(1.005 * critical).Mean, DecayExponent(0.995 * critical).Mean);

        Estimate DecayExponent(double lambda)
        {
            var model = GivenReactions.Of(new LatticeShape(size, dimensions), [1], ("a0>aa", lambda), ("a>0", 1));
            var settings = new RunSettings(model) { Noise = Noise.Bundled };
            var runs = Enumerable.Range(0, 32).SelectMany(replica => new[] { Early, Late }.Select(steps => new Run(settings, model.At(steps), replica)));
            var densities = BatchExecution.Complete([.. runs]).Select(run => run.Cell(model, "a_final")).Chunk(2);
            return Estimate.Of(densities.Select(pair => Math.Log(pair[0] / pair[1]) / Math.Log((double)Late / Early)));
        }
    }

    [Fact]
    public void Well_mixed_contact_process_has_the_mean_field_density()
    {
        var model = GivenReactions.Of(new LatticeShape(100, 2), [1], ("a0>aa", 1.5), ("a>0", 1)).With(rule => rule with { IsWellMixed = true });
        var density = new RunSettings(model) { Discard = 30 }.Replicas(model.At(steps: 60), 12).Mean(model, "a_mean");
        density.AssertAgreesWith(new(1 - 1 / 1.5, 0));
        density.AssertDiffersFrom(new(1 - 1.03 / 1.5, 0));
    }

    private static double ChanceOfFit(GivenReactions simulated, GivenReactions rule, Noise noise)
    {
        const int Samples = 10_000;
        var exact = new ReactionMasterEquation(rule).After(Steps);
        var (settings, seen) = (new RunSettings(simulated) { Noise = noise }, new int[exact.Length]);
        var (species, counts) = (simulated.Species.Count, new int[simulated.Rules[0].Shape.Sites]);
        for (var sample = 0; sample < Samples; sample++)
        {
            var simulation = simulated.Start(new Run(settings, simulated.At(Steps), Ensembles.IndependentReplica(settings, sample)));
            for (var step = 0; step < Steps; step++) simulation.Step();
            var configuration = 0;
            for (var state = 1; state <= species; state++)
            {
                ((ILatticeState)simulation).ReadSites(state - 1, counts);
                configuration += state * Enumerable.Reverse(counts).Aggregate((digits, count) => (species + 1) * digits + count);
            }
            seen[configuration]++;
        }
        return MarkovChain.ChanceOfFit(exact, seen);
    }
}
