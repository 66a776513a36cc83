using LVCluster.Models;
using static LVCluster.Sweeps.Tests.Files.Samples;

namespace LVCluster.Sweeps.Tests.Files;

public class SymbolTests
{
    [Theory]
    [InlineData("seasonal", "L = 32, T_k = 60, K- = 2, K+ = 6", "size = 32, period = 60, k_low = 2, k_high = 6")]
    [InlineData("seasonal", "Tk=60, K_-=2, K_+=6", "period = 60, k_low = 2, k_high = 6")]
    [InlineData("seasonal", "K+=6", "k_high = 6")]
    [InlineData("seasonal-mean-field", "T = 60, K₋ = 2, \"K+\" = 6", "period = 60, k_low = 2, k_high = 6")]
    [InlineData("seasonal-mean-field", "k_minus = 2, Kplus = 6", "k_low = 2, k_high = 6")]
    [InlineData("exclusion", "L = 8, D = 1, d = 3", "size = 8, diffusion = 1, dimensions = 3")]
    [InlineData("exclusion-front", "D_A = 0.5, D_B = 0.25", "diffusion_predator = 0.5, diffusion_prey = 0.25")]
    [InlineData("evolving", "T = 400, ω_C = 0.1", "swap_period = 400, omega_eta_c = 0.1")]
    [InlineData("evolving-mean-field", "K = 3, N = 10, omega_B = 0.2", "capacity = 3, bins = 10, omega_eta_b = 0.2")]
    [InlineData("two-predator-mean-field", "K = 3, ε = 0.5", "capacity = 3, efficiency = 0.5")]
    [InlineData("patches", "n = 90, K = 3", "patches = 90, capacity = 3")]
    [InlineData("random-environment", "D = 5, k = 2", "intensity = 5, k = 2")]
    public void A_papers_symbols_set_their_parameters(string model, string symbols, string names)
    {
        var expected = Advice.Read($"model = {model}, parameters {{ {names} }}").Meaning();
        Assert.Equal(expected, Advice.Read($"model = {model}, parameters {{ {symbols} }}").Meaning());
        Assert.Equal(expected, Advice.Read($"model = {model}, points = [{{ {symbols} }}]").Meaning());
        Assert.Equal(expected, Advice.Read($"model = {model}", [.. symbols.Split(", ").Select(setting => $"parameters.{setting}")]).Meaning());
    }

    [Fact]
    public void A_symbol_and_its_name_are_one_key()
    {
        Assert.Equal([8], Advice.Read("model = seasonal, parameters.size = 16", "parameters.L=8").Values("size"));
        Assert.Equal([8], Advice.Read("model = seasonal, parameters.L = 8, steps = ${parameters.size}").Values("steps"));
        Assert.Equal("period", Advice.Read("model = seasonal, parameters.T_k = [10, 20], threshold.axis = T_k").Threshold.Axis.Name);
    }

    [Theory]
    [InlineData("seasonal", "parameters { L = 8, size = 8 }", "given twice")]
    [InlineData("seasonal", "parameters.K = 3", "give k_low and k_high that same value")]
    [InlineData("seasonal", "parameters { T_- = 100, T_+ = 10 }", "their sum as period")]
    [InlineData("seasonal", "parameters.l = 8", "Did you mean \"L\", which is size?")]
    [InlineData("seasonal", "T_k = 60", "Write parameters.period instead")]
    [InlineData("seasonal", "parameters.D = 1", "seasonal has no parameter \"D\"")]
    [InlineData("exclusion-front", "parameters.D = 1", "Each species has its own")]
    [InlineData("evolving", "parameters.ω_A = 0.1", "two widths")]
    [InlineData("two-predator", "parameters.mu = 0.1", "Set each of: mu_a, mu_b.")]
    [InlineData("patches", "parameters.N = 3", "density of prey")]
    public void A_symbol_that_is_no_one_parameter_is_refused_with_what_to_write(string model, string typed, string advice) =>
        Assert.Contains(advice, Refusal(() => Advice.Read($"model = {model}\n{typed}")));

    [Fact]
    public void Every_symbol_names_a_parameter_hides_none_and_is_in_the_models_starter() => Assert.All(ModelCatalog.BuiltIn.Models, model =>
    {
        var names = model.Parameters.Select(parameter => parameter.Name).ToList();
        Assert.All(model.Symbols, symbol => Assert.Null(Spelling.Match(symbol.Text, names)));
        foreach (var symbol in model.Symbols.Where(symbol => symbol.Advice is null))
        {
            var line = Assert.Single(SweepWriter.Starter(model).Split('\n'),
                line => line.StartsWith($"  {symbol.Parameter} = ", StringComparison.Ordinal));
            Assert.Contains(symbol.Text, line.Split("; also written ")[1].Split(" or "));
        }
    });
}
