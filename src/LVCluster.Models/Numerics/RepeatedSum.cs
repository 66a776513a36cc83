namespace LVCluster.Models;

internal static class RepeatedSum
{
    /// <summary>What adding a term so many times gives, bit for bit, in a time that grows with the logarithm of their number.</summary>
    public static double Of(double sum, double term, long times)
    {
        for (var lastStride = double.NaN; times > 0;)
        {
            var before = sum;
            (sum, times) = (sum + term, times - 1);
            if (sum == before || !double.IsFinite(sum)) break;

            // Between two powers of two, every addition after the first is rounded alike.
            var stride = double.IsNormal(sum) && Math.ILogB(sum) == Math.ILogB(before) && (sum > 0) == (before > 0) ? sum - before : double.NaN;
            if (stride == lastStride)
            {
                var edge = Math.ScaleB(Math.Sign(sum), Math.ILogB(sum) + ((stride > 0) == (sum > 0) ? 1 : 0));
                var skipped = (long)Math.Clamp(Math.Floor((edge - sum) / stride) - 2, 0, times);
                (sum, times) = (sum + skipped * stride, times - skipped);
            }
            lastStride = stride;
        }
        return sum;
    }
}
