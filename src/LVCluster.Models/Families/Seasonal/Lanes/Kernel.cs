namespace LVCluster.Models.Seasonal;

/// <summary>Applies attempts to one column of a lattice, and tells its lanes what happened.</summary>
internal abstract class Kernel
{
    /// <param name="lanes">The runs in the column, which may leave some of it empty.</param>
    public static Kernel For(LaneLattice lattice, AttemptBlock block, int column, SeasonalLane[] lanes) =>
        (lattice.Layout.ColumnLanes, lattice.Layout.CountBits) switch
        {
            (1, 4) => new TableKernel(lattice, block, lanes[0]),
            (1, 8) => new ScalarKernel<ushort>(lattice, (RankedBlock)block, column, lanes[0]),
            (1, 16) => new ScalarKernel<uint>(lattice, (RankedBlock)block, column, lanes[0]),
            (16, 4) => OfVectors<LaneVector128<UInt128>, byte>(lattice, block, column, lanes),
            (16, 8) => OfVectors<LaneVector128<UInt128>, ushort>(lattice, block, column, lanes),
            (32, 4) => OfVectors<LaneVector256, byte>(lattice, block, column, lanes),
            (32, 8) => OfVectors<LaneVector256, ushort>(lattice, block, column, lanes),
            (64, 4) => OfVectors<LaneVector512, byte>(lattice, block, column, lanes),
            (64, 8) => OfVectors<LaneVector512, ushort>(lattice, block, column, lanes),
            _ => throw new ArgumentException($"There is no kernel for {lattice.Layout}.", nameof(lattice)),
        };

    /// <summary>Applies every attempt of the block that was drawn last.</summary>
    public abstract void React();

    private static Kernel OfVectors<T, TSite>(LaneLattice lattice, AttemptBlock block, int column, SeasonalLane[] lanes)
        where T : struct, ILaneVector<T> where TSite : unmanaged => block is BundleBlock
        ? new VectorKernel<T, TSite, OwnDraws>(lattice, block, column, lanes)
        : new VectorKernel<T, TSite, SameDraws>(lattice, block, column, lanes);
}
