using System.Numerics;

namespace LVCluster.Analysis;

/// <summary>
/// A network as discs and lines. Pair after pair of nodes is moved towards the distance that they have in links, ever more gently:
/// stress is lowered by stochastic gradient descent. The order is fixed, so a network always looks the same.
/// </summary>
internal sealed class NetworkLayout(NetworkGeometry network) : SiteLayout
{
    /// <summary>The work grows with their square.</summary>
    public const int MostNodes = 2000;

    private const int Side = 768, Sweeps = 15;
    private const double LastStep = 0.1;

    public override int Width => Side;

    public override int Height => Side;

    public override int Slots => network.Cells;

    public override Category Backdrop => new("link", Palette.Grey);

    public override int? SlotOf(int x, int y) => x;

    protected override int[] Draw()
    {
        var radius = Math.Clamp(0.17 * Side / Math.Sqrt(network.Cells), 3, 14);
        var (places, pixels) = (Fitted(Places(), margin: radius + 4), new int[Side * Side]);
        Array.Fill(pixels, Outside);
        for (var node = 0; node < places.Length; node++)
        {
            foreach (var other in network.NeighboursOf(node).Where(other => other < node))
            {
                var dots = Math.Ceiling((places[other] - places[node]).Magnitude);
                for (var dot = 0; dot < dots; dot++) pixels[PixelAt(places[node] + (places[other] - places[node]) * (dot / dots))] = OnBackdrop;
            }
        }
        foreach (var (node, place) in places.Index())
        {
            // With a rim, so that an empty node shows.
            for (int reach = (int)radius + 1, y = -reach; y <= reach; y++)
            {
                for (var x = -reach; x <= reach; x++)
                    if (double.Hypot(x, y) is var away && away <= radius + 1) pixels[PixelAt(place + new Complex(x, y))] = away <= radius ? node : OnBackdrop;
            }
        }
        return pixels;
    }

    private static int PixelAt(Complex place) => (int)place.Imaginary * Side + (int)place.Real;

    private static Complex[] Fitted(Complex[] places, double margin)
    {
        var least = new Complex(places.Min(place => place.Real), places.Min(place => place.Imaginary));
        var most = new Complex(places.Max(place => place.Real), places.Max(place => place.Imaginary));
        var scale = (Side - 2 * margin) / Math.Max(1, Math.Max((most - least).Real, (most - least).Imaginary));
        return Array.ConvertAll(places, place => (place - (least + most) / 2) * scale + new Complex(Side / 2.0, Side / 2.0));
    }

    private Complex[] Places()
    {
        var (links, nodes, random) = (LinksBetween(), network.Cells, new Random(1));
        var apart = links.Max(row => row.Max()) + 1.0;
        var places = Array.ConvertAll(links, _ => new Complex(random.NextDouble(), random.NextDouble()));
        int[] order = [.. Enumerable.Range(0, nodes)];
        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            var step = apart * apart * PortableMath.Exp(PortableMath.Log(LastStep / (apart * apart)) * sweep / (Sweeps - 1));
            random.Shuffle(order);
            for (var offset = 1; offset <= nodes / 2; offset++)
            {
                for (var i = 0; i < nodes; i++)
                {
                    var (node, other) = (order[i], order[(i + offset) % nodes]);
                    var (wanted, between) = (links[node][other] > 0 ? links[node][other] : apart, places[node] - places[other]);
                    var length = Math.Sqrt(between.Real * between.Real + between.Imaginary * between.Imaginary) + 1e-9;
                    var move = between * (Math.Min(1, step / (wanted * wanted)) * (length - wanted) / (2 * length));
                    (places[node], places[other]) = (places[node] - move, places[other] + move);
                }
            }
        }
        return places;
    }

    /// <summary>0 where there is no way.</summary>
    private short[][] LinksBetween()
    {
        var search = new LinkSearch(network);
        return [.. Enumerable.Range(0, network.Cells).Select(origin =>
        {
            var links = new short[network.Cells];
            search.Start(origin);
            for (short distance = 1; search.Advance(); distance++)
                foreach (var node in search.Shell) links[node] = distance;
            return links;
        })];
    }
}
