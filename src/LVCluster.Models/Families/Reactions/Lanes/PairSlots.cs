namespace LVCluster.Models.Reactions;

/// <summary>
/// Gives each pair of occupants that can react one of 16 slots, (a number for the first + one for the second) mod 16. A rule of many species
/// then needs only short tables, which without AVX-512 are read several times as fast.
/// </summary>
internal sealed record PairSlots(byte[] OfFirst, byte[] OfSecond)
{
    public const int Count = 16;

    private const int Tries = 4000;

    public int Of(int pair) => (OfFirst[pair / OfFirst.Length] + OfSecond[pair % OfFirst.Length]) % Count;

    /// <returns>Null if too many pairs react, or no such numbers turn up.</returns>
    public static PairSlots? Find(PairTable pairs)
    {
        var reacting = Enumerable.Range(0, pairs.States * pairs.States).Where(pair => pairs.ReactionsOf(pair).Length > 0).ToList();
        if (reacting.Count > Count) return null;
        var byFirst = reacting.GroupBy(pair => pair / pairs.States).OrderByDescending(row => row.Count()).ToList();
        var slots = new PairSlots(new byte[pairs.States], new byte[pairs.States]);
        for (ulong trial = 0; trial < Tries; trial++)
        {
            for (var state = 0; state < pairs.States; state++) slots.OfSecond[state] = (byte)(StableHash.Combine(trial, (ulong)state) % Count);
            var taken = 0;
            if (byFirst.TrueForAll(row => slots.TryPlace(row, ref taken))) return slots;
        }
        return null;
    }

    /// <param name="taken">A bit for each slot.</param>
    private bool TryPlace(IGrouping<int, int> row, ref int taken)
    {
        for (OfFirst[row.Key] = 0; OfFirst[row.Key] < Count; OfFirst[row.Key]++)
        {
            var wanted = row.Aggregate(0, (bits, pair) => bits | 1 << Of(pair));
            if ((wanted & taken) != 0 || int.PopCount(wanted) < row.Count()) continue;
            taken |= wanted;
            return true;
        }
        return false;
    }
}
