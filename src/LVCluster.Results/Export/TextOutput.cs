using System.Globalization;
using System.Text;
using System.Text.Json;
using LVCluster.Models;

namespace LVCluster.Results;

/// <summary>Tables as text that is the same under any locale and gives back every double exactly.</summary>
internal static class TextOutput
{
    /// <summary>RFC 4180 with LF line ends. Null is an empty field.</summary>
    public static void WriteDelimited(Stream stream, TableExport export, char delimiter)
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true) { NewLine = "\n" };
        writer.WriteLine(string.Join(delimiter, export.Columns.Select(column => Field(column.Name, delimiter))));
        foreach (var table in export.Rows)
        {
            var cells = export.Columns.Select(column => table.Cells(column.Name)).ToArray();
            for (var row = 0; row < table.RowCount; row++)
            {
                for (var i = 0; i < cells.Length; i++)
                {
                    if (i > 0) writer.Write(delimiter);
                    writer.Write(cells[i] is double[] numbers ? Number(numbers[row], export.Columns[i].Type) : Field(((string?[])cells[i])[row], delimiter));
                }
                writer.WriteLine();
            }
        }
    }

    /// <param name="asLines">An object a line, instead of one array.</param>
    public static void WriteJson(Stream stream, TableExport export, bool asLines)
    {
        using var writer = new Utf8JsonWriter(stream);
        var separator = asLines ? "" : "[\n";
        foreach (var table in export.Rows)
        {
            var cells = export.Columns.Select(column => table.Cells(column.Name)).ToArray();
            for (var row = 0; row < table.RowCount; row++)
            {
                stream.Write(Encoding.ASCII.GetBytes(separator));
                separator = asLines ? "\n" : ",\n";
                writer.WriteStartObject();
                foreach (var (i, column) in export.Columns.Index())
                {
                    writer.WritePropertyName(column.Name);
                    if (cells[i] is not double[] numbers) writer.WriteStringValue(((string?[])cells[i])[row]);
                    else if (double.IsNaN(numbers[row])) writer.WriteNullValue();
                    else if (double.IsInfinity(numbers[row])) writer.WriteStringValue(Number(numbers[row], column.Type));
                    else writer.WriteRawValue(Number(numbers[row], column.Type));
                }
                writer.WriteEndObject();
                writer.Flush();
                writer.Reset();
            }
        }
        stream.Write(asLines ? "\n"u8 : separator == "[\n" ? "[]\n"u8 : "\n]\n"u8);
    }

    private static string Number(double value, ColumnType type) =>
        double.IsNaN(value) ? ""
        : double.IsInfinity(value) ? (value > 0 ? "inf" : "-inf")
        : type == ColumnType.Flag ? (value == 0 ? "false" : "true")
        : type == ColumnType.Integer ? ((long)value).ToString(CultureInfo.InvariantCulture)
        : WithPoint(Parameter.FormatNumber(value));

    /// <summary>Readers guess types from the first rows, and would take a column that begins with zeros for integers.</summary>
    private static string WithPoint(string real) => real.AsSpan().ContainsAny('.', 'e') ? real : real + ".0";

    private static string Field(string? text, char delimiter)
    {
        if (string.IsNullOrEmpty(text)) return "";
        // A spreadsheet would run text that starts like a formula; the apostrophe keeps it text.
        if (text[0] is '\t' or '\r' || text.TrimStart() is ['=' or '+' or '-' or '@', ..]) text = "'" + text;
        return text.AsSpan().IndexOfAny([delimiter, '"', '\n', '\r', ';']) < 0 ? text : $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }
}
