using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using CsvHelper;
using CsvHelper.Configuration;
using LVCluster.Models;

namespace LVCluster.Results;

/// <summary>Tables as text that is the same under any locale and gives back every double exactly.</summary>
internal static class TextOutput
{
    /// <summary>RFC 4180 with LF line ends. Null is an empty field.</summary>
    public static void WriteDelimited(Stream stream, TableExport export, char delimiter)
    {
        // A spreadsheet in many countries splits at semicolons.
        var special = SearchValues.Create([delimiter, '"', '\n', '\r', ';']);
        var format = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = $"{delimiter}",
            NewLine = "\n",
            ShouldQuote = field => field.Field.AsSpan().ContainsAny(special),
        };
        using var writer = new CsvWriter(new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true), format);
        foreach (var column in export.Columns) writer.WriteField(AsText(column.Name));
        writer.NextRecord();
        foreach (var (cells, row) in RowsOf(export))
        {
            for (var i = 0; i < cells.Length; i++)
                writer.WriteField(cells[i] is double[] numbers ? Number(numbers[row], export.Columns[i].Type) : AsText(Text(cells[i], row) ?? ""));
            writer.NextRecord();
        }
    }

    /// <param name="asLines">An object a line, instead of one array.</param>
    public static void WriteJson(Stream stream, TableExport export, bool asLines)
    {
        using var writer = new Utf8JsonWriter(stream);
        var separator = asLines ? "" : "[\n";
        foreach (var (cells, row) in RowsOf(export))
        {
            stream.Write(Encoding.ASCII.GetBytes(separator));
            separator = asLines ? "\n" : ",\n";
            writer.WriteStartObject();
            foreach (var (i, column) in export.Columns.Index())
            {
                writer.WritePropertyName(column.Name);
                if (cells[i] is not double[] numbers) writer.WriteStringValue(Text(cells[i], row));
                else if (double.IsNaN(numbers[row])) writer.WriteNullValue();
                else if (double.IsInfinity(numbers[row])) writer.WriteStringValue(Number(numbers[row], column.Type));
                else writer.WriteRawValue(Number(numbers[row], column.Type));
            }
            writer.WriteEndObject();
            writer.Flush();
            writer.Reset();
        }
        stream.Write(asLines ? "\n"u8 : separator == "[\n" ? "[]\n"u8 : "\n]\n"u8);
    }

    private static IEnumerable<(Array[] Cells, int Row)> RowsOf(TableExport export) =>
        from table in export.Rows
        let cells = export.Columns.Select(column => table.Cells(column.Name)).ToArray()
        from row in Enumerable.Range(0, table.RowCount)
        select (cells, row);

    private static string? Text(Array cells, int row) =>
        cells is string?[] texts ? texts[row] : ((byte[]?[])cells)[row] is { } bytes ? Convert.ToBase64String(bytes) : null;

    private static string Number(double value, ColumnType type) =>
        double.IsNaN(value) ? ""
        : double.IsInfinity(value) ? (value > 0 ? "inf" : "-inf")
        : type == ColumnType.Flag ? (value == 0 ? "false" : "true")
        : type == ColumnType.Integer ? ((long)value).ToString(CultureInfo.InvariantCulture)
        : WithPoint(Parameter.FormatNumber(value));

    /// <summary>Readers guess types from the first rows, and would take a column that begins with zeros for integers.</summary>
    private static string WithPoint(string real) => real.AsSpan().ContainsAny('.', 'e') ? real : real + ".0";

    /// <summary>A spreadsheet would run text that starts like a formula; the apostrophe keeps it text.</summary>
    private static string AsText(string text) => text is ['\t' or '\r', ..] || text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" + text : text;
}
