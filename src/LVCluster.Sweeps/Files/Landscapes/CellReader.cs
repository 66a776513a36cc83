using System.Globalization;
using System.Text.RegularExpressions;

namespace LVCluster.Sweeps;

/// <summary>Reads the cells of one grid, and sees that points and commas mean one thing in all of them.</summary>
internal sealed partial class CellReader(DataFile file, char separator)
{
    private (int Line, string Cell, char Mark)? firstWithMark;
    private bool markIsDecimal;

    public static bool IsMissing(string cell) => cell.ToUpperInvariant() is "NA" or "NAN" or "-NAN" or "N/A" or "#N/A" or "<NA>" or "NODATA" or "NULL";

    /// <summary>What GIS programs write where they have no data: -9999, or an end of the range of a 32-bit float.</summary>
    public static bool IsPlaceholder(double value) => value == -9999 || Math.Abs(value) is >= 3.4e38 and <= 3.41e38;

    /// <summary>Null unless the cell is a finite number, with a decimal point or comma.</summary>
    public static double? Number(string cell) =>
        double.TryParse(cell.Replace(',', '.').Replace('−', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
        && double.IsFinite(value) ? value : null;

    /// <summary>NaN for a word that means no data, and null for any other text.</summary>
    public double? Read(string cell, int line)
    {
        if (Number(cell) is not { } value) return IsMissing(cell) ? double.NaN : bool.TryParse(cell, out var truth) ? (truth ? 1 : 0) : null;
        if (cell.AsSpan().IndexOfAny('.', ',') is >= 0 and var at)
        {
            var first = firstWithMark ??= (line, cell, cell[at]);
            if (first.Mark != cell[at])
            {
                throw file.Refuse(line, $"{Spelling.Quote(cell)} and {Spelling.Quote(first.Cell)} on line {first.Line} mix points and commas. "
                    + "Use one decimal mark, and none between thousands.");
            }
            markIsDecimal = markIsDecimal || cell[at] == (separator == ';' ? ',' : '.') || !Thousands().IsMatch(cell);
        }
        return value == 0 ? 0 : value;
    }

    public BadInputException NotANumber(string cell, int line) => file.Refuse(line,
        $"{Spelling.Quote(cell)} is not a finite number. Write a plain number with no unit or mark between thousands, or NA for a cell without data. "
        + "If the line is a remark, begin it with \"# \".");

    public void RefuseUnclearMark()
    {
        if (firstWithMark is var (line, cell, _) && !markIsDecimal)
            throw file.Refuse(line, $"{Spelling.Quote(cell)} may have decimals or thousands. Write {cell}0 for decimals, or save thousands without a mark.");
    }

    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2}[.,]\d{3}$")]
    private static partial Regex Thousands();
}
