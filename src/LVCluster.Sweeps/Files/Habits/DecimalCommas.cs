using System.Text.RegularExpressions;

namespace LVCluster.Sweeps;

/// <summary>HOCON reads [0,1, 0,2] as four whole numbers and [1,000] as two, where their writer probably meant something else.</summary>
internal static partial class DecimalCommas
{
    /// <summary>Joins such items into one text again. <see cref="NumberDoubts"/> refuses it.</summary>
    /// <param name="joined">The items that a comma between two digits joins to the next one, ascending.</param>
    /// <param name="isBare">Whether the list has no brackets, so that all of it may be one number.</param>
    public static List<HoconValue> Rejoin(List<HoconValue> items, IReadOnlyList<int> joined, bool isBare)
    {
        if (joined.Count == 0) return items;
        var texts = items.Select(item => (item as HoconText)?.Text ?? "").ToList();
        var pairs = joined.Where(index => Whole.IsMatch(texts[index]) && texts[index + 1].Length > 0)
            .Where(index => !texts[index + 1].Contains('.') || HasLeadingZero(texts[index + 1])).ToList();
        var isAllJoined = isBare && joined.Count == items.Count - 1 && items.TrueForAll(item => item is HoconText);
        var isOnePair = items.Count == 2 && pairs.Count == 1;
        var isOneNumber = isAllJoined
            && (isOnePair || texts.Exists(HasLeadingZero) || NumberDoubts.WithoutGrouping(string.Join(',', texts)) is not null);

        // A list that is tight throughout, like [2,10,30], is taken at its word unless it repeats a number.
        var joinsNoThree = joined.Zip(joined.Skip(1)).All(next => next.Second > next.First + 1);
        var spacedInPairs = pairs.Count == joined.Count && joined.Count < items.Count - 1 && joinsNoThree;
        var repeats = pairs.Count == items.Count - 1 && items.Count > 2 && texts.Distinct().Count() < items.Count;
        if (!isOneNumber && !spacedInPairs && !repeats && !pairs.Exists(index => HasLeadingZero(texts[index + 1]))) return items;

        var joinsNext = (isOneNumber ? joined : pairs).ToHashSet();
        List<HoconValue> rejoined = [];
        for (int first = 0, last = 0; first < items.Count; first = ++last)
        {
            while (joinsNext.Contains(last)) last++;
            rejoined.Add(last == first ? items[first] : (HoconText)items[first] with { Text = string.Join(',', texts[first..(last + 1)]) });
        }
        return rejoined;
    }

    /// <summary>As lists, 2*0,5 and 0:0,5:2 would have a factor of zero and a range that ends there.</summary>
    public static void CheckFormula(HoconScanner scanner)
    {
        if (scanner.Match(AfterSignAndZero) is { Success: true } decimals)
            throw scanner.Place.Refuse($"0{decimals.Value} looks like a decimal comma. Write 0.{decimals.Value[1..]}, or a space after every comma of a list.");
    }

    public static bool HasLeadingZero(string number) => number is ['0', >= '0' and <= '9', ..];

    [GeneratedRegex(@"\A[+-]?[0-9]+\z")]
    private static partial Regex Whole { get; }

    [GeneratedRegex(@"\G(?<=(?:\b[0-9]{1,40}|[)}])[ \t]{0,9}[:*/^][ \t]{0,9}-?0),[0-9]{1,40}")]
    private static partial Regex AfterSignAndZero { get; }
}
