using System.Globalization;
using System.Security.Cryptography;
using LVCluster.Models;
using LVCluster.Sweeps;

namespace LVCluster.Results;

/// <param name="Tables">A bit for each of <see cref="Ledger.Tables"/> that lacks this run.</param>
internal sealed record FinishedRun(RunId Id, ParameterSet Point, RunResult Result, int Tables);

internal sealed record ShardTiming(ulong Shard, string Worker, DateTime FinishedAt, int Runs, double Seconds);

/// <summary>Turns finished runs into parts: write under `.state`, sync, rename.</summary>
/// <param name="confirmSoleWriter">Called just before each rename; throws if this process may no longer write.</param>
internal sealed class PartWriter(ResultFolder folder, RunSettings settings, Action? confirmSoleWriter = null)
{
    /// <summary>256 kB. A row group also takes about a kilobyte of the footer, which every reader must decode.</summary>
    private const int PackedCellsOfARowGroup = 1 << 15;

    private readonly Model model = settings.Model;

    /// <summary>One part for each table with new rows. `runs` comes last, so whoever sees a run can join its recordings.</summary>
    public IReadOnlyList<Part> Write(IReadOnlyList<FinishedRun> runs, IReadOnlyList<ShardTiming> timings)
    {
        var parts = new List<Part>();
        foreach (var errands in runs.Where(run => run.Point.Errand is not null).GroupBy(run => run.Point.Errand!.Kind))
        {
            var rows = ErrandTables.Rows(settings, errands.Key, errands);
            parts.Add(Write(ErrandTables.Names[(int)errands.Key], ErrandTables.Columns(model, errands.Key), rows, errands.Select(run => run.Id)));
        }

        runs = [.. runs.Where(run => run.Point.Errand is null)];
        foreach (var (index, request) in settings.Recordings.Index())
        {
            var lacking = runs.Where(run => (run.Tables >> (index + 1) & 1) == 1).ToList();
            if (lacking.Count == 0) continue;
            if (request.MeanOnly)
            {
                var table = new SumsTable(model, request.Recording);
                var pools = lacking.GroupBy(run => Pools.Of(settings, run.Id), run => run.Result.Recordings[index]).Select(pool => table.Sum(pool.Key, [.. pool]));
                parts.Add(WriteSums(request, pools, lacking.Select(run => run.Id)));
            }
            else
            {
                var columns = Schemas.Recording(model, request.Recording);
                parts.Add(Write(request.Recording.Name, columns, RecordingRows(columns, lacking, index),
                    lacking.Select(run => run.Id), request));
            }
        }

        var fresh = runs.Where(run => (run.Tables & 1) == 1).ToList();
        if (fresh.Count > 0) parts.Add(Write(ResultFolder.RunsTable, Schemas.Runs(model), RunRows(fresh), fresh.Select(run => run.Id)));
        if (timings.Count > 0) parts.Add(Write(ResultFolder.TimingsTable, Schemas.Timings, [TimingRows(timings)], []));
        return parts;
    }

    public Part WriteSums(RecordingRequest request, IEnumerable<PoolSums> pools, IEnumerable<RunId> runs)
    {
        var table = new SumsTable(model, request.Recording);
        return Write(Part.DirectoryOf(request), table.Columns, table.RowGroups(pools), runs, request);
    }

    /// <summary>A part beside another, with the rows of some of its runs.</summary>
    public Part WriteSome(Part whole, IReadOnlyList<RunId> runs)
    {
        using var input = folder.Open(whole);
        var ids = runs.Select(run => run.ToString()).ToHashSet<string?>();
        var rowGroups = input.RowGroups().Select(table => (Table: table, Ids: table.Texts(Schemas.RunId.Name))).Select(rows => rows.Table.Where(row => ids.Contains(rows.Ids[row])));
        return Publish(whole.Directory(), input.Columns, rowGroups, new(input.Metadata) { [MetadataKeys.Runs] = RunRanges.Encode(runs) });
    }

