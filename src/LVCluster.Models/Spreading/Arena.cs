using System.Runtime.InteropServices;

namespace LVCluster.Models;

// Layout: some words for each cell of a cube, all zero in the background, so that only the pages that a trial touches take memory. The side is odd,
// which gives a cell the parity of its index and keeps rows from meeting in the caches. The first word of each cell near a face is Rim.
/// <summary>As much of an endless lattice as the trials have needed so far.</summary>
internal sealed unsafe class Arena : IDisposable
{
    public const uint Rim = uint.MaxValue;
    public const long MostBytes = 300 << 20;

    /// <summary>Of the <see cref="Window"/>. Nothing is read further than half of it from a cell that has changed.</summary>
    public const int WindowSide = 10;

    private const int FirstCells = 1 << 20, RimWidth = WindowSide / 2;

    private readonly int side;

    /// <param name="window">A periodic lattice of <see cref="WindowSide"/>, which says who is next to whom.</param>
    public Arena(LatticeGeometry window, int wordsOfACell, int growths)
    {
        (Window, side) = (window, SideAfter(growths, window.Dimensions, wordsOfACell * sizeof(uint)) | 1);
        var cells = (int)Math.Pow(side, window.Dimensions);
        Words = (uint*)NativeMemory.AllocZeroed((nuint)cells, (nuint)wordsOfACell * sizeof(uint));
        Centre = cells / 2;
        for (var row = 0; row < cells; row += side)
        {
            var isAllRim = false;
            for (int axis = 1, rest = row / side; axis < window.Dimensions; axis++, rest /= side) isAllRim |= (uint)(rest % side - RimWidth) >= side - 2 * RimWidth;
            for (var x = 0; x < side; x = x == RimWidth - 1 && !isAllRim ? side - RimWidth : x + 1) Words[(nint)(row + x) * wordsOfACell] = Rim;
        }

        Steps = [.. Enumerable.Range(0, 2).SelectMany(parity => window.NeighboursOf(OriginFor(parity)).Select(neighbour => OffsetOf(neighbour) - OffsetOf(OriginFor(parity))))];
    }

    public LatticeGeometry Window { get; }

    public uint* Words { get; private set; }

    public int Centre { get; }

    /// <summary>What each direction adds to an even cell, and then to an odd one.</summary>
    public int[] Steps { get; }

    /// <summary>Each growth makes four times the cells, or half as long a side again if that is more.</summary>
    /// <exception cref="InsufficientMemoryException">It would pass <see cref="MostBytes"/>.</exception>
    public static int SideAfter(int growths, int dimensions, int bytesOfACell)
    {
        var side = Enumerable.Range(1, FirstCells).First(side => Math.Pow(side, dimensions) >= FirstCells >> (dimensions == 1 ? 6 : 0));
        for (; growths > 0; growths--) side = dimensions <= 2 ? side * 4 / dimensions : side * 3 / 2;
        return Math.Pow(side + 1, dimensions) * bytesOfACell <= MostBytes ? side : throw new InsufficientMemoryException();
    }

    public static LatticeGeometry WindowOf(Tiling tiling, int dimensions) => new(tiling, [.. Enumerable.Repeat(WindowSide, dimensions)], new bool[dimensions]);

    /// <summary>The cell in the middle of the <see cref="Window"/> that has the parity of one here.</summary>
    public int OriginFor(int cell) => Window.MiddleSite - ((cell ^ Centre) & 1);

    /// <summary>How far apart two cells of the window lie here is the difference of these.</summary>
    public int OffsetOf(int windowCell)
    {
        var offset = 0;
        for (var axis = Window.Dimensions - 1; axis >= 0; axis--) offset = offset * side + Window.Coordinate(windowCell, axis);
        return offset;
    }

    /// <summary>From the centre, along the lattice's own axes.</summary>
    public double SquaredDistanceOf(int cell)
    {
        double sum = 0;
        for (var axis = 0; axis < Window.Dimensions; axis++, cell /= side) sum += (double)(cell % side - side / 2) * (cell % side - side / 2);
        return sum;
    }

    public void Dispose()
    {
        NativeMemory.Free(Words);
        Words = null;
    }
}
