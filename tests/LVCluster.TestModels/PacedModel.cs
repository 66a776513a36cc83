using System.Diagnostics;
using LVCluster.Models;

namespace LVCluster.TestModels;

/// <summary>
/// A plug-in for tests of the machinery: a random walk that sleeps instead of computing, so a fault can be timed on
/// any machine. Its numbers depend on all of its state, so a checkpoint that loses any shows.
/// </summary>
public sealed class PacedModel : Model
{
    /// <summary>Names a file to which each run appends the step at which it began, in this process.</summary>
    public const string LogVariable = "PACED_LOG";

    /// <summary>If set, runs do not sleep.</summary>
    public const string HurryVariable = "PACED_HURRY";

    /// <summary>No run that sleeps takes its last step while a file of this name is in the working directory.</summary>
    public const string HoldFile = "hold";

    /// <summary>If set, runs do not fail.</summary>
    public const string MendedVariable = "PACED_MENDED";

    private static readonly IntegerParameter Label = new("label", 0, "Tells points apart");
    private static readonly IntegerParameter Pause = new("pause", 0, "Milliseconds that a step sleeps");
    private static readonly IntegerParameter Cells = new("cells", 1, "Numbers of state") { Min = 1 };
    private static readonly IntegerParameter ThrowsAt = new("throws_at", -1, "The label whose runs throw") { Min = -1 };
    private static readonly IntegerParameter KillsAt = new("kills_at", -1, "The label whose runs kill their process") { Min = -1 };

    public override string Name => "paced";

    public override string Summary => "A random walk that takes its time";

    public override IReadOnlyList<string> Species { get; } = ["walker"];

    public override IReadOnlyList<Parameter> Parameters { get; } = [Label, Pause, Cells, ThrowsAt, KillsAt];

    public override Simulation Start(Run run) => new Walk(run);

    public override Footprint Estimate(IReadOnlyList<ParameterSet> points) =>
        new(points.Sum(point => point[Steps] * (1e-7 + point[Pause] / 1000.0)), points.Sum(point => 8L * point[Cells]));

    private sealed class Walk(Run run) : Simulation
    {
        private static readonly Lock LogGate = new();
        private static readonly string Log = Environment.GetEnvironmentVariable(LogVariable);
        private static readonly bool Hurries = Environment.GetEnvironmentVariable(HurryVariable) is not null;
        private static readonly bool IsMended = Environment.GetEnvironmentVariable(MendedVariable) is not null;

        private readonly RandomStream random = run.Random();
        private readonly double[] cells = new double[run.Point[Cells]];
        private int steps;
        private bool hasBegun;

        public override void Step()
        {
            if (!hasBegun && Log is not null) lock (LogGate) File.AppendAllText(Log, $"{steps}\n");
            while (steps + 1 == run.Point[Steps] && !Hurries && File.Exists(HoldFile)) Thread.Sleep(20);
            hasBegun = true;
            if (!IsMended && run.Point[Label] == run.Point[ThrowsAt]) throw new InvalidOperationException("This run was told to throw.");
            if (!IsMended && run.Point[Label] == run.Point[KillsAt]) Process.GetCurrentProcess().Kill();
            if (!Hurries && run.Point[Pause] > 0) Thread.Sleep(run.Point[Pause]);
            cells[random.Below(cells.Length)] += random.Uniform() + run.Point[Label];
            steps++;
        }

        public override void ReadDensities(Span<double> densities) => densities[0] = 1 + cells.Sum();

        public override void Transfer(StateArchive archive)
        {
            archive.Value(ref steps);
            archive.Values(cells.AsSpan());
            random.Transfer(archive);
        }
    }
}
