namespace LVCluster.Models;

/// <summary>The numbers of a habitat file, in the order of a lattice's cells: x runs fastest, and y = 0 is the file's bottom row.</summary>
/// <param name="Values">Finite, or NaN for a cell without data.</param>
internal sealed record Raster(int Width, int Height, double[] Values);
