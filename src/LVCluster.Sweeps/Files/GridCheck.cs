namespace LVCluster.Sweeps;

/// <summary>Asks the model and the recordings about every point of a grid, and holds each run to the limits.</summary>
internal sealed class GridCheck(RunSettings settings, Grid grid)
{
    private const int PointsPerTask = 4096, GiB = 1 << 30;

    private readonly int[] columns = [.. settings.Recordings.Select(request => ColumnsOf(request.Recording, settings.Model))];

    /// <param name="Recording">The recording that objects, if it is not the model.</param>
    public sealed record Refusal(ParameterSet Point, Objection Objection, Recording? Recording = null);

    public Refusal? FirstRefusal() => FirstAmong(grid.Count, Check);

    /// <summary>Checks items on all cores. The two extreme ones go first, so that most refusals are quick however large the grid.</summary>
    public static Refusal? FirstAmong(long count, Func<long, Refusal?> check, int pointsInEach = 1)
    {
        if ((check(0) ?? check(count - 1)) is { } extreme) return extreme;
        var perTask = Math.Max(1, PointsPerTask / pointsInEach);
        var tasks = (int)((count + perTask - 1) / perTask);
        if (tasks == 1) return CheckTask(0);

        var refusals = new Refusal?[tasks];
        var loop = Parallel.For(0, tasks, (task, state) =>
        {
            if ((refusals[task] = CheckTask(task)) is not null) state.Break();
        });
        return loop.LowestBreakIteration is { } first ? refusals[first] : null;

        Refusal? CheckTask(long task)
        {
            for (long index = Math.Max(1, task * perTask), end = Math.Min(count - 1, (task + 1) * perTask); index < end; index++)
                if (check(index) is { } refusal) return refusal;
            return null;
        }
    }

    private Refusal? Check(long index)
    {
        var point = grid[index];
        if (settings.Model.Check(point) is { } objection) return new Refusal(point, objection);

        double bytes = settings.Model.Estimate([point]).Bytes;
        if (bytes > Limits.RunBytes) return new Refusal(point, TooLarge(bytes, "Use a smaller system."));
        for (var i = 0; i < columns.Length; i++)
        {
            var (run, request) = (new Run(settings, point, 0), settings.Recordings[i]);
            var recording = request.Recording;
            if (recording.Check(run, request) is { } unsuited) return new Refusal(point, unsuited, recording);

            var cells = (double)recording.Rows(run, request) * (columns[i] + PackedBytes.CellsFor(recording.BytesInARow(run)));
            if (cells > Limits.RecordedCells) return new Refusal(point, TooManyCells(recording, cells), recording);
            bytes += cells * sizeof(double) + recording.WorkingBytes(run, request);
            if (bytes > Limits.RunBytes)
                return new Refusal(point, TooLarge(bytes, $"Use a smaller system, or do not record {recording}."), recording);
        }
        return null;
    }

    private static int ColumnsOf(Recording recording, Model model) => recording.Keys(model).Count + recording.Values(model).Count;

    private static Objection TooManyCells(Recording recording, double cells) => new(
        "every",
        $"{recording} would hold {cells:N0} numbers for one run, more than the limit of {Limits.RecordedCells:N0}"
        + (recording is LatticesRecording ? ", with eight sites to a number. " : ". ")
        + "Record fewer steps or a smaller system.");

    private static Objection TooLarge(double bytes, string remedy) => new(
        LatticeShape.SizeParameter.Name,
        $"one run would need {Math.Ceiling(bytes / GiB):N0} GiB of memory, more than the limit of {Limits.RunBytes / GiB} GiB. {remedy}");
}
