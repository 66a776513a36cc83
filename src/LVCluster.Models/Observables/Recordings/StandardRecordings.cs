namespace LVCluster.Models;

/// <summary>The recordings that are written once and offered by every model where they have a meaning.</summary>
public static class StandardRecordings
{
    /// <summary>Those that need only densities.</summary>
    public static IReadOnlyList<Recording> OfDensities { get; } = [new SeriesRecording(), new SpectrumRecording()];

    /// <summary>Those and the spatial ones, for an <see cref="ILatticeModel"/>.</summary>
    public static IReadOnlyList<Recording> OfLattices { get; } =
    [
        .. OfDensities, new StructureRecording(), new CorrelationRecording(), new AutocorrelationRecording(), new SnapshotsRecording(),
        new WindowsRecording(), new ClustersRecording(), new LatticeProfileRecording([]), new LatticesRecording(),
    ];

    /// <summary>To add for an <see cref="IPeriodicModel"/> whose periods are whole steps.</summary>
    internal static IReadOnlyList<Recording> OfSeasons { get; } = [new StrobeRecording()];

    /// <summary>To add where run states are <see cref="ITraitState"/>s.</summary>
    internal static IReadOnlyList<Recording> OfTraits { get; } = [new BuiltInTraitsRecording()];

    /// <summary>To add for a written rule; none if it has no traits.</summary>
    internal static IReadOnlyList<Recording> OfTraitsOf(ITraitModel model) => model.Traits.Count == 0 ? [] : [new WrittenTraitsRecording(model)];

    /// <summary>In place of <see cref="OfLattices"/> for an <see cref="IFieldModel"/>, whose `profile` can go by these fields.</summary>
    internal static IReadOnlyList<Recording> OfLatticesWith(IReadOnlyList<string> fields) =>
        [.. OfLattices.Select(recording => recording is LatticeProfileRecording ? new LatticeProfileRecording(fields) : recording)];
}
