namespace LVCluster.Sweeps;

internal static class UserFile
{
    /// <param name="refuse">Turns a problem into an error that says who asked for the file.</param>
    public static T Read<T>(string path, Func<string, BadInputException> refuse, Func<FileStream, T> read)
    {
        try
        {
            path = UserPath.Resolve(path);
            if (Directory.Exists(path)) throw refuse("this is a folder. Name a file.");
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            return read(stream);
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
}
