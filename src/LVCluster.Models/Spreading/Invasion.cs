using System.Runtime.CompilerServices;

namespace LVCluster.Models;

/// <summary>Why an <see cref="Invasion"/> has paused.</summary>
internal enum Pause
{
    /// <summary>It has come to the time that was asked for, or made the events.</summary>
    AsAsked,

    /// <summary>The species is gone for good.</summary>
    Extinct,

    /// <summary>It has looked at the rim of its lattice, so this trial must be made again on a larger one.</summary>
    AtTheRim,
}

/// <summary>One trial after another of a founder in its background, in exact continuous time. Only what differs from the background is tried.</summary>
internal abstract class Invasion : IDisposable
{
    private const int TableBits = 7;

    /// <summary>For each stretch of a mantissa, the inverse and the logarithm of its middle.</summary>
    private static readonly (double Inverse, double Log)[] Middles =
        [.. Enumerable.Range(0, 1 << TableBits).Select(stretch => 1 + (stretch + 0.5) / (1 << TableBits)).Select(middle => (1 / middle, PortableMath.Log(middle)))];

    /// <summary>Optimised code would test a static field's class at every use.</summary>
    private readonly (double Inverse, double Log)[] middles = Middles;

    /// <summary>Since the founder came.</summary>
    public double Time { get; protected set; }

    /// <summary>Of this trial, those that changed nothing included.</summary>
    public long Events { get; protected set; }

    /// <summary>Whether its rates can change from one step to the next.</summary>
    public virtual bool HasSeasons => false;

    protected SeededDraws Draws { get; set; }

    public void Begin(ulong seed)
    {
        (Draws, Time, Events) = (new SeededDraws(seed), 0, 1);
        Reseed();
    }

    /// <summary>Takes up the rates of a step, counted from the founder's arrival.</summary>
    public virtual void BeginStep(int step)
    {
    }

    /// <summary>A wait that passes the time is dropped, which an exponential allows. Where it pauses for events changes no number.</summary>
    public abstract Pause RunUntil(double time, long events);

    /// <summary>The individuals of the species, and the sum of their squared distances from the founder's site.</summary>
    public abstract (long Individuals, double SquaredDistances) Census();

    public abstract void Dispose();

    /// <summary>Of mean 1, good to 12 digits, and several times as quick as a whole logarithm.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Exponential(ulong bits)
    {
        const int Bias = 1023, MantissaBits = 52;
        const double Ln2 = 0.6931471805599453;
        var number = BitConverter.DoubleToInt64Bits((long)(bits >> 1 | 1));
        var (inverse, log) = middles[(number >> MantissaBits - TableBits) & (1 << TableBits) - 1];
        var gap = BitConverter.Int64BitsToDouble(number & (1L << MantissaBits) - 1 | (long)Bias << MantissaBits) * inverse - 1;
        return (Bias + 63 - (number >> MantissaBits)) * Ln2 - log - gap * (1 - gap * (0.5 - gap * (1.0 / 3 - gap * 0.25)));
    }

    /// <summary>Restores the background, and puts the founder in it.</summary>
    protected abstract void Reseed();
}
