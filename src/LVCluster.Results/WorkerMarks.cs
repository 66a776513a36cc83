namespace LVCluster.Results;

/// <summary>What a head leaves in its folder for the workers that see it too.</summary>
internal static class WorkerMarks
{
    private const string TokenPrefix = "token-", DoneFile = "done";

    /// <summary>Makes a file with a new name, by which a worker tells this very folder from a copy at the same path.</summary>
    public static void Begin(ResultFolder folder, Guid token)
    {
        DeleteTokens(folder);
        folder.Delete($".state/{DoneFile}");
        folder.WriteText($".state/{TokenPrefix}{token:N}", "", sync: false);
    }

    public static bool HasToken(ResultFolder folder, Guid token) => File.Exists(folder.State($"{TokenPrefix}{token:N}"));

    /// <summary>For a worker that was out of touch when the sweep ended.</summary>
    public static void MarkDone(ResultFolder folder, string sweep)
    {
        folder.WriteText($".state/{DoneFile}", sweep, sync: false);
        DeleteTokens(folder);
    }

    public static bool IsDone(ResultFolder folder, string sweep)
    {
        try
        {
            return File.Exists(folder.State(DoneFile)) && File.ReadAllText(folder.State(DoneFile)) == sweep;
        }
        catch (IOException gone) when (gone is FileNotFoundException || !File.Exists(folder.State(DoneFile)))
        {
            return false; // a new head has just deleted it
        }
    }

    private static void DeleteTokens(ResultFolder folder)
    {
        foreach (var token in Directory.GetFiles(folder.State(""), TokenPrefix + "*")) folder.Delete(token);
    }
}
