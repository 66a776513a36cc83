using LVCluster.Cluster;
using Spectre.Console;

namespace LVCluster.Cli;

/// <summary>For a terminal: a bar, with notices scrolling above it.</summary>
internal sealed class BarDisplay : ProgressDisplay
{
    private readonly IAnsiConsole console;
    private readonly TaskCompletionSource ended = new();
    private readonly Task drawing;
    private readonly ProgressTask bar;
    private ProgressContext? context;

    private BarDisplay(IAnsiConsole console)
    {
        this.console = console;
        var started = new TaskCompletionSource<ProgressTask>();
        drawing = console.Progress().AutoClear(true).AutoRefresh(false)
            .Columns(new ProgressBarColumn { Width = 18 }, new PercentageColumn(), new TaskDescriptionColumn { Alignment = Justify.Left })
            .StartAsync(live =>
            {
                started.SetResult((context = live).AddTask("starting", maxValue: 1));
                return ended.Task;
            });
        bar = started.Task.GetAwaiter().GetResult();
    }

    public static BarDisplay? TryCreate()
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes });
        return console.Profile.Capabilities is { Ansi: true, Interactive: true } ? new BarDisplay(console) : null;
    }

    public override void Notify(string notice) => console.Write(new Text(notice + Environment.NewLine));

    public override void Show(SweepStatus status)
    {
        if (ended.Task.IsCompleted) return;
        bar.Value = status.Progress;
        bar.Description = Markup.Escape(Wording.Counts(status));
        context!.Refresh();
    }

    public override void Dispose()
    {
        ended.TrySetResult();
        drawing.GetAwaiter().GetResult();
    }
}
