namespace LVCluster.Models;

/// <summary>A stack of layers of equal area that covers exp(−x²/2). The lowest one stands for the tail as well.</summary>
internal static class Ziggurat
{
    public const int Layers = 256;

    /// <summary>With this start of the tail and this area, the last layer ends exactly at the top of the curve.</summary>
    public const double TailStart = 3.6541528853610088, LayerArea = 0.004928673233974658;

    /// <summary>The half-width of each layer from the bottom up, then zero.</summary>
    public static readonly double[] Edges = StackLayers();

    private static readonly double[] Heights = [.. Edges.Select(Curve)];

    /// <param name="height">From 0 at the bottom of the layer to 1 at its top.</param>
    public static bool IsUnderCurve(int layer, double x, double height) =>
        Heights[layer] + height * (Heights[layer + 1] - Heights[layer]) < Curve(x);

    private static double Curve(double x) => PortableMath.Exp(-x * x / 2);

    private static double[] StackLayers()
    {
        var edges = new double[Layers + 1];
        edges[0] = LayerArea / Curve(TailStart);
        edges[1] = TailStart;
        for (var layer = 1; layer < Layers - 1; layer++)
            edges[layer + 1] = Math.Sqrt(-2 * PortableMath.Log(Curve(edges[layer]) + LayerArea / edges[layer]));
        return edges;
    }
}
