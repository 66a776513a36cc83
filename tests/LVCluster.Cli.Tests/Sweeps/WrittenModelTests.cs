namespace LVCluster.Cli.Tests;

public sealed class WrittenModelTests
{
    private const string Contact = """
        model { name = "=1+1, mine", species = [a], reactions = ["a -> 2a : lambda", "a -> 0 : 1"], start.a = 1 }
        replicas = 2, steps = 20
        parameters { size = 8, lambda = [1, 3] }
        """;

    [Fact]
    public void A_folder_takes_the_same_rule_respelled_and_refuses_an_edited_one_with_the_difference()
    {
        using var lab = new Lab(Contact);
        lab.Run().Exits(0);
        var stored = lab.Export();

        lab.Write(Lab.SweepFile, Contact.Replace("\"a -> 2a : lambda\", \"a -> 0 : 1\"", "\"A → ∅, 1\", \"A + 0 → A + A, λ\""));
        Assert.Contains("Nothing to run", lab.Run().Exits(0).Output);
        lab.Write(Lab.SweepFile, Contact.Replace("a -> 0 : 1", "a -> 0 : 2"));
        lab.Run().Exits(2).Says("a -> 0 : 1").Says("a -> 0 : 2");

        Assert.Equal(stored, lab.Export());
        Assert.Contains("\"'=1+1, mine\"", stored);
        Assert.Equal("=1+1, mine", Duck.Scalar<string>($"SELECT model FROM {Duck.Parts(lab, "runs")}"));
        var metadata = $"SELECT decode(value) FROM parquet_kv_metadata({Duck.Parts(lab, "runs")}) WHERE decode(key) = 'lvcluster.definition'";
        Assert.Contains("a + 0 -> a + a : lambda", Duck.Scalar<string>(metadata));
    }

    [Fact]
    public void A_folder_keeps_a_habitat_file_and_refuses_an_edited_one()
    {
        const string Map = "1,0.5,1,NA\n0.25,1,1,1\n1,1,0.75,1\n";
        using var lab = new Lab("""
            model {
              name = mapped, species = [a], space.edges = closed, fields.forest.file = "map.csv", start.a = forest
              reactions = ["0 -> a : lambda * forest * near(a)", "a -> 0 : 1"], measures.pairs = "mean(count(a) * near(a))"
            }
            replicas = 3, steps = 6, parameters.lambda = [1, 3], record = [clusters, profile, snapshots], profile.by = forest
            """);
        lab.Write("map.csv", Map);
        lab.Run().Exits(0);
        var stored = lab.Export();

        lab.Write("map.csv", Map.Replace("0.75", "0.7"));
        lab.Run().Exits(2).Says("another definition").Says("fields.forest.file");
        lab.Start("report", Lab.Out).Exits(0);
        Assert.Contains("Nothing to run", lab.Start("run", $"{Lab.Out}/sweep.conf", "--out", Lab.Out).Exits(0).Output);

        Assert.Equal(stored, lab.Export());
        Assert.Contains("pairs_binder", lab.Start("export", Lab.Out, "points").Exits(0).Output);
        Assert.Equal(2 * 3 * 11, Duck.Scalar<long>($"SELECT count(*) FROM {Duck.Parts(lab, "snapshots")}"));
    }

    [Fact]
    public void A_population_that_explodes_fails_its_own_run_and_the_others_are_stored_with_their_traits()
    {
        using var lab = new Lab("""
            model {
              name = unchecked, species = [a], capacity = inf, start.a = 2, reactions = ["a -> a + a' : birth * a.eta", "a -> 0 : 0.1"]
              traits.eta { start = 0.5, within = [0, 1], mutation = 0.05 }
            }
            replicas = 1, steps = 30, parameters { size = 8, birth = [0.2, 9] }, record = [traits, snapshots, clusters, structure, profile]
            """);
        lab.Run().Exits(1).Says("birth = 9, steps = 30, replica 0").Says("the population has passed the limit");

        Assert.Contains("a_eta_spread", lab.Export());
        Assert.InRange(Duck.Scalar<double>($"SELECT avg(a_eta) FROM {Duck.Parts(lab, "snapshots")}"), 0.3, 0.7);
    }

    [Fact]
    public void An_example_is_listed_and_prints_as_a_file_that_plan_reads_back_in_words()
    {
        using var lab = new Lab();
        Assert.Contains("sirs", lab.Start("models").Exits(0).Output);
        lab.Write("mine.conf", lab.Start("models", "sirs").Exits(0).Output);

        Assert.Contains("beta / 4 for each neighbour", lab.Start("plan", "mine.conf").Exits(0).Output);
    }
}
