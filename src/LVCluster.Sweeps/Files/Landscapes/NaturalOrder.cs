namespace LVCluster.Sweeps;

/// <summary>Runs of digits compare as numbers, and all else by UTF-16 code. It numbers a network's nodes, so no locale or library may change it.</summary>
internal static class NaturalOrder
{
    public static int Compare(string first, string second)
    {
        ReadOnlySpan<char> a = first, b = second;
        while (!a.IsEmpty && !b.IsEmpty)
        {
            var (m, n) = (Digits(a), Digits(b));
            var areNumbers = m > 0 && n > 0;
            var order = areNumbers ? CompareNumbers(a[..m].TrimStart('0'), b[..n].TrimStart('0')) : a[0] - b[0];
            if (order != 0) return order;
            a = a[(areNumbers ? m : 1)..];
            b = b[(areNumbers ? n : 1)..];
        }
        return a.Length != b.Length ? a.Length - b.Length : string.CompareOrdinal(first, second);
    }

    private static int Digits(ReadOnlySpan<char> text) => text.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? end : text.Length;

    private static int CompareNumbers(ReadOnlySpan<char> a, ReadOnlySpan<char> b) => a.Length != b.Length ? a.Length - b.Length : a.SequenceCompareTo(b);
}
