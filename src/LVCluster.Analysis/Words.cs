using System.Globalization;

using LVCluster.Models.Reactions;

namespace LVCluster.Analysis;

/// <summary>Numbers and points as the terminal, the figures and the report write them.</summary>
internal static class Words
{
    public static string Number(double value, int digits = 4) => double.IsNaN(value) ? "–" : Parameter.FormatNumber(Rounded(value, digits));

    /// <summary>To so many significant digits.</summary>
    public static double Rounded(double value, int digits) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>Enough digits to tell the ends of an interval apart.</summary>
    public static int DigitsFor(Estimate estimate)
    {
        var ratio = Math.Abs(estimate.Value / (estimate.High - estimate.Low));
        return double.IsFinite(ratio) && ratio > 0 ? Math.Clamp((int)Math.Ceiling(Math.Log10(ratio)) + 2, 3, 15) : 4;
    }

    public static string Range(Estimate estimate) =>
        double.IsNaN(estimate.Low) ? "–" : $"{Number(estimate.Low, DigitsFor(estimate))} to {Number(estimate.High, DigitsFor(estimate))}";

    public static string WithRange(Estimate estimate) =>
        double.IsNaN(estimate.Low) ? Number(estimate.Value, 3) : $"{Number(estimate.Value, DigitsFor(estimate))} ({Range(estimate)})";

    public static string Join(params IEnumerable<string> parts) => string.Join(", ", parts.Where(part => part.Length > 0));

    /// <summary>Such as "a, b and c".</summary>
    public static string Listed(IEnumerable<string> items) => items.ToList() switch
    {
        [_, .., var last] all => $"{string.Join(", ", all.SkipLast(1))} and {last}",
        var fewer => string.Concat(fewer),
    };

    public static string WithUnit(string name, string unit) => unit is "" || unit == name || unit == $"{name}s" ? name : $"{name} ({unit})";

    public static string Value(Parameter parameter, double value) =>
        parameter is RealParameter && double.IsFinite(value) ? Number(value, 6) : parameter.Format(value);

    public static string[] Values(ParameterSet point, IEnumerable<Parameter> parameters) =>
        [.. parameters.Select(parameter => Value(parameter, point.Number(parameter)))];

    /// <summary>Such as "lambda = 0.1, period = 30".</summary>
    public static string Place(ParameterSet point, IEnumerable<Parameter> parameters) =>
        string.Join(", ", parameters.Select(parameter => $"{parameter.Name} = {Value(parameter, point.Number(parameter))}"));

    /// <summary>A figure's title. A built-in model in mean field says so in its name.</summary>
    public static string Title(Model model, string subject) => $"{model.Name}{(model is ReactionMeanFieldModel ? " in mean field" : "")}: {subject}";

    /// <summary>What a result is conditional on, such as "at size 64 and 1000 steps".</summary>
    public static string Conditions(Sweep sweep)
    {
        var steps = Fixed(sweep, Model.Steps.Name) is { } count ? (count == "1" ? "1 step" : $"{count} steps") : "each number of steps";
        var hasSize = sweep.Model.Parameters.Any(parameter => parameter.Name == LatticeShape.SizeParameter.Name);
        if (!hasSize || sweep.Model is ReactionMeanFieldModel) return $"at {steps}";
        return $"at {(Fixed(sweep, LatticeShape.SizeParameter.Name) is { } size ? $"size {size}" : "each size")} and {steps}";
    }

    /// <summary>Rows of cells as lines with aligned columns.</summary>
    public static IEnumerable<string> Aligned(IReadOnlyList<string[]> rows)
    {
        var widths = rows.FirstOrDefault([]).Select((_, column) => rows.Max(row => row[column].Length)).ToArray();
        return rows.Select(row => string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd());
    }

    public static IEnumerable<string> Wrap(string text, int letters)
    {
        var line = "";
        foreach (var word in text.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (line.Length > 0 && line.Length + word.Length >= letters)
            {
                yield return line;
                line = "";
            }
            line += line.Length == 0 ? word : $" {word}";
        }
        if (line.Length > 0) yield return line;
    }

    private static string? Fixed(Sweep sweep, string name) =>
        sweep.Grid.Axes.Any(axis => axis.Count > 1 && axis.Parameters.Any(parameter => parameter.Name == name))
            ? null
            : Parameter.FormatNumber(sweep.Grid[0].Number(name));
}
