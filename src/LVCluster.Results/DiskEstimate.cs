using System.Runtime.InteropServices;
using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <summary>The room that a sweep's tables take. Real numbers barely compress; keys and counts do.</summary>
internal static class DiskEstimate
{
    private const int IdBytes = 36, BytesPerSum = 48;

    /// <summary>Sums are written anew with each group of finished shards, and merged when the sweep ends.</summary>
    private const int CopiesOfSums = 40;

    public static IReadOnlyList<(string Table, double Bytes)> Of(Sweep sweep)
    {
        var model = sweep.Model;
        return
        [
            (ResultFolder.RunsTable, sweep.Runs * (IdBytes + RowBytes(RunSummary.Columns(model)))),
            .. sweep.Settings.Recordings.Select(request =>
            {
                var rows = sweep.Grid.Points.Sum(point => (double)request.Recording.Rows(new Run(sweep.Settings, point, 0), request));
                var (keys, values) = (RowBytes(request.Recording.Keys(model)), request.Recording.Values(model));
                var perPoint = request.MeanOnly
                    ? Math.Min(sweep.Replicas, CopiesOfSums) * (keys + BytesPerSum * values.Count)
                    : sweep.Replicas * (keys + RowBytes(values));
                var packed = values is not [.., { Type: ColumnType.Bytes }] ? 0 : sweep.Grid.Points.Select(point => new Run(sweep.Settings, point, 0))
                    .Sum(run => (double)request.Recording.Rows(run, request) * request.Recording.BytesInARow(run));
                return (request.Recording.Name, rows * perPoint + packed * sweep.Replicas);
            }),
        ];
    }

    /// <summary>Refuses a sweep whose tables cannot fit on the folder's disk, counting what the folder holds already.</summary>
    public static void RequireRoom(ResultFolder folder, Sweep sweep)
    {
        var tables = Of(sweep);
        var stored = Part.DirectoriesOf(sweep.Settings).SelectMany(directory => new[] { directory, Shelf.Prefix + directory })
            .Where(directory => Directory.Exists(folder[directory]))
            .Sum(directory => new DirectoryInfo(folder[directory]).EnumerateFiles().Sum(file => file.Length));
        var (needed, free) = (tables.Sum(table => table.Bytes) - stored, FreeBytes(folder));
        if (needed <= free) return;
        var largest = tables.MaxBy(table => table.Bytes).Table;
        var remedy = largest == ResultFolder.RunsTable ? "use fewer runs" : $"record less of {largest} (fewer steps in it, or keep = mean)";
        throw new BadInputException(
            $"{folder.Name}: the sweep needs about {Quantities.Bytes(needed)} of disk, mostly for {largest}, "
                + $"and {Quantities.Bytes(free)} is free. Free some space, choose another --out, or {remedy}.");
    }

    public static long FreeBytes(ResultFolder folder)
    {
        var existing = folder.Root;
        while (!Directory.Exists(existing))
        {
            existing = Path.GetDirectoryName(existing)
                ?? throw new BadInputException($"--out: there is no drive or share {existing}. Choose a folder on one that exists.");
        }
        if (!OperatingSystem.IsWindows()) return new DriveInfo(existing).AvailableFreeSpace;
        // There DriveInfo takes only drive letters, and no \\server\share.
        if (GetDiskFreeSpace(Path.EndsInDirectorySeparator(existing) ? existing : existing + '\\', out var free, out _, out _)) return free;
        throw new IOException($"{existing}: {Marshal.GetLastPInvokeErrorMessage()}");
    }

    [DllImport("kernel32", EntryPoint = "GetDiskFreeSpaceExW", CharSet = CharSet.Unicode, SetLastError = true)]
    private static extern bool GetDiskFreeSpace(string directory, out long freeToUser, out long total, out long free);

    private static double RowBytes(IEnumerable<Column> columns) => columns.Sum(column => column.Type == ColumnType.Real ? 7 : 1.0);
}
