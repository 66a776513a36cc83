using System.Runtime.InteropServices;
using LVCluster.Models;

namespace LVCluster.Results;

/// <summary>Small tables parked in the system's temporary folder, since a result folder may be read-only. The file goes with the process.</summary>
internal sealed class SpillFile : IDisposable
{
    private const byte Null = 0, AsBefore = 1, Text = 2;

    private readonly IReadOnlyList<Column> columns;
    private readonly FileStream file;

    public SpillFile(IReadOnlyList<Column> columns)
    {
        this.columns = columns;
        var path = Path.Combine(Path.GetTempPath(), $"lvcluster-export-{Guid.NewGuid():N}");
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.ReadWrite, BufferSize = 0 };
        if (OperatingSystem.IsWindows()) options.Options = FileOptions.DeleteOnClose;
        else options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        file = Writing(() => new FileStream(path, options));
        if (!OperatingSystem.IsWindows()) File.Delete(path);
    }

    /// <returns>Where to read it.</returns>
    public long Append(Table table)
    {
        using var page = new MemoryStream();
        using var writer = new BinaryWriter(page);
        writer.Write(table.RowCount);
        foreach (var cells in columns.Select(column => table.Cells(column.Name)))
        {
            if (cells is double[] numbers) writer.Write(MemoryMarshal.AsBytes(numbers.AsSpan()));
            else if (cells is byte[]?[] packed) WritePacked(writer, packed);
            else WriteTexts(writer, (string?[])cells);
        }

        return Writing(() =>
        {
            var position = file.Seek(0, SeekOrigin.End);
            file.Write(BitConverter.GetBytes((int)page.Length));
            page.WriteTo(file);
            return position;
        });
    }

    public Table Read(long position)
    {
        file.Position = position;
        using var reader = new BinaryReader(new MemoryStream(ReadBytes(BitConverter.ToInt32(ReadBytes(sizeof(int))))));
        var rows = reader.ReadInt32();
        return new Table(columns, [.. columns.Select(column => column.Type switch
        {
            ColumnType.Text => (Array)ReadTexts(reader, rows),
            ColumnType.Bytes => ReadPacked(reader, rows),
            _ => ReadNumbers(reader, rows),
        })]);
    }

    public void Dispose() => file.Dispose();

    private static T Writing<T>(Func<T> write)
    {
        try
        {
            return write();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"A large table is sorted in {Path.GetTempPath()}, which failed: {failure.Message.TrimEnd('.')}. "
                + $"Set {(OperatingSystem.IsWindows() ? "TMP" : "TMPDIR")} to a folder with room.", failure);
        }
    }

    private static void WriteTexts(BinaryWriter writer, string?[] texts)
    {
        for (var row = 0; row < texts.Length; row++)
        {
            var kind = texts[row] is null ? Null : row > 0 && texts[row] == texts[row - 1] ? AsBefore : Text;
            writer.Write(kind);
            if (kind == Text) writer.Write(texts[row]!);
        }
    }

    private static string?[] ReadTexts(BinaryReader reader, int rows)
    {
        var texts = new string?[rows];
        for (var row = 0; row < rows; row++) texts[row] = reader.ReadByte() switch { Null => null, AsBefore => texts[row - 1], _ => reader.ReadString() };
        return texts;
    }

    private static void WritePacked(BinaryWriter writer, byte[]?[] cells)
    {
        foreach (var bytes in cells)
        {
            writer.Write(bytes?.Length ?? -1);
            writer.Write(bytes ?? []);
        }
    }

    private static byte[]?[] ReadPacked(BinaryReader reader, int rows) =>
        [.. Enumerable.Range(0, rows).Select(_ => reader.ReadInt32() is >= 0 and var length ? reader.ReadBytes(length) : null)];

    private static double[] ReadNumbers(BinaryReader reader, int rows)
    {
        var numbers = new double[rows];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(numbers.AsSpan()));
        return numbers;
    }

    private byte[] ReadBytes(int count)
    {
        var bytes = new byte[count];
        file.ReadExactly(bytes);
        return bytes;
    }
}
