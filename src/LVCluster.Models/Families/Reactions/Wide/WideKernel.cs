using System.Collections.Concurrent;
using System.Numerics;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace LVCluster.Models.Reactions;

/// <summary>Makes the attempts of a block from one position up to another, which is later.</summary>
internal unsafe delegate void WideAttempting(byte* lattice, uint* sites, uint* rows, byte* masks, nint position, nint end);

/// <summary>
/// Writes a rule as logic on the bit planes of a <see cref="WideLattice"/>, in code that is compiled while the program runs.
/// A loop over the reactions would spend more on reading their patterns than on the lattice.
/// </summary>
internal sealed class WideKernel
{
    private const short Lattice = 0, Sites = 1, Rows = 2, Masks = 3, Position = 4, End = 5;

    private static readonly ConditionalWeakTable<PairTable, ConcurrentDictionary<VectorWidth, WideAttempting>> Compiled = [];

    private readonly DynamicMethod method = new(nameof(WideAttempting), null, [.. typeof(WideAttempting).GetMethod("Invoke")!.GetParameters().Select(one => one.ParameterType)]);
    private readonly ILGenerator code;
    private readonly Type vector;
    private readonly int planes;
    private readonly List<Move> moves;

    private WideKernel(PairTable pairs, VectorWidth width)
    {
        (vector, var vectorBytes) = width switch
        {
            VectorWidth.Avx512 => (typeof(Vector512<ulong>), 64),
            VectorWidth.Avx2 => (typeof(Vector256<ulong>), 32),
            _ => (typeof(Vector128<ulong>), 16),
        };
        (code, planes, moves) = (method.GetILGenerator(), PlanesOf(pairs), MovesOf(pairs));

        var again = code.DefineLabel();
        code.MarkLabel(again);
        LocalBuilder[] sites = [.. Enumerable.Range(0, moves.Select(move => move.Before.Length).DefaultIfEmpty().Max())
            .Select(site => Address(Lattice, Sites, site * DecodedBlock.Neighbours, planes * WideAttempts.RowBytes))];
        var rows = moves.SelectMany(move => new[] { move.From, move.To }).Distinct().ToDictionary(row => row, row => Address(Masks, Rows, row * WideAttempts.Count, 1));
        for (var part = 0; part < WideAttempts.RowBytes; part += vectorBytes) Attempt(sites, rows, part);

        code.Emit(OpCodes.Ldarg, Position);
        Add(1);
        code.Emit(OpCodes.Dup);
        code.Emit(OpCodes.Starg, Position);
        code.Emit(OpCodes.Ldarg, End);
        code.Emit(OpCodes.Blt, again);
        code.Emit(OpCodes.Ret);
    }

    public static int PlanesOf(PairTable pairs) => BitOperations.Log2((uint)pairs.States - 1) + 1;

    public static WideAttempting For(PairTable pairs, VectorWidth width) =>
        Compiled.GetOrCreateValue(pairs).GetOrAdd(width, _ => new WideKernel(pairs, width).method.CreateDelegate<WideAttempting>());

    /// <summary>A reaction of one site needs no look at the partner if its range is the same beside all.</summary>
    private static List<Move> MovesOf(PairTable pairs) =>
    [
        .. from pair in Enumerable.Range(0, pairs.States * pairs.States)
           from entry in pairs.ReactionsOf(pair).Index()
           let ends = pairs.SumsByPair[pair]
           group (byte)(pair % pairs.States) by (Reaction: entry.Item, From: entry.Index == 0 ? 0 : ends[entry.Index - 1] + 1, To: ends[entry.Index] + 1) into partners
           let whole = new Move(partners.Key.Reaction.Before, partners.Key.Reaction.After, partners.Key.From, partners.Key.To)
           from move in whole.Before.Length > 1 || partners.Count() == pairs.States
               ? [whole]
               : partners.Select(partner => whole with { Before = [whole.Before[0], partner], After = [whole.After[0], partner] })
           select move,
    ];

