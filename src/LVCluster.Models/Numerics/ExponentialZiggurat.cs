namespace LVCluster.Models;

/// <summary>As <see cref="Ziggurat"/>, for exp(−x).</summary>
internal static class ExponentialZiggurat
{
    public const int Layers = 256;

    public const double TailStart = 7.697117470131487, LayerArea = 0.003949659822581572;

    /// <summary>The width of each layer from the bottom up, then zero.</summary>
    public static readonly double[] Edges = StackLayers();

    /// <param name="height">From 0 at the bottom of the layer to 1 at its top.</param>
    public static bool IsUnderCurve(int layer, double x, double height) =>
        (1 - height) * PortableMath.Exp(-Edges[layer]) + height * PortableMath.Exp(-Edges[layer + 1]) < PortableMath.Exp(-x);

    private static double[] StackLayers()
    {
        var edges = new double[Layers + 1];
        (edges[0], edges[1]) = (LayerArea / PortableMath.Exp(-TailStart), TailStart);
        for (var layer = 1; layer < Layers - 1; layer++) edges[layer + 1] = -PortableMath.Log(PortableMath.Exp(-edges[layer]) + LayerArea / edges[layer]);
        return edges;
    }
}
