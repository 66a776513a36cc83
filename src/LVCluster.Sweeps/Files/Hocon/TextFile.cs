namespace LVCluster.Sweeps;

internal static class TextFile
{
    /// <param name="refuse">Turns a problem into an error that says who asked for the file.</param>
    public static string Read(string path, Func<string, BadInputException> refuse)
    {
        try
        {
            path = UserPath.Resolve(path);
            if (Directory.Exists(path)) throw refuse("this is a folder. Name a file.");
            return Read(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite), refuse);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException or PathTooLongException)
        {
            throw refuse("there is no such file. Check its name and folder.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw refuse($"the file cannot be read ({error.Message.TrimEnd('.')}). Check its permissions.");
        }
    }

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
