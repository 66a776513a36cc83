namespace LVCluster.Analysis;

/// <summary>Consecutive rows of a recording that belong to one run, or to one point's mean.</summary>
/// <param name="Owner">The position of that run or point among those asked for.</param>
/// <param name="Converted">Columns of the table as numbers, shared by its blocks.</param>
internal readonly record struct RowBlock(int Owner, Table Table, int Start, int End, Dictionary<string, double[]> Converted)
{
    /// <summary>The whole table's cells of a key or value of the recording, or of that value's mean.</summary>
    public double[] Numbers(Column column)
    {
        if (Converted.TryGetValue(column.Name, out var known)) return known;
        var mean = $"{column.Name}_mean";
        var hasOnlyMean = !Table.Has(column.Name) && Table.Has(mean);
        return Converted[column.Name] = hasOnlyMean ? Table.Numbers(mean) : StoredRuns.AsNumbers(Table, column);
    }
}

/// <summary>Streams a recording's rows for a few runs or points. Each one's rows come in their stored order.</summary>
internal static class RecordingReader
{
    /// <summary>What figures show of each point: its mean if only that is kept, otherwise replica 0.</summary>
    public static IEnumerable<RowBlock> Shown(Gallery gallery, RecordingRequest request, IReadOnlyList<ParameterSet> points)
    {
        var settings = gallery.Map.Sweep.Settings;
        return request.MeanOnly
            ? Means(gallery.Folder, gallery.Means.NameOf(request.Recording), [.. points.Select(point => RunId.PointId(settings.Model, point))])
            : Runs(Inventory.WithEarlier(gallery.Folder, Part.DirectoryOf(request)), [.. points.Select(point => RunId.Of(settings, point, 0))]);
    }

    public static IEnumerable<RowBlock> Runs(Inventory parts, IReadOnlyList<RunId> runs)
    {
        var (wanted, owners) = (runs.ToHashSet(), OwnersOf(runs.Select(run => run.ToString())));
        return parts.Inputs().Where(part => part.CoveredRuns().Any(wanted.Contains)).SelectMany(part => Blocks(part, Schemas.RunId.Name, owners));
    }

    private static IEnumerable<RowBlock> Means(ResultFolder folder, string table, IReadOnlyList<string> pointIds)
    {
        using var input = new ParquetInput(folder[$"{table}.parquet"], folder.Stop);
        foreach (var block in Blocks(input, Schemas.PointId.Name, OwnersOf(pointIds))) yield return block;
    }

    private static Dictionary<string, int> OwnersOf(IEnumerable<string> ids) =>
        ids.Index().ToDictionary(entry => entry.Item, entry => entry.Index);

    private static IEnumerable<RowBlock> Blocks(ParquetInput input, string idColumn, Dictionary<string, int> owners)
    {
        for (var group = 0; group < input.RowGroupCount; group++)
        {
            var ids = input.RowGroup(group, [idColumn]).Texts(idColumn);
            Table? table = null;
            var converted = new Dictionary<string, double[]>();
            for (int start = 0, end = 0; start < ids.Length; start = end)
            {
                while (end < ids.Length && ids[end] == ids[start]) end++;
                if (!owners.TryGetValue(ids[start]!, out var owner)) continue;
                table ??= input.RowGroup(group, [.. input.Columns.Select(column => column.Name).Where(name => name != idColumn)]);
                yield return new RowBlock(owner, table, start, end, converted);
            }
        }
    }
}
