using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Cli;

internal static class ModelsJson
{
    public static object Of(ModelCatalog catalog) => new { Models = catalog.Models.Select(Of), Examples = ExampleModel.All.Select(Of) };

    public static object Of(ExampleModel example) => new { example.Name, example.Summary, SweepFile = example.Text };

    public static object Of(Model model) => new
    {
        model.Name,
        model.Summary,
        model.Species,
        Deterministic = model.IsDeterministic,
        Parameters = model.Parameters.Select(parameter => new { parameter.Name, Default = DefaultOf(parameter), parameter.Allowed, parameter.Meaning, parameter.Unit }),
        Recordings = model.Recordings.Select(recording => recording.Name),
        SweepFile = SweepWriter.Starter(model),
    };

    /// <summary>JSON has no infinity, so that is the text "inf".</summary>
    private static object DefaultOf(Parameter parameter) => parameter switch
    {
        FlagParameter => parameter.Default != 0,
        RealParameter or IntegerParameter when double.IsFinite(parameter.Default) => parameter.Default,
        _ => parameter.Format(parameter.Default),
    };
}