    /// <summary>The ranges of one pair do not overlap, so each replica makes one move at most, from what its sites held before.</summary>
    private void Attempt(LocalBuilder[] sites, Dictionary<int, LocalBuilder> rows, int part)
    {
        var bits = (from site in Enumerable.Range(0, sites.Length)
                    from plane in Enumerable.Range(0, planes)
                    let offset = plane * WideAttempts.RowBytes + part
                    select (Site: site, Plane: plane, Offset: offset, Before: Read(sites[site], offset), After: code.DeclareLocal(vector))).ToList();
        var masks = rows.ToDictionary(row => row.Key, row => Read(row.Value, part));
        var (moving, changed) = (code.DeclareLocal(vector), new HashSet<LocalBuilder>());
        foreach (var move in moves)
        {
            code.Emit(OpCodes.Ldloc, masks[move.From]);
            code.Emit(OpCodes.Ldloc, masks[move.To]);
            Apply("op_ExclusiveOr");
            var ofItsSites = bits.FindAll(bit => bit.Site < move.Before.Length);
            foreach (var bit in ofItsSites)
            {
                code.Emit(OpCodes.Ldloc, bit.Before);
                if ((move.Before[bit.Site] >> bit.Plane & 1) == 0) Apply("op_OnesComplement");
                Apply("op_BitwiseAnd");
            }

            code.Emit(OpCodes.Stloc, moving);
            foreach (var bit in ofItsSites.Where(bit => ((move.Before[bit.Site] ^ move.After[bit.Site]) >> bit.Plane & 1) == 1))
            {
                code.Emit(OpCodes.Ldloc, changed.Add(bit.After) ? bit.Before : bit.After);
                code.Emit(OpCodes.Ldloc, moving);
                Apply("op_ExclusiveOr");
                code.Emit(OpCodes.Stloc, bit.After);
            }
        }

        foreach (var bit in bits.Where(bit => changed.Contains(bit.After)))
        {
            code.Emit(OpCodes.Ldloc, sites[bit.Site]);
            Add(bit.Offset);
            code.Emit(OpCodes.Ldloc, bit.After);
            code.Emit(OpCodes.Stobj, vector);
        }
    }

    /// <summary>start + scale × numbers[position + offset].</summary>
    private LocalBuilder Address(short start, short numbers, int offset, int scale)
    {
        code.Emit(OpCodes.Ldarg, start);
        code.Emit(OpCodes.Ldarg, numbers);
        code.Emit(OpCodes.Ldarg, Position);
        Multiply(sizeof(uint));
        code.Emit(OpCodes.Add);
        Add(offset * sizeof(uint));
        code.Emit(OpCodes.Ldind_U4);
        code.Emit(OpCodes.Conv_U);
        Multiply(scale);
        code.Emit(OpCodes.Add);
        return Keep(typeof(nint));
    }

    private LocalBuilder Read(LocalBuilder address, int offset)
    {
        code.Emit(OpCodes.Ldloc, address);
        Add(offset);
        code.Emit(OpCodes.Ldobj, vector);
        return Keep(vector);
    }

    private LocalBuilder Keep(Type type)
    {
        var local = code.DeclareLocal(type);
        code.Emit(OpCodes.Stloc, local);
        return local;
    }

    private void Add(int number) => With(number, OpCodes.Add);

    private void Multiply(int number) => With(number, OpCodes.Mul);

    private void With(int number, OpCode operation)
    {
        code.Emit(OpCodes.Ldc_I4, number);
        code.Emit(OpCodes.Conv_I);
        code.Emit(operation);
    }

    private void Apply(string vectorOperator) => code.Emit(OpCodes.Call, vector.GetMethod(vectorOperator)!);

    /// <param name="From">With <paramref name="To"/>, the rows between which its draws lie.</param>
    private sealed record Move(byte[] Before, byte[] After, int From, int To);
}
