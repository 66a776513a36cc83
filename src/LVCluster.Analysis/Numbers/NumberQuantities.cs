namespace LVCluster.Analysis;

/// <summary>The quantities that the <see cref="RunNumber"/>s of recordings become in `points`.</summary>
internal static class NumberQuantities
{
    /// <summary>
    /// A number whose name is taken gets its recording's name before it, so that adding a recording renames no column.
    /// Nor do the names depend on which other recordings a sweep has.
    /// </summary>
    public static IReadOnlyList<Quantity> Of(Model model, IEnumerable<Recording> recordings)
    {
        HashSet<string> taken = [.. PointsTable.Columns(model, Quantity.Of(model), []).Select(column => column.Name), Quantity.Persists, Quantity.Persisting];
        var named = model.Recordings.Union(recordings)
            .ToDictionary(recording => recording, recording => recording.Numbers(model).Select(number => Named(number.Column, recording)).ToList());
        return [.. recordings.SelectMany(recording => named[recording])];

        Quantity Named(Column column, Recording recording)
        {
            var quantity = new Quantity(column.Name, Words.WithUnit(column.Name, column.Unit), QuantityKind.Mean, column)
            {
                Meaning = $"{column.Meaning}. Mean over replicas, with the recording `{recording.Name}`",
                MayLackRuns = true,
                IsDrawnBySize = true,
            };
            var names = quantity.Columns.Select(own => own.Name).ToList();
            if (taken.Overlaps(names)) return Named(column.Renamed($"{recording.Name}_{column.Name}"), recording);
            taken.UnionWith(names);
            return quantity;
        }
    }
}
