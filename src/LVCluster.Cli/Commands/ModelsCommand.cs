using System.CommandLine;
using LVCluster.Sweeps;
using static LVCluster.Cli.SharedOptions;

namespace LVCluster.Cli;

internal static class ModelsCommand
{
    private static readonly Argument<string?> Name = new("NAME")
    {
        Description = "A model or an example, to print as a sweep file to start from",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public static Command Create()
    {
        var command = new Command("models", "List the models, or describe one") { Name, Plugin, Json };
        command.SetAction(given =>
        {
            var catalog = given.Models();
            if (given.GetValue(Name) is { } name)
            {
                var names = catalog.Models.Select(model => model.Name).Concat(ExampleModel.All.Select(example => example.Name));
                var (named, written) = (catalog.Find(name), ExampleModel.Find(name));
                if (named is null && written is null) throw new BadInputException($"There is no model \"{name}\". Use one of: {string.Join(", ", names)}.");
                if (given.GetValue(Json)) JsonOutput.Print(named is null ? ModelsJson.Of(written!) : ModelsJson.Of(named));
                else Console.Write(named is null ? written!.Text : SweepWriter.Starter(named));
                return;
            }
            if (given.GetValue(Json))
            {
                JsonOutput.Print(ModelsJson.Of(catalog));
                return;
            }
            TextTable.Print([.. catalog.Models.Select(model => new[] { model.Name, model.Summary })]);
            Console.WriteLine();
            Console.WriteLine("Examples of models written as reactions, to change into your own:");
            TextTable.Print([.. ExampleModel.All.Select(example => new[] { $"  {example.Name}", example.Summary })]);
            Console.WriteLine();
            Console.WriteLine("The papers' symbols can stand for parameters, as can Greek letters:");
            var symbols = catalog.Models.Select(model => new[] { $"  {model.Name}", Symbols.Describe(model) });
            TextTable.Print([.. symbols.Where(row => row[1].Length > 0)]);
            Console.WriteLine();
            Console.WriteLine("`lvcluster models NAME > my.conf` gives a sweep file with that model's parameters, defaults, ranges and recordings.");
        });
        return command;
    }
}
