namespace LVCluster.Models.Reactions;

/// <summary>Chooses the sites at which a <see cref="Survey"/> looks.</summary>
internal static class SampleSites
{
    private const int Spread = 48;

    /// <summary>The corners, those where a file is least and greatest, and some that are spread over the rest.</summary>
    public static int[] Of(ModelDefinition definition, Geometry geometry)
    {
        var sites = Enumerable.Range(0, geometry.Cells).Where(geometry.IsSite);
        var ofFiles = definition.Fields.Select(one => one.Raster?.Values).OfType<double[]>()
            .SelectMany(values => new[] { sites.MinBy(site => values[site]), sites.MaxBy(site => values[site]) });
        var spread = Enumerable.Range(0, Spread).Select(i => (int)(StableHash.Mix((ulong)i) % (ulong)geometry.Cells));
        return [.. Extremes(geometry).Concat(ofFiles).Concat(spread).Where(geometry.IsSite).Append(geometry.MiddleSite)];
    }

    private static IEnumerable<int> Extremes(Geometry geometry) => geometry is LatticeGeometry lattice
        ? Enumerable.Range(0, 1 << lattice.Dimensions).Select(corner => lattice.Sides.Select((side, axis) => (corner >> axis & 1) * (side - 1) * lattice.StrideOf(axis)).Sum())
        : [Enumerable.Range(0, geometry.Cells).MinBy(geometry.DirectionsAt), Enumerable.Range(0, geometry.Cells).MaxBy(geometry.DirectionsAt)];
}
