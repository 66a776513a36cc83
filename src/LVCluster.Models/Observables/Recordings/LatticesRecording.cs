using System.Numerics;
using System.Runtime.InteropServices;

namespace LVCluster.Models;

internal sealed class LatticesRecording : Recording
{
    public const int NoSite = -1;

    public static Column Width { get; } = Column.Integer("bytes_per_site", "1, or 2 or 4 if a count of this row needs them");

    public static Column Counts { get; } = Column.Bytes("counts",
        "The number of the species on each cell, as signed little-endian integers with x running fastest; -1 for a cell that is no site");

    public override string Name => "lattices";

    internal override string Summary => "The lattice at chosen steps, a row for each step and species";

    internal override IReadOnlyList<Parameter> Options { get; } = [RecordedSteps.Every];

    internal override bool TakesChosenSteps => true;

    /// <summary>One cell of a row's <see cref="Counts"/>.</summary>
    public static int CountAt(ReadOnlySpan<byte> counts, int width, int cell) => width switch
    {
        sizeof(sbyte) => (sbyte)counts[cell],
        sizeof(short) => MemoryMarshal.Cast<byte, short>(counts)[cell],
        _ => MemoryMarshal.Cast<byte, int>(counts)[cell],
    };

    internal override IReadOnlyList<Column> Keys(Model model) => [RecordedColumns.Step, RecordedColumns.Species(model)];

    internal override IReadOnlyList<Column> Values(Model model) =>
    [
        Column.Integer("size_x", "Cells along x; on a network, its nodes", "sites"),
        .. LatticeLayers.Axes.Skip(1).Select(axis => Column.Integer($"size_{axis}", $"Cells along {axis}; null if the lattice lacks this axis", "sites")),
        Width,
        Counts,
    ];

    internal override Chart Chart(Model model) => new(ChartKind.Lattice, "x", model.Species);

    internal override long Rows(Run run, RecordingRequest request) => new RecordedSteps(run, request).Count * run.Model.Species.Count;

    internal override long BytesInARow(Run run) => SiteCounts.GeometryOf(run).Cells;

    internal override long WorkingBytes(Run run, RecordingRequest request) => SiteCounts.Bytes(run);

    internal override Objection? Check(Run run, RecordingRequest request) =>
        request.MeanOnly ? new("keep", $"{Name} holds whole counts, so it has no mean. Remove keep, or record snapshots with keep = mean.") : null;

    internal override Recorder Start(Run run, RecordingRequest request) => new LatticeRecorder(run, new RecordedSteps(run, request));

    private sealed class LatticeRecorder(Run run, RecordedSteps steps) : Recorder
    {
        private readonly Geometry geometry = SiteCounts.GeometryOf(run);

        public override void Observe(int step, ReadOnlySpan<double> densities, RunState state)
        {
            if (!steps.Includes(step)) return;
            var sides = (geometry as LatticeGeometry)?.Sides ?? [geometry.Cells];
            using var counts = new SiteCounts(run, geometry, state);
            for (var species = 0; species < counts.Fields; species++)
            {
                AddRow(step, species);
                for (var axis = 0; axis < LatticeLayers.Axes.Count; axis++) Cells.Add(axis < sides.Count ? sides[axis] : double.NaN);
                if (counts[species].IsSmall) Add(counts[species].Small);
                else Add(counts[species].Large);
            }
        }

        protected override long NextDue(int step) => steps.From(step);

        private static bool AreAtMost<TCount>(ReadOnlySpan<TCount> counts, int most) where TCount : struct, IBinaryInteger<TCount> =>
            !counts.ContainsAnyExceptInRange(TCount.Zero, TCount.CreateSaturating(most));

        /// <summary>The width follows from the counts alone, so that every engine gives the same bytes.</summary>
        private void Add<TCount>(ReadOnlySpan<TCount> counts) where TCount : struct, IBinaryInteger<TCount>
        {
            if (AreAtMost(counts, sbyte.MaxValue)) AddAs<TCount, sbyte>(counts, sizeof(sbyte));
            else if (AreAtMost(counts, short.MaxValue)) AddAs<TCount, short>(counts, sizeof(short));
            else AddAs<TCount, int>(counts, sizeof(int));
        }

        private void AddAs<TCount, TStored>(ReadOnlySpan<TCount> counts, int width)
            where TCount : struct, IBinaryInteger<TCount> where TStored : struct, IBinaryInteger<TStored>
        {
            Cells.Add(width);
            var stored = MemoryMarshal.Cast<byte, TStored>(PackedBytes.Append(Cells, width * counts.Length));
            for (var cell = 0; cell < counts.Length; cell++) stored[cell] = TStored.CreateTruncating(counts[cell]);
            if (geometry.Sites == geometry.Cells) return;
            for (var cell = 0; cell < counts.Length; cell++)
                if (!geometry.IsSite(cell)) stored[cell] = TStored.CreateTruncating(NoSite);
        }
    }
}
