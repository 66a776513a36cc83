using LVCluster.Models;

namespace LVCluster.Sweeps.Tests.Files.Definitions;

/// <summary>Short ways to write a sweep file with a model of reactions.</summary>
internal static class Written
{
    public const string MayLeonard = """
        model {
          name = may-leonard
          species = [a, b, c]
          groups { x = [a, b, c], y = [a, b, c, 0] }
          reactions = [
            "a + b -> a + 0 : lambda"
            "b + c -> b + 0 : lambda"
            "c + a -> c + 0 : lambda"
            "x + 0 -> x + x : seasonal(sigma, 2 * sigma)"
            "x + y -> y + x : patchy(0, 2 * mobility * size^2)"
          ]
          start { a = 0.25, b = "share / 2", c = 0.25 }
          founder = a
        }
        steps = 10
        parameters { size = 8, lambda = 1, sigma = [1, 2], mobility = 0.01, share = 0.5 }
        threshold { axis = sigma, of = coexistence }

        """;

    public const string Game = """
        model {
          name = game, species = [c, d], groups { x = [c, d] }
          space { lattice = triangular, edges = [closed, periodic], sides = ["2 * size", size] }
          fields { quality = "uniform(0.5, 1.5) + shore", shore = "site.x / size" }
          define { payoff = "if(count(c), near(c) + 1, b * near(c))" }
          reactions = [
            "c + d <-> d + d : 1 / (1 + exp(payoff - payoff')), quality' * (near(x) >= 2 and not site.y < 1)"
            "x -> 0 : density(x) * (2 + sin(2 * pi * time / year))"
          ]
          start { c = "0.2 * shore", d = 0.5 }, cycle = year
          measures { pairs = "mean(count(c) * near(c)) / 6" }
        }
        steps = 4, noise = bundled, parameters { size = 4, b = [1.2, 1.4], year = 12 }

        """;

    /// <summary>The species a and b, with the reactions from line 4 on.</summary>
    public static string FileOf(string reactions, string parameters = "", string rest = "start { a = 0.3, b = 0.3 }") => $$"""
        model {
          name = mine, species = [a, b]
          reactions = [
            {{reactions}}
          ]
          {{rest}}
        }
        parameters { {{parameters}} }
        """;

    public static Sweep Reaction(string reaction, string parameters = "") => Advice.Read(FileOf($"\"{reaction}\"", parameters));

    public static RunId FirstRunId(this Sweep sweep) => RunId.Of(sweep.Settings, sweep.Grid[0], replica: 0);

    public static double[] FirstResult(this Sweep sweep) => BatchExecution.Complete(sweep.Settings, [sweep.Grid[0]], replica: 0)[0].Summary;

    public static Models.Reactions.ModelDefinition Definition(this Sweep sweep) => ((Models.Reactions.IWrittenModel)sweep.Model).Written;

    public static IEnumerable<string> Reactions(this Sweep sweep) => sweep.Definition().Reactions.Select(sweep.Definition().Describe);
}
