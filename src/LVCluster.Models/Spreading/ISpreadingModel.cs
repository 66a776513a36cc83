namespace LVCluster.Models;

/// <summary>A model in which one individual can be followed through an endless background that stands still without it.</summary>
internal interface ISpreadingModel
{
    /// <summary>Why a species has no such background at a point, and what to do; null if it has one.</summary>
    string? LackOfBackground(ParameterSet point, int species);

    /// <summary>Roughly, the events of one individual in a step.</summary>
    double PaceOfSpreading(ParameterSet point);

    /// <param name="growths">How often a lattice has proved too small. No number depends on it.</param>
    /// <exception cref="InsufficientMemoryException">The lattice would pass <see cref="Arena.MostBytes"/>.</exception>
    Invasion StartInvasion(ParameterSet point, int species, int growths);
}
