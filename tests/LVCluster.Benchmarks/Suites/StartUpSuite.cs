using MathNet.Numerics.Statistics;

namespace LVCluster.Benchmarks;

internal sealed class StartUpSuite : Suite
{
    public override string Name => "start-up";

    public override string Summary => "Start to exit, as the median of seven runs, beside an empty .NET program";

    public override void Run(Workbench bench, IReadOnlyList<string> rows)
    {
        var sweep = bench.WriteSweep("model = seasonal, replicas = 1");
        var folder = "";
        double Median(Func<Command> command) => Enumerable.Range(0, bench.IsQuick ? 1 : 7).Select(_ => bench.Measure(command()).WallSeconds).Median();

        _ = bench.Lvcluster;
        var empty = BuildEmptyProgram(bench);
        var baseline = Median(() => new(empty));
        var table = new MarkdownTable("command", "seconds", "× empty");
        void Add(string name, double seconds) => table.Add(name, seconds, seconds / baseline);
        Add("an empty .NET program", baseline);
        Add("`--help`", Median(() => new(bench.Lvcluster, "--help")));
        Add("`models`", Median(() => new(bench.Lvcluster, "models")));
        Add("`run`, one run at the defaults", Median(() => new(bench.Lvcluster, "run", sweep, "--out", folder = bench.NewPath("one"))));
        Add("`export DIR runs`", Median(() => new(bench.Lvcluster, "export", folder, "runs")));
    }

    private static string BuildEmptyProgram(Workbench bench)
    {
        var project = Directory.CreateDirectory(bench.NewPath("empty")).FullName;
        File.WriteAllText(Path.Combine(project, "empty.csproj"), """<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><OutputType>Exe</OutputType></PropertyGroup></Project>""");
        File.WriteAllText(Path.Combine(project, "Program.cs"), "return 0;");
        Workbench.Output(new("dotnet", "build", project, "-c", "Release", "--disable-build-servers", "-o", Path.Combine(project, "out")));
        return Path.Combine(project, "out", "empty");
    }
}
