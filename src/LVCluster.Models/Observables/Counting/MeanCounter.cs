// Layout: a stretch of a ByteLattice is turned into its sites' terms, byte for byte. Neighbouring cells of one kind have their neighbours at
// the same offsets, so a vector may span several cells. The stretch is then read as rows of one cache line, each of whose columns belongs to one lane.
using System.Numerics;
using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>Gives what <see cref="MeanTable.Tally"/> does for the lanes of a lattice, in one pass for all of them where it can.</summary>
internal sealed unsafe class MeanCounter : IDisposable
{
    private const int Row = 64, Rows = 128, TableBytes = 256, Weights = TableBytes, FirstCodes = Weights + 16, Stretch = 2 * TableBytes;

    /// <summary>By some bits of lanes, all ones in those that are set.</summary>
    private static readonly Vector<double>[] Masks = [.. Enumerable.Range(0, 1 << Vector<double>.Count).Select(bits =>
        Vector.AsVectorDouble(new Vector<long>([.. Enumerable.Range(0, Vector<long>.Count).Select(lane => -(long)(bits >> lane & 1))])))];

    private readonly MeanTable table;
    private readonly VectorWidth width;
    private readonly AlignedBuffer buffer = new(Stretch + (Rows + 2) * Row);

    /// <summary>By term × <see cref="Row"/> + column.</summary>
    private readonly double[] sums;

    /// <summary>The same, for the terms without a factor.</summary>
    private readonly uint[] counts;

    /// <summary>Those that the sums were made with; null once the lattice has changed.</summary>
    private SiteValues?[]? summedFactors;

    public MeanCounter(MeanTable table, VectorWidth width)
    {
        (this.table, this.width, sums) = (table, width, new double[table.TermsByCode.Length <= TableBytes ? table.Terms.All.Count * Row : 0]);
        counts = new uint[sums.Length];
        if (sums.Length == 0) return;
        foreach (var (code, term) in table.TermsByCode.Index()) buffer.Start[code] = (byte)term;
        for (var state = 0; state < 16; state++)
            (buffer.Start[Weights + state], buffer.Start[FirstCodes + state]) = ((byte)table.Around.Weights[state], (byte)table.FirstCodeOfState[state]);
    }

    public void Forget() => summedFactors = null;

    public void Tally(ByteLattice lattice, int lane, SiteValues?[] factors, Span<double> tallies)
    {
        if (summedFactors is null && sums.Length > 0) SumAllLanes(lattice, summedFactors = [.. factors]);
        if (summedFactors?.SequenceEqual(factors, ReferenceEqualityComparer.Instance) != true)
        {
            TallyAlone(lattice, lane, factors, tallies);
            return;
        }
        for (var term = 1; term < tallies.Length; term++)
            for (var column = lane; column < Row; column += lattice.SiteBytes) tallies[term] += sums[term * Row + column] + counts[term * Row + column];
    }

    public void Dispose() => buffer.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TallyAlone(ByteLattice lattice, int lane, SiteValues?[] factors, Span<double> tallies)
    {
        var (rows, looksAround) = (lattice.Geometry.Adjacency.Pointers, table.Around.LooksAround);
        var (weights, firstCodes, termsByCode) = (table.Around.Weights, table.FirstCodeOfState, table.TermsByCode);
        var valuesByTerm = table.Terms.All.ConvertAll(term => factors[term.Factor]?.Values).ToArray();
        for (uint cell = 0; cell < lattice.Geometry.Cells; cell++)
        {
            var code = firstCodes[lattice.StateAt((int)cell, lane)];
            for (var offset = rows.Of(cell, out var end); looksAround && offset < end; offset++) code += weights[lattice.StateAt((int)rows.From(cell, *offset), lane)];
            tallies[termsByCode[code]] += valuesByTerm[termsByCode[code]]?[cell] ?? 1;
        }
    }