    private Part Write(string directory, IReadOnlyList<Column> columns, IEnumerable<Table> rowGroups, IEnumerable<RunId> runs, RecordingRequest? request = null)
    {
        var metadata = new Dictionary<string, string>
        {
            [MetadataKeys.Model] = model.Name,
            [MetadataKeys.Runs] = RunRanges.Encode(runs),
            [MetadataKeys.Options] = request is null ? "" : Part.OptionsOf(request),
        };
        if (model.Definition is { } definition) metadata[MetadataKeys.Definition] = definition;
        if (request?.Recording.Revision is { Length: > 0 } revision) metadata[MetadataKeys.Revision] = revision;
        return Publish(directory, columns, rowGroups, metadata);
    }

    private Part Publish(string directory, IReadOnlyList<Column> columns, IEnumerable<Table> rowGroups, Dictionary<string, string> metadata)
    {
        var temporary = folder.NewTemporaryFile();
        using var meant = SHA256.Create();
        DurableFile.Write(temporary, stream =>
        {
            using var hashing = new CryptoStream(stream, meant, CryptoStreamMode.Write, leaveOpen: true);
            ParquetOutput.Write(hashing, columns, rowGroups, metadata);
        });
        var name = Part.NameFor(temporary);
        if (!meant.Hash!.SequenceEqual(HashOnDisk(temporary))) throw new IOException($"the disk did not keep the bytes that were written for {directory}/{name}");
        var path = folder[$"{directory}/{name}"];
        confirmSoleWriter?.Invoke();
        DurableFile.Publish(temporary, path);
        return Part.Of(directory, new FileInfo(path));
    }

    private static byte[] HashOnDisk(string path)
    {
        using var file = File.OpenRead(path);
        return SHA256.HashData(file);
    }

    private IEnumerable<Table> RunRows(List<FinishedRun> runs)
    {
        // A deterministic run's id leaves out seed and noise, so its row must not show which sweep came first.
        var (seed, noise) = model.IsDeterministic ? (1, Noise.Common) : (settings.Seed, settings.Noise);
        var rows = new TableBuilder(Schemas.Runs(model));
        foreach (var (id, point, result, _) in runs)
        {
            rows.Add(id.ToString()).Add(RunId.PointId(model, point)).Add(model.Name)
                .Add(model.EngineVersion, seed, id.Replica, point[Model.Steps], settings.Discard, (double)noise)
                .Add(point.Values[..^1]).Add(result.Summary);
            if (rows.IsFull) yield return rows.Build();
        }
        yield return rows.Build();
    }

    private static IEnumerable<Table> RecordingRows(IReadOnlyList<Column> columns, List<FinishedRun> runs, int recording)
    {
        var rows = new TableBuilder(columns);
        var (width, endsInBytes) = (columns.Count - 1, columns[^1].Type == ColumnType.Bytes);

        // Lattices are read a run at a time. In order, a run is found by the footer's limits, and one of some size has row groups of its own.
        foreach (var run in endsInBytes ? [.. runs.OrderBy(run => run.Id.ToString(), StringComparer.Ordinal)] : runs)
        {
            var (id, cells) = (run.Id.ToString(), run.Result.Recordings[recording]);
            for (var start = 0; start < cells.Length; start += PackedBytes.LengthOfRow(cells.AsSpan(start), width, columns[^1]))
            {
                rows.Add(id).Add(cells.AsSpan(start, endsInBytes ? width - 1 : width));
                if (endsInBytes) rows.AddBytes(PackedBytes.Read(cells.AsSpan(start + width - 1)).ToArray());
                if (rows.IsFull) yield return rows.Build();
            }
            if (rows.PackedCells >= PackedCellsOfARowGroup) yield return rows.Build();
        }
        yield return rows.Build();
    }

    private static Table TimingRows(IReadOnlyList<ShardTiming> timings)
    {
        var rows = new TableBuilder(Schemas.Timings);
        foreach (var timing in timings)
            rows.Add(Shard.NameOf(timing.Shard)).Add(timing.Worker)
                .Add(timing.FinishedAt.ToString("O", CultureInfo.InvariantCulture)).Add(timing.Runs, timing.Seconds);
        return rows.Build();
    }
}
