using LVCluster.Models.Reactions;

namespace LVCluster.Models;

/// <summary>Run ids depend on the order.</summary>
internal enum ErrandKind { Lifetimes, Spreading }

/// <summary>
/// Work that a search asks for at a point in place of an ordinary run: so many lifetimes or trials that a row of `runs` for each would
/// cost more than they do. It is planned, resumed and counted as one run, and stored in a table of its own.
/// </summary>
/// <param name="Of">A position in <see cref="RunSummary.Followed"/>, or <see cref="AllSpecies"/>.</param>
/// <param name="Effort">For spreading, the binary logarithm of the events after which no further trial begins.</param>
internal sealed record Errand(ErrandKind Kind, int Of, int Effort = 0)
{
    public const int AllSpecies = -1;

    /// <summary>Never zero.</summary>
    public int Code => (int)Kind + 1 | Of + 1 << 8 | Effort << 16;

    public static Errand? FromCode(int code) => code == 0 ? null : new((ErrandKind)(code % 256 - 1), (code >> 8) % 256 - 1, code >> 16);

    public Footprint Estimate(Model model, ParameterSet point)
    {
        var cost = Kind == ErrandKind.Lifetimes ? WideLifetimes.CostOf(model, point, this) : SpreadingTrials.CostOf(this);
        return new(1e-9 * cost.Nanoseconds, cost.Bytes + (1 << 20));
    }

    public ErrandEngine Start(Run run, VectorWidth width) => Kind == ErrandKind.Lifetimes ? new WideLifetimes(run, this, width) : new SpreadingTrials(run, this);
}

/// <summary>Makes one run of an <see cref="Errand"/>, which has no observer.</summary>
internal abstract class ErrandEngine : Engine
{
    /// <summary>Null until it has finished.</summary>
    public abstract double[]? Cells { get; }
}
