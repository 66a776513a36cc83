namespace LVCluster.Sweeps;

/// <summary>A habitat or network file, and the means to speak of its lines. Line 0 is the file as a whole.</summary>
internal sealed class DataFile(string path, Place place, Action<string> note, Func<TextReader> openText)
{
    private const int BlockBytes = 1 << 16;

    public ArraySegment<byte> Bytes { get; private init; } = ArraySegment<byte>.Empty;

    public bool IsPng => Bytes is [0x89, (byte)'P', (byte)'N', (byte)'G', ..];

    public TextReader OpenText() => openText();

    public BadInputException Refuse(int line, string problem) => place.Refuse($"{new Place(path, line)}: {problem}");

    public void Note(int line, string remark) => note($"{place}: {new Place(path, line)}: {remark}");

    public static DataFile OfText(string name, string text) => new(name, new("the model", 0), _ => { }, () => new StringReader(text));

    /// <param name="remedy">What to do with a file of another format.</param>
    public static DataFile Load(string path, Place place, Action<string> note, string remedy)
    {
        var bytes = ReadBytes(path, problem => place.Refuse($"{path}: {problem}"));
        var file = new DataFile(path, place, note, () => new StreamReader(new MemoryStream(bytes.Array!, 0, bytes.Count))) { Bytes = bytes };
        if (file.IsPng) return file;
        if (FormatOf(bytes) is { } format) throw file.Refuse(0, $"this is {format}. {remedy}");
        using var text = file.OpenText();
        var start = new char[BlockBytes];
        if (start.AsSpan(0, text.ReadBlock(start)).Contains('\0')) throw file.Refuse(0, $"this is not text in UTF-8. {remedy}");
        for (var rest = bytes.AsSpan(); rest.Length > Limits.LandscapeLineBytes;)
        {
            var end = rest[..Limits.LandscapeLineBytes].LastIndexOfAny("\r\n"u8);
            if (end < 0) throw file.Refuse(0, $"a line is longer than the limit of {Limits.LandscapeLineBytes >> 20} MiB. {remedy}");
            rest = rest[(end + 1)..];
        }
        return file;
    }

    private static string? FormatOf(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0x49, 0x49, 42 or 43, 0, ..] or [0x4D, 0x4D, 0, 42 or 43, ..] => "a TIFF picture",
        [0xFF, 0xD8, 0xFF, ..] => "a JPEG picture, whose compression changes values",
        [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] => "a workbook (XLSX, XLS or ODS) or a ZIP archive",
        [0x1F, 0x8B, ..] => "packed with gzip",
        _ => null,
    };

    private static ArraySegment<byte> ReadBytes(string path, Func<string, BadInputException> refuse)
    {
        var tooLarge = $"the file is larger than the limit of {Limits.LandscapeBytes >> 20} MiB. Use a coarser grid or a smaller network.";
        return UserFile.Read(path, refuse, stream =>
        {
            // A pipe or a device does not know its length.
            var length = stream.CanSeek ? stream.Length : 0;
            var bytes = length <= Limits.LandscapeBytes ? new MemoryStream((int)length) : throw refuse(tooLarge);
            var block = new byte[BlockBytes];
            for (int count; (count = stream.ReadAtLeast(block, block.Length, throwOnEndOfStream: false)) > 0;)
                bytes.Write(block, 0, bytes.Length + count <= Limits.LandscapeBytes ? count : throw refuse(tooLarge));
            return bytes.Length > 0 ? new ArraySegment<byte>(bytes.GetBuffer(), 0, (int)bytes.Length) : throw refuse("the file is empty. Save it again.");
        });
    }
}
