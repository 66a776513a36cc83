namespace LVCluster.Sweeps;

internal static class TextFile
{
    public static string Read(string path, Func<string, BadInputException> refuse) => UserFile.Read(path, refuse, stream => Read(stream, refuse));

    /// <param name="stream">Is closed. It may be a pipe, which does not know its length.</param>
    public static string Read(Stream stream, Func<string, BadInputException> refuse)
    {
        using var reader = new StreamReader(stream);
        var text = GC.AllocateUninitializedArray<char>(Limits.FileBytes + 1);
        var length = reader.ReadBlock(text);
        return length <= Limits.FileBytes ? new string(text, 0, length) : throw refuse(TooLarge);
    }

    public static string TooLarge =>
        $"the text is larger than the limit of {Limits.FileBytes >> 20} MiB, includes counted. Use ranges instead of long lists, or split the sweep.";
}
