namespace LVCluster.Sweeps;

/// <summary>HOCON reads [0,1, 0,2] as four whole numbers, where its writer probably meant two fractions.</summary>
internal static class DecimalCommas
{
    /// <param name="joined">The items that a comma between two digits joins to the next one, ascending.</param>
    public static void Check(IReadOnlyList<HoconValue> items, IReadOnlyList<int> joined)
    {
        var pairs = joined.Select(index => (Whole: items[index] as HoconText, Fraction: items[index + 1] as HoconText))
            .Where(pair => pair.Whole is not null && pair.Fraction is not null)
            .Select(pair => (pair.Whole!.Place, Whole: pair.Whole.Text, Fraction: pair.Fraction!.Text))
            .Where(pair => !pair.Whole.Contains('.') && !pair.Fraction.Contains('.'))
            .ToList();
        if (pairs.Count == 0) return;

        // A list that is tight throughout, like [2,10,30], is taken at its word unless it repeats a number.
        var spacedInPairs = pairs.Count == joined.Count && joined.Count < items.Count - 1 && joined.Zip(joined.Skip(1)).All(next => next.Second > next.First + 1);
        var repeats = pairs.Count == items.Count - 1 && items.Count > 2 && pairs.Select(pair => pair.Whole).Append(pairs[^1].Fraction).Distinct().Count() < items.Count;
        foreach (var (place, whole, fraction) in pairs)
        {
            if (spacedInPairs || repeats || fraction is ['0', >= '0' and <= '9', ..])
                throw place.Refuse($"{Describe(whole, fraction)}, or put a space after every comma of the list.");
        }
    }

    public static string Describe(string whole, string fraction) =>
        $"{Spelling.Show($"{whole},{fraction}")} looks like a number with a decimal comma. Write {Spelling.Show($"{whole}.{fraction}")} with a point and no thousands separator";
}
