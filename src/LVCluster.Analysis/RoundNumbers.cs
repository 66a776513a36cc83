using System.Globalization;

namespace LVCluster.Analysis;

/// <summary>Values that are short to write, and the same on every machine.</summary>
internal static class RoundNumbers
{
    /// <summary>A decimal within half of <paramref name="resolution"/> of the value.</summary>
    public static double Near(double value, double resolution)
    {
        var exponent = Scientific(Math.Max(resolution, 1e-14 * Math.Abs(value))).Exponent;
        return Scaled(Math.Round(value / Scaled(1, exponent)), exponent) + 0.0; // adding zero turns −0 into 0
    }

    /// <summary>The next number with two digits.</summary>
    public static double Above(double value)
    {
        var exponent = Math.Max(0, Scientific(value).Exponent - 1);
        return Scaled(Math.Ceiling(value / Scaled(1, exponent)), exponent);
    }

    public static (char FirstDigit, int Exponent) Scientific(double value)
    {
        var digits = value.ToString("E14", CultureInfo.InvariantCulture);
        return (digits[0], int.Parse(digits.AsSpan(digits.IndexOf('E', StringComparison.Ordinal) + 1), CultureInfo.InvariantCulture));
    }

    public static double Scaled(double mantissa, int exponent) =>
        double.Parse(string.Create(CultureInfo.InvariantCulture, $"{mantissa:F0}e{exponent}"), CultureInfo.InvariantCulture);
}