    private void SumAllLanes(ByteLattice lattice, SiteValues?[] factors)
    {
        Array.Clear(sums);
        Array.Clear(counts);
        if (width == VectorWidth.Avx512 && System.Runtime.Intrinsics.X86.Avx512Vbmi.IsSupported) SumAllLanes<LaneVector512>(lattice, factors);
        else if (width >= VectorWidth.Avx2) SumAllLanes<LaneVector256>(lattice, factors);
        else SumAllLanes<LaneVector128<UInt128>>(lattice, factors);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumAllLanes<T>(ByteLattice lattice, SiteValues?[] factors) where T : struct, ILaneVector<T>
    {
        for (int first = 0, atOnce = Rows * Row >> lattice.SiteShift; first < lattice.Geometry.Cells; first += atOnce)
        {
            var cells = Math.Min(atOnce, lattice.Geometry.Cells - first);
            FindTerms<T>(lattice, first, cells);
            new Span<byte>(buffer.Start + Stretch + (cells << lattice.SiteShift), 2 * Row).Clear();
            for (var term = 1; term < table.Terms.All.Count; term++)
            {
                if (factors[table.Terms.All[term].Factor] is { } factor) Weigh<T>(term, factor.Values.AsSpan(first, cells), lattice.SiteBytes);
                else Count<T>(term, cells << lattice.SiteShift);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void FindTerms<T>(ByteLattice lattice, int first, int cells) where T : struct, ILaneVector<T>
    {
        var (adjacency, shift, codes, looksAround) = (lattice.Geometry.Adjacency, lattice.SiteShift, table.TermsByCode.Length, table.Around.LooksAround);
        var (rows, stateBits) = (adjacency.Pointers, T.All(ByteLattice.StateBits));
        byte* tables = buffer.Start, sites = lattice.Start;
        T firstCodes = T.Table(tables + FirstCodes), weights = T.Table(tables + Weights);
        for (int cell = first, alike; cell < first + cells; cell += alike)
        {
            alike = looksAround ? adjacency.AlikeFrom(cell, first + cells - cell) : cells;
            var offsets = rows.Of((uint)cell, out var endOfOffsets);
            if (!looksAround) endOfOffsets = offsets;
            byte* site = sites + ((nint)cell << shift), end = site + (alike << shift), target = tables + Stretch + (cell - first << shift);
            if (endOfOffsets - offsets == NeighbourLists.Usual && !new ReadOnlySpan<int>(offsets, NeighbourLists.Usual).Contains(Adjacency.Missing))
            {
                for (nint a = (nint)offsets[0] << shift, b = (nint)offsets[1] << shift, c = (nint)offsets[2] << shift, d = (nint)offsets[3] << shift; site < end; site += T.Count, target += T.Count)
                {
                    var around = Read(weights, site + a, stateBits) + Read(weights, site + b, stateBits) + (Read(weights, site + c, stateBits) + Read(weights, site + d, stateBits));
                    T.Store(target, LaneTables.LookUp(tables, codes, Read(firstCodes, site, stateBits) + around));
                }
            }
            for (; site < end; site += T.Count, target += T.Count)
            {
                var code = Read(firstCodes, site, stateBits);
                for (var offset = offsets; offset < endOfOffsets; offset++)
                    if (*offset != Adjacency.Missing) code += Read(weights, site + ((nint)(*offset) << shift), stateBits);
                T.Store(target, LaneTables.LookUp(tables, codes, code));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static T Read(T table, byte* site, T stateBits) => T.LookUp(table, T.Load(site) & stateBits);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Count<T>(int term, int bytes) where T : struct, ILaneVector<T>
    {
        var counts = stackalloc byte[Row];
        byte* terms = buffer.Start + Stretch, end = terms + bytes;
        for (var column = 0; column < Row; column += T.Count)
        {
            T wanted = T.All((byte)term), count = T.All(0);
            for (var row = terms + column; row < end + column; row += 2 * Row) count -= T.Equal<byte>(T.Load(row), wanted) + T.Equal<byte>(T.Load(row + Row), wanted);
            T.Store(counts + column, count);
        }
        var ofTerm = this.counts.AsSpan(term * Row, Row);
        for (var column = 0; column < Row; column += Vector<byte>.Count)
        {
            Vector.Widen(Vector.Load(counts + column), out var lower, out var upper);
            foreach (var (half, start) in (ReadOnlySpan<(Vector<ushort>, int)>)[(lower, column), (upper, column + Vector<ushort>.Count)])
            {
                (new Vector<uint>(ofTerm[start..]) + Vector.WidenLower(half)).CopyTo(ofTerm[start..]);
                (new Vector<uint>(ofTerm[(start + Vector<uint>.Count)..]) + Vector.WidenUpper(half)).CopyTo(ofTerm[(start + Vector<uint>.Count)..]);
            }
        }
    }

    /// <summary>Each lane adds in the order of the cells, so its last digit is the plain engine's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Weigh<T>(int term, ReadOnlySpan<double> values, int siteBytes) where T : struct, ILaneVector<T>
    {
        var (wanted, masks, inSite) = (T.All((byte)term), Masks, ulong.MaxValue >> (Row - siteBytes));
        var site = buffer.Start + Stretch;
        fixed (double* ofTerm = &sums[term * Row])
        {
            foreach (var value in values)
            {
                ulong lanes = 0;
                for (var lane = 0; lane < siteBytes; lane += T.Count) lanes |= T.NegativeLanes(T.Equal<byte>(T.Load(site + lane), wanted)) << lane;
                (lanes, var everywhere) = (lanes & inSite, new Vector<double>(value));
                for (var lane = 0; lane < siteBytes; lane += Vector<double>.Count, lanes >>= Vector<double>.Count)
                    (Vector.Load(ofTerm + lane) + (everywhere & masks[lanes & (uint)masks.Length - 1])).Store(ofTerm + lane);
                site += siteBytes;
            }
        }
    }
}
