using LVCluster.Models;
using Parquet;
using Parquet.Schema;

namespace LVCluster.Results;

/// <summary>The bytes of a file were read, and are not what we write. A failing disk or a lack of permission is never this.</summary>
internal sealed class UnreadableFileException(string path, Exception cause) : IOException($"{path} cannot be read as a table: {cause.Message}", cause)
{
    public string Path { get; } = path;
}

/// <summary>Reads a file that <see cref="ParquetOutput"/> wrote.</summary>
internal sealed class ParquetInput : IDisposable
{
    private readonly string path;
    private readonly SourceStream stream;
    private readonly ParquetReader reader;
    private readonly CancellationToken stop;

    /// <param name="stop">Heeded before each row group.</param>
    public ParquetInput(string path, CancellationToken stop = default)
        : this(path, new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete), stop)
    {
    }

    public ParquetInput(string path, Stream file, CancellationToken stop)
    {
        (this.path, this.stop) = (path, stop);
        try
        {
            stream = new SourceStream(file);
            reader = Decode(() => ParquetReader.CreateAsync(stream, cancellationToken: CancellationToken.None).GetAwaiter().GetResult());
            Columns = Decode(() => reader.Schema.DataFields.Select(Describe).ToList());
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public IReadOnlyList<Column> Columns { get; }

    public IReadOnlyDictionary<string, string> Metadata => reader.CustomMetadata;

    public int RowGroupCount => reader.RowGroupCount;

    public static Table ReadAll(string path)
    {
        using var input = new ParquetInput(path);
        return input.RowGroupCount == 0 ? new TableBuilder(input.Columns).Build() : Table.Concat([.. input.RowGroups()]);
    }

    /// <param name="columns">Null for all. Those that the file lacks are left out.</param>
    public IEnumerable<Table> RowGroups(IReadOnlyCollection<string>? columns = null) =>
        Enumerable.Range(0, RowGroupCount).Select(index => RowGroup(index, columns));

    public Table RowGroup(int index, IReadOnlyCollection<string>? columns = null) => Decode(() =>
    {
        stop.ThrowIfCancellationRequested();
        using var group = reader.OpenRowGroupReader(index);
        var wanted = Columns.Zip(reader.Schema.DataFields).Where(pair => columns?.Contains(pair.First.Name) ?? true).ToList();
        return new Table([.. wanted.Select(pair => pair.First)], [.. wanted.Select(pair => pair.First.Type switch
        {
            ColumnType.Text => (Array)ReadTexts(group, pair.Second),
            ColumnType.Bytes => ReadBytes(group, pair.Second),
            ColumnType.Integer => ReadNumbers<long>(group, pair.Second, value => value),
            ColumnType.Flag => ReadNumbers<bool>(group, pair.Second, value => value ? 1 : 0),
            _ => ReadNumbers<double>(group, pair.Second, value => value),
        })]);
    });

    /// <summary>Makes sense of some of the file, and blames the file only for what is its fault.</summary>
    /// <exception cref="UnreadableFileException">The bytes make no sense.</exception>
    public T Decode<T>(Func<T> decode)
    {
        try
        {
            return decode();
        }
        catch (Exception) when (stream.DiskFailure is { } failure)
        {
            // On a network disk, a file that another machine deletes is lost even to those who hold it open.
            throw File.Exists(path)
                ? new IOException($"{path} cannot be read: {failure.Message}", failure)
                : new FileNotFoundException($"{path} was deleted while it was being read.", path, failure);
        }
        catch (Exception failure) when (failure is not UnreadableFileException && !IsFaultOfTheProcess(failure))
        {
            throw new UnreadableFileException(path, failure);
        }
    }

    public void Decode(Action decode) => Decode(() =>
    {
        decode();
        return true;
    });

    public void Dispose()
    {
        reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
        stream.Dispose();
    }

    /// <summary>A process at its limits fails to allocate, or to load the decoder's own code.</summary>
    private static bool IsFaultOfTheProcess(Exception failure) =>
        failure is OperationCanceledException or OutOfMemoryException or UnauthorizedAccessException or TypeInitializationException
            or FileNotFoundException or FileLoadException or TypeLoadException or BadImageFormatException
        || (failure.InnerException is { } cause && IsFaultOfTheProcess(cause));

    private static string?[] ReadTexts(ParquetRowGroupReader group, DataField field)
    {
        var texts = new string?[group.RowCount];
        group.ReadAsync(field, texts.AsMemory()).AsTask().GetAwaiter().GetResult();
        for (var i = 1; i < texts.Length; i++)
            if (texts[i] == texts[i - 1]) texts[i] = texts[i - 1]; // ids repeat for many rows; keep one copy
        return texts;
    }

    private static byte[]?[] ReadBytes(ParquetRowGroupReader group, DataField field)
    {
        var bytes = new byte[]?[group.RowCount];
        group.ReadAsync(field, bytes.AsMemory()).AsTask().GetAwaiter().GetResult();
        return bytes;
    }

    private static double[] ReadNumbers<T>(ParquetRowGroupReader group, DataField field, Func<T, double> convert) where T : struct
    {
        var values = new T?[group.RowCount];
        group.ReadAsync<T>(field, values.AsMemory()).AsTask().GetAwaiter().GetResult();
        return Array.ConvertAll(values, value => value is { } known ? convert(known) : double.NaN);
    }

    private static Column Describe(DataField field) =>
        field.ClrType == typeof(double) ? Column.Real(field.Name, "")
        : field.ClrType == typeof(long) ? Column.Integer(field.Name, "")
        : field.ClrType == typeof(bool) ? Column.Flag(field.Name, "")
        : field.ClrType == typeof(ReadOnlyMemory<byte>) ? Column.Bytes(field.Name, "")
        : Column.Text(field.Name, "");
}
