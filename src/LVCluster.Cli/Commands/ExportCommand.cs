using System.CommandLine;
using System.Text.RegularExpressions;
using LVCluster.Analysis;
using LVCluster.Results;
using LVCluster.Runner;
using LVCluster.Sweeps;
using static LVCluster.Cli.SharedOptions;

namespace LVCluster.Cli;

internal static partial class ExportCommand
{
    private static readonly Argument<string> Table = new("TABLE") { Description = "runs, points, thresholds, timings or a recording" };
    private static readonly Option<string> To = Text("--to", "FILE",
        "Write a .csv, .tsv, .parquet, .json or .jsonl file instead of CSV on standard output; for lattices or snapshots, an animated .gif or .png");
    private static readonly Option<string> OneRun = Text("--run", "RUN_ID", "Only this run [default for an animation: replica 0 of the middle point]");
    private static readonly Option<bool> Current = new("--current") { Description = "Only the folder's current sweep, which is the default" };
    private static readonly Option<bool> All = new("--all") { Description = "Add the runs of the folder's earlier sweeps" };

    public static Command Create()
    {
        var command = new Command("export", "Write one table in a fixed row order, or a run as an animation") { FolderPath, Table, To, OneRun, All, Current, Plugin };
        command.SetAction(Run);
        return command;
    }

    private static void Run(ParseResult given)
    {
        var (folder, file) = (given.Folder(), given.GetValue(To));
        var extension = file is null ? ".csv" : Path.GetExtension(file);
        var write = extension.ToUpperInvariant() is ".GIF" or ".PNG" ? null : WriterOf(extension);
        if (file is not null) RequireWritable(folder, file);
        var name = TableExport.Find(folder, given.GetRequiredValue(Table));
        if (write is null)
        {
            var animation = new RunAnimation(SweepSession.SweepOf(folder, given.Models()), folder, name, ChosenRun(given));
            Save(file!, extension.Equals(".gif", StringComparison.OrdinalIgnoreCase) ? animation.WriteGif : animation.WritePng);
            foreach (var remark in animation.Remarks) Console.WriteLine(remark);
            return;
        }

        var table = TableExport.Of(folder, name, Console.Error.WriteLine, WantedRuns(given, folder, name), () => AxesOf(folder, given.Models()));
        if (file is null)
        {
            using var output = Console.OpenStandardOutput();
            write(output, table);
            return;
        }
        Save(file, stream => write(stream, table));
    }

    private static void Save(string file, Action<Stream> write)
    {
        var temporary = $"{file}.{Guid.NewGuid():N}.partial";
        DurableFile.Write(temporary, write, sync: false);
        DurableFile.Publish(temporary, Path.GetFullPath(file), sync: false);
    }

    private static RunId? ChosenRun(ParseResult given) => given.GetValue(OneRun) is not { } text ? null
        : RunIdPattern.IsMatch(text) ? RunId.Parse(text)
        : throw new BadInputException($"--run cannot be \"{text}\". Use a value of the column run_id, such as r0123456789abcdef-0.");

    /// <returns>Null for all.</returns>
    private static Func<RunId, bool>? WantedRuns(ParseResult given, ResultFolder folder, string table)
    {
        if (given.GetValue(All) && given.GetValue(Current)) throw new BadInputException("--all and --current contradict each other. Give one of them.");
        if (ChosenRun(given) is { } chosen)
        {
            if (!TableExport.HasRuns(folder, table)) throw new BadInputException($"--run: the rows of {table} belong to no single run. Leave the option out.");
            return Inventory.WithEarlier(folder, table).Runs.Contains(chosen)
                ? run => run == chosen
                : throw new BadInputException($"{folder.Name} has no {table} of the run {chosen}. Give --run a run_id that the table has.");
        }
        if (given.GetValue(All)) return null;
        if (!TableExport.HasRuns(folder, table)) return _ => true;
        return SweepSession.CurrentRunsOf(folder, given.Models(), Console.Error.WriteLine);
    }

    private static IEnumerable<string> AxesOf(ResultFolder folder, Models.ModelCatalog models)
    {
        try
        {
            var axes = SweepSession.SweepOf(folder, models).Grid.Axes.Where(axis => axis.Count > 1);
            return axes.SelectMany(axis => axis.Parameters).Select(parameter => parameter.Name);
        }
        catch (BadInputException)
        {
            // As without its plug-in. The stored runs still show what differs between them.
            return [];
        }
    }

    private static Action<Stream, TableExport> WriterOf(string extension) => extension.ToUpperInvariant() switch
    {
        ".CSV" => (stream, table) => TextOutput.WriteDelimited(stream, table, ','),
        ".TSV" => (stream, table) => TextOutput.WriteDelimited(stream, table, '\t'),
        ".JSON" => (stream, table) => TextOutput.WriteJson(stream, table, asLines: false),
        ".JSONL" => (stream, table) => TextOutput.WriteJson(stream, table, asLines: true),
        ".PARQUET" => (stream, table) => ParquetOutput.Write(stream, table.Columns, table.Rows),
        _ => throw new BadInputException($"--to: \"{extension}\" is not a format of export. End the name with .csv, .tsv, .parquet, .json or .jsonl, "
            + "or for an animation with .gif or .png."),
    };

    private static void RequireWritable(ResultFolder folder, string file)
    {
        var directory = Path.GetDirectoryName(Path.GetFullPath(file))!;
        if (Directory.Exists(file)) throw new BadInputException($"--to: {file} is a folder. Name a file.");
        if (!Directory.Exists(directory)) throw new BadInputException($"--to: there is no folder {directory}. Make it first.");
        var isAmongTables = directory == Path.TrimEndingDirectorySeparator(folder.Root)
            || TableExport.TablesIn(folder).Any(table => folder[table] == directory);
        if (isAmongTables && file.EndsWith(".parquet", StringComparison.OrdinalIgnoreCase))
            throw new BadInputException($"--to: {file} would be taken for one of the folder's own tables. Write it somewhere else.");
    }

    [GeneratedRegex(@"\Ar[0-9a-f]{16}-[0-9]{1,9}\z")]
    private static partial Regex RunIdPattern { get; }
}
