using System.Runtime.CompilerServices;

namespace LVCluster.Models.Reactions;

/// <summary>A species' counts on one of an attempt's two sites.</summary>
/// <param name="Offset">In a site of a <see cref="CrowdLattice"/>.</param>
/// <param name="ToCell">From an attempt in its <see cref="DecodedBlock"/>.</param>
/// <param name="Taken">Of them, by earlier reactants.</param>
internal readonly unsafe record struct CrowdPlane(nint Offset, nint ToCell, byte Taken)
{
    public static CrowdPlane Of(CrowdLattice lattice, Party party, int taken = 0) =>
        new((party.State - 1) * lattice.PlaneBytes, party.Site * DecodedBlock.Neighbours, (byte)taken);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte* At(byte* sites, nint siteBytes, uint* attempt) => sites + Offset + attempt[ToCell] * siteBytes;

    /// <summary>The individuals that are left to pick from.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Left<T>(byte* sites, nint siteBytes, uint* attempt) where T : struct, ILaneVector<T> => T.Excess(T.LoadSite(At(sites, siteBytes, attempt)), T.All(Taken));
}
