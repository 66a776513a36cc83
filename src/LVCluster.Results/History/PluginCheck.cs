using System.Diagnostics;
using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <summary>Keeps the runs of two rules apart when a plug-in changes and its engine version, which is all that run ids know of it, does not.</summary>
internal static class PluginCheck
{
    private const int MostRepeats = 16;

    private static readonly TimeSpan TimeForRepeats = TimeSpan.FromSeconds(10);

    /// <summary>Refuses code other than that which filled the folder under this engine version.</summary>
    public static void Require(ResultFolder folder, Model model)
    {
        if (ModelCode.HashOf(model) is not { } code || !File.Exists(folder[NoteOf(model)]) || File.ReadAllText(folder[NoteOf(model)]) == code) return;
        throw new BadInputException($"{folder.Name} was filled by other code or defaults of the model {model.Name}, so nothing was changed. {Remedy(model)} "
            + $"If the numbers must be the same, delete {folder.Name}/{NoteOf(model)}: `run` then repeats some stored runs to see, and keeps them all.");
    }

    /// <summary>Notes the code that fills the folder. Runs of code that is not known must first come out the same again.</summary>
    public static void Admit(ResultFolder folder, RunSettings settings, Action<string> notify)
    {
        var model = settings.Model;
        Require(folder, model);
        if (ModelCode.HashOf(model) is not { } code || File.Exists(folder[NoteOf(model)])) return;

        var (sample, watch) = (Inventory.Reading(folder, () => SampleOf(folder, model)), Stopwatch.StartNew());
        if (sample.Count > 0) notify($"Resuming with a build of {model.Name} that {folder.Name} does not know, so some stored runs are repeated to check it.");
        foreach (var row in sample.TakeWhile((_, repeats) => repeats == 0 || watch.Elapsed < TimeForRepeats).Where(row => !ComesOutAgain(row, model, folder.Stop)))
        {
            throw new BadInputException($"{folder.Name} was filled by another rule or other defaults of the model {model.Name}: "
                + $"run {row.RunIds()[0]} does not come out the same. Nothing was changed. {Remedy(model)}");
        }
        folder.WriteText(NoteOf(model), code);
    }

    private static string NoteOf(Model model) => $".state/code-of-engine-{model.EngineVersion}";

    private static string Remedy(Model model) => $"Raise its EngineVersion above {model.EngineVersion}, or choose another folder with --out.";

    /// <summary>Single rows of `runs`, of as many different points as can be.</summary>
    private static List<Table> SampleOf(ResultFolder folder, Model model) =>
    [
        .. Inventory.WithEarlier(folder, ResultFolder.RunsTable).Read()
            .SelectMany(table => table.RunIds().Index().Where(run => table.Numbers("engine_version")[run.Index] == model.EngineVersion)
                .DistinctBy(run => run.Item.Ensemble).OrderBy(run => run.Item.Ensemble).Take(MostRepeats).Select(run => (run.Item.Ensemble, Row: table.Pick([run.Index]))))
            .DistinctBy(run => run.Ensemble).OrderBy(run => run.Ensemble).Take(MostRepeats).Select(run => run.Row),
    ];

    private static bool ComesOutAgain(Table row, Model model, CancellationToken stop)
    {
        double Cell(Column column) => StoredRuns.AsNumbers(row, column)[0];

        var given = model.Coordinates.Where(parameter => row.Has(parameter.Name)).ToList();
        if (given.Exists(parameter => parameter.Refuse(Cell(parameter.Column)) is not null)) return false;
        var point = given.Aggregate(model.DefaultPoint, (set, parameter) => set.With(parameter.Name, Cell(parameter.Column)));
        var stored = Schemas.SweepSettings.ToDictionary(column => column.Name, Cell);
        var settings = new RunSettings(model) { Seed = (long)stored["seed"], Discard = (int)stored["discard"], Noise = (Noise)stored["noise"] };

        // An id leaves out what is at its default, so it tells if a default has changed.
        var id = row.RunIds()[0];
        if (RunId.EnsembleOf(settings, point) != id.Ensemble) return false;
        using var batch = new BatchExecution(settings, [point], id.Replica, VectorWidths.Best);
        for (; !batch.IsFinished; batch.Advance()) stop.ThrowIfCancellationRequested();
        return RunSummary.Columns(model).Zip(batch.Results[0].Summary).All(cell => !row.Has(cell.First.Name) || Cell(cell.First).Equals(cell.Second));
    }
}
