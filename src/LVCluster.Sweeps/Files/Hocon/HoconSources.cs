namespace LVCluster.Sweeps;

/// <summary>The texts that make up one document: a file, the files it includes and `--set` options, held to the limits together.</summary>
/// <param name="idOf">Gives equal ids to keys that count as the same.</param>
internal sealed class HoconSources(Func<string, string> idOf)
{
    private readonly Stack<string> open = [];
    private int includes, characters, values;

    /// <summary>The ids of every path that a substitution names, even one that a later value hides.</summary>
    public List<string[]> Substituted { get; } = [];

    public string IdOf(string key) => idOf(key);

    public IReadOnlyList<HoconField> Parse(string text, string fileName, KeyPath scope)
    {
        var start = new Place(fileName, 1);
        if ((characters += text.Length) > Limits.FileBytes) throw start.Refuse(TextFile.TooLarge);
        open.Push(Path.GetFullPath(fileName));
        var fields = new HoconParser(new HoconScanner(text, start), this, scope).ReadDocument();
        open.Pop();
        return fields;
    }

    public HoconField ParseOverride(string option) =>
        new HoconParser(new HoconScanner(option, new Place($"--set {Spelling.Show(option, 100)}", 0)), this, KeyPath.Top()).ReadOverride();

    public void CountValue(Place place)
    {
        if (++values > Limits.Values) throw place.Refuse($"there are more values than the limit of {Limits.Values:N0}. Use ranges instead of long lists.");
    }

    /// <summary>Reads what follows the word `include`, then the file that it names.</summary>
    public IReadOnlyList<HoconField> Include(HoconScanner scanner, KeyPath scope)
    {
        var place = scanner.Place;
        var name = ReadIncludedName(scanner);
        BadInputException Refuse(string problem) => place.Refuse($"cannot include {Spelling.Quote(name)}: {problem}");

        if (name.Contains("://") || name.Replace('\\', '/').StartsWith("//", StringComparison.Ordinal)) throw Refuse(LocalOnly);
        if (name.Length == 0 || name.Any(char.IsControl)) throw Refuse("that is no file name. Write / between folders.");
        var path = Path.Combine(Path.GetDirectoryName(place.Source) ?? "", name);
        if (!Path.Exists(path) && File.Exists(path + ".conf")) path += ".conf";

        if (open.Contains(Path.GetFullPath(path))) throw Refuse("it would include itself. Remove this line.");
        if (open.Count > Limits.IncludeDepth) throw Refuse($"includes are nested deeper than the limit of {Limits.IncludeDepth}. Join some of the files.");
        if (++includes > Limits.Includes) throw Refuse($"there are more includes than the limit of {Limits.Includes}. Join some of the files.");
        if (HasNoLength(path)) throw Refuse("it is empty or not an ordinary file. Remove this line, or name a file with settings.");
        return Parse(TextFile.Read(path, Refuse), path, scope);
    }

    private const string LocalOnly = "only local files can be included. Copy it next to this file and write include \"name.conf\".";

    private static string ReadIncludedName(HoconScanner scanner)
    {
        var brackets = 0;
        for (; scanner.Takes("required(") || scanner.Takes("file("); scanner.ReadSpace()) brackets++;
        if (scanner.Sees("url(") || scanner.Sees("classpath(")) throw scanner.Place.Refuse(LocalOnly);
        var name = scanner.Next == '"' ? scanner.ReadQuoted() : null;
        for (scanner.ReadSpace(); brackets > 0 && scanner.Takes(")"); scanner.ReadSpace()) brackets--;
        return name is not null && brackets == 0 ? name : throw scanner.Place.Refuse("include takes a file name in double quotes. Write include \"name.conf\".");
    }

    /// <summary>Pipes and devices have no length, and opening one could wait for ever.</summary>
    private static bool HasNoLength(string path)
    {
        try
        {
            var file = new FileInfo(path);
            return file.Exists && (file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? file).Length == 0;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return true;
        }
    }
}
