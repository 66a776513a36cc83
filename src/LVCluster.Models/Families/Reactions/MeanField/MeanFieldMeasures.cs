namespace LVCluster.Models.Reactions;

/// <summary>A rule's measures on a lattice whose sites are independent.</summary>
internal static class MeanFieldMeasures
{
    /// <param name="step">Those that have been made.</param>
    public static void Read(Simulation simulation, Evaluator values, int step, Span<double> measures)
    {
        var densities = new double[values.Densities.Length];
        simulation.ReadDensities(densities.AsSpan(1));
        densities[0] = Math.Max(0, 1 - densities.Sum());
        values.MoveTo(step, Season.Lean, densities);
        values.ReadMeasures(Array.ConvertAll(values.Rule.Means, MeanOf), measures);

        double MeanOf(MeanTable table) => table.Views.Sum(view => densities.Index().Sum(state =>
        {
            var chance = state.Item * table.Around.ChanceOf(view, [], densities);
            return chance == 0 ? 0 : chance * values[table.Terms.All[table.TermsByCode[table.FirstCodeOfState[state.Index] + view.Code]].Level];
        }));
    }
}
